import type { LoadOptions } from "../../../src/index.js";
import { loadAs } from "../../support/load.js";
import { lines, makePdf, PROSE } from "./make-pdf.js";

export const SENTENCE = PROSE.join(" ");
export const body = (y: number) => lines(50, y, PROSE);

type Pages = Parameters<typeof makePdf>[0];

/** Loads pages, or a file that was made of them. */
export const readPdf = (file: Pages | Buffer, pdf: LoadOptions["pdf"] = {}, options: LoadOptions = {}) =>
  loadAs("a.pdf", Array.isArray(file) ? makePdf(file) : file, { ...options, pdf });

export const textOf = async (...settings: Parameters<typeof readPdf>) => (await readPdf(...settings)).texts.join("\f");
