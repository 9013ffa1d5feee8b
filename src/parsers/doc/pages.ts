import { countWhile } from "../../core/extents.js";
import type { Fib } from "./fib.js";

/** The formatting of the bytes from `start` up to `end`. A paragraph's starts with its style's number. */
interface FormatRun {
  start: number;
  end: number;
  sprms: Buffer | undefined;
}

const PAGE_BYTES = 512;

/** The runs of characters, or the paragraphs, of a DOC file, which it keeps in pages by where their text lies. */
export class FormatPages {
  readonly #runs: FormatRun[] = [];

  constructor(fib: Fib, kind: "characterPages" | "paragraphPages") {
    const isParagraph = kind === "paragraphPages";
    const entryBytes = !isParagraph ? 1 : fib.isOld ? 7 : 13;
    for (const number of pageNumbers(fib, kind)) {
      const page = fib.main.subarray(number * PAGE_BYTES, (number + 1) * PAGE_BYTES);
      const count = page.readUInt8(PAGE_BYTES - 1);
      /** Runs that look the same share their bytes, so that what is made of those is made once. */
      const shared = new Map<number, Buffer | undefined>([[0, undefined]]);
      for (let at = 0; at < count; at++) {
        const offset = page.readUInt8((count + 1) * 4 + at * entryBytes) * 2;
        if (!shared.has(offset)) shared.set(offset, sprmsAt(page, offset, isParagraph, fib.isOld));
        this.#runs.push({
          start: page.readUInt32LE(at * 4),
          end: page.readUInt32LE(at * 4 + 4),
          sprms: shared.get(offset),
        });
      }
    }
    this.#runs.sort((a, b) => a.end - b.end);
  }

  /** It always ends after `offset`. */
  at(offset: number): FormatRun {
    const runs = this.#runs;
    const run = runs[countWhile(runs.length, (at) => (runs[at] as FormatRun).end <= offset)];
    return run && run.start <= offset ? run : { start: offset, end: run?.start ?? Infinity, sprms: undefined };
  }
}

function pageNumbers(fib: Fib, kind: "characterPages" | "paragraphPages"): Set<number> {
  if (!fib.isOld) return new Set(fib.plex(kind, 4).items.map((item) => item.readUInt32LE(0) & 0x3fffff));
  const numbers = fib.plex(kind, 2).items.map((item) => item.readUInt16LE(0));
  if (fib.isWord2) return new Set();
  // Word 6 may list only the first pages, and the rest follow them.
  const at = kind === "characterPages" ? 0x18a : 0x18c;
  while (numbers.length < fib.main.readUInt16LE(at + 4))
    numbers.push((numbers.at(-1) ?? fib.main.readUInt16LE(at) - 1) + 1);
  return new Set(numbers);
}

function sprmsAt(page: Buffer, at: number, isParagraph: boolean, isOld: boolean): Buffer {
  const count = page.readUInt8(at);
  if (!isParagraph || isOld) return page.subarray(at + 1, at + 1 + count * (isParagraph ? 2 : 1));
  return count > 0 ? page.subarray(at + 1, at + count * 2) : page.subarray(at + 2, at + 2 + page.readUInt8(at + 1) * 2);
}
