import { type Context, warning } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import { plural } from "../../core/text.js";
import { damageError, type OpenPdf, type PdfFile, type PdfInput } from "./engines/engine.js";
import { PdfiumFile } from "./engines/pdfium/pdfium.js";
import type { PdfOptions } from "./options.js";
import { rebuildPageTree } from "./repair.js";

const ENGINES: Record<NonNullable<PdfOptions["engine"]>, OpenPdf> = {
  pdfium: PdfiumFile.open,
  pdfjs: async (input) => (await import("./engines/pdfjs/pdfjs.js")).openPdfjs(input),
};

/** The file, and the input that opened, which for a damaged file is a mended copy. */
export async function openPdf(
  input: PdfInput,
  engine: PdfOptions["engine"] = "pdfium",
  context: Context,
): Promise<{ file: PdfFile; input: PdfInput }> {
  const open: OpenPdf = async (attempt) => {
    const file = await ENGINES[engine](attempt);
    if (file.pageCount > 0) return file;
    await file.close();
    throw damageError(attempt);
  };
  try {
    return { file: await open(input), input };
  } catch (error) {
    const bytes = error instanceof DocsluiceError && error.code === "MALFORMED" && rebuildPageTree(input.bytes);
    if (!bytes) throw error;
    const mended = { ...input, bytes };
    const file = await open(mended);
    const detail = `the PDF is damaged or cut short. ${plural(file.pageCount, "page")} could be found; text may be missing or out of order.`;
    context.warn(warning("RECOVERED", input.source, detail));
    return { file, input: mended };
  }
}
