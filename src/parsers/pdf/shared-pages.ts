/** The pages of a long PDF are read by several workers at once. One of them lays all out, so the text is the same. */

import { setImmediate } from "node:timers/promises";
import { deserialize, serialize } from "node:v8";
import { crc32 } from "node:zlib";
import { asBuffer } from "../../blob/bytes.js";
import type { Context, PageRequest } from "../../core/context.js";
import type { PdfFile, PdfInput } from "./engines/engine.js";
import { PdfiumFile } from "./engines/pdfium/pdfium.js";
import type { Page } from "./page.js";

/** A helper is asked for this many pages at a time: enough to make the messages cheap. */
const LOAN_PAGES = 8;
/** So many pages may be read before their turn, which bounds the memory. */
const MAX_PAGES_AHEAD = 64;
/** A shorter file is done before a helper has warmed up, and a larger one costs too much to hand over. */
const MIN_PAGES = 64;
const MAX_BYTES = 32 * 2 ** 20;
/** A helper keeps the file open this long for the next loan. Opening it and loading its fonts takes as long as a loan. */
const KEEP_OPEN_MS = 1000;

type Borrow = NonNullable<Context["borrow"]>;

/** Reads the pages `numbers`, which must be asked for in order, with the help of idle workers if there are any. */
export function pageReader(
  file: PdfFile,
  input: PdfInput,
  numbers: number[],
  borrow: Borrow | undefined,
): (number: number) => Promise<Page> {
  if (!borrow || !(file instanceof PdfiumFile) || numbers.length < MIN_PAGES || input.bytes.length > MAX_BYTES)
    return (number) => file.readPage(number);
  const shared = new SharedPages(file, input, numbers, borrow);
  return (number) => shared.read(number);
}

/** The side of the worker that has the file. Neither it nor a helper waits while there are pages to read. */
class SharedPages {
  readonly #identity: Omit<PageRequest, "pages">;
  /** Both by page number. */
  readonly #early = new Map<number, Promise<Page>>();
  readonly #loans = new Map<number, Promise<void>>();
  /** How many of the pages have had their turn, or have it now. */
  #turns = 0;

  constructor(
    private readonly file: PdfFile,
    { bytes, password }: PdfInput,
    private readonly numbers: number[],
    private readonly borrow: Borrow,
  ) {
    this.#identity = { checksum: crc32(bytes), password };
  }

  async read(number: number): Promise<Page> {
    // Another worker may have come free, or have been started, since the last time.
    if (this.#turns++ % LOAN_PAGES === 0) this.#askForHelp();
    // The engine works without a pause, and a helper's answer is heard only in one.
    await setImmediate();
    for (let loan = this.#loans.get(number); loan; loan = this.#loans.get(number)) {
      const [other] = this.#unclaimed();
      await (other === undefined ? loan : this.#readEarly(other));
    }
    const page = this.#early.get(number) ?? this.file.readPage(number);
    this.#early.delete(number);
    return page;
  }

  #unclaimed(): number[] {
    const coming = this.numbers.slice(this.#turns, this.#turns + MAX_PAGES_AHEAD);
    return coming.filter((number) => !this.#early.has(number) && !this.#loans.has(number));
  }

  /** A failure is kept for the page's turn. */
  async #readEarly(number: number): Promise<void> {
    const page = this.file.readPage(number);
    this.#early.set(number, page);
    await Promise.allSettled([page]);
    await setImmediate();
  }

  #askForHelp(): void {
    const pages = this.#unclaimed().slice(0, LOAN_PAGES);
    if (pages.length === 0) return;
    const loan = this.borrow({ pages, ...this.#identity }).then((answer) => {
      for (const number of pages) this.#loans.delete(number);
      const lent: Map<number, Page> = answer ? deserialize(answer) : new Map();
      for (const [number, page] of lent) this.#early.set(number, Promise.resolve(page));
      if (lent.size > 0) this.#askForHelp();
    });
    for (const number of pages) this.#loans.set(number, loan);
  }
}

/** The file of a helper's last loan. */
let kept: { input: PdfInput; file: PdfiumFile; timer?: NodeJS.Timeout } | undefined;

/** The helper's side. A fault is left for the worker that asked to meet and report. */
export async function lendPages(bytes: Uint8Array, { pages, checksum, password }: PageRequest): Promise<Uint8Array> {
  const read = new Map<number, Page>();
  // The file may have been mended, changed on disk, or made by a plug-in.
  if (crc32(bytes) !== checksum) return serialize(read);
  clearTimeout(kept?.timer);
  if (!kept || kept.input.password !== password || !asBuffer(bytes).equals(kept.input.bytes)) {
    await closeKept();
    const input = { bytes, source: "", password };
    kept = { input, file: await PdfiumFile.open(input) };
  }
  try {
    for (const number of pages) read.set(number, await kept.file.readPage(number));
  } finally {
    kept.timer = setTimeout(closeKept, KEEP_OPEN_MS).unref();
  }
  return serialize(read);
}

async function closeKept(): Promise<void> {
  const file = kept?.file;
  kept = undefined;
  await file?.close();
}
