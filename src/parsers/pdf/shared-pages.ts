/** The pages of a long PDF are read by several workers at once. One of them lays all out, so the text is the same. */

import { deserialize, serialize } from "node:v8";
import { crc32 } from "node:zlib";
import type { Context, PageRequest } from "../../core/context.js";
import type { PdfFile, PdfInput } from "./engines/engine.js";
import { PdfiumFile } from "./engines/pdfium/pdfium.js";
import type { Page } from "./page.js";

/** A helper opens the file and loads its fonts anew for each stretch of this many pages. */
const STRETCH = 16;
/** How many stretches ahead help is asked for. Laying out is a third of the work, so more would only wait. */
const STRETCHES_AHEAD = 3;
/** A shorter file is done before a helper has warmed up, and a larger one costs too much to hand over. */
const MIN_PAGES = 4 * STRETCH;
const MAX_BYTES = 32 * 2 ** 20;

/** Reads the pages `numbers`, which must be asked for in order, with the help of idle workers if there are any. */
export function pageReader(
  file: PdfFile,
  { bytes, password }: PdfInput,
  numbers: number[],
  borrow: Context["borrow"],
): (number: number) => Promise<Page> {
  if (!borrow || !(file instanceof PdfiumFile) || numbers.length < MIN_PAGES || bytes.length > MAX_BYTES)
    return (number) => file.readPage(number);
  const checksum = crc32(bytes);
  const loans = new Map<number, Promise<Uint8Array | undefined>>();
  let [position, lent] = [0, new Map<number, Page>()];

  const ask = (stretch: number): void => {
    const pages = numbers.slice(stretch * STRETCH, (stretch + 1) * STRETCH);
    if (pages.length === 0 || loans.has(stretch)) return;
    const loan = borrow({ pages, checksum, password }).then((answer) => {
      if (!answer) loans.delete(stretch);
      return answer;
    });
    loans.set(stretch, loan);
  };
  return async (number) => {
    const stretch = position++ / STRETCH;
    if (Number.isInteger(stretch)) {
      for (let ahead = 1; ahead <= STRETCHES_AHEAD; ahead++) ask(stretch + ahead);
      const answer = await loans.get(stretch);
      loans.delete(stretch);
      lent = answer ? deserialize(answer) : new Map();
    }
    return lent.get(number) ?? file.readPage(number);
  };
}

/** The helper's side. A fault is left for the worker that asked to meet and report. */
export async function lendPages(bytes: Uint8Array, { pages, checksum, password }: PageRequest): Promise<Uint8Array> {
  const read = new Map<number, Page>();
  // The file may have been mended, changed on disk, or made by a plug-in.
  if (crc32(bytes) === checksum) {
    const file = await PdfiumFile.open({ bytes, source: "", password });
    try {
      for (const number of pages) read.set(number, await file.readPage(number));
    } finally {
      await file.close();
    }
  }
  return serialize(read);
}
