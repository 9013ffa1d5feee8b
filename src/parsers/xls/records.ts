import { damagedFile } from "../../kit/compound/damage.js";

/** A record of a workbook (MS-XLS). */
export interface BiffRecord {
  type: number;
  /** Where its header starts in the stream. */
  at: number;
  body: Buffer;
  /** The bodies of the records that continue it, as one holds only 8 KB. */
  continuations: readonly Buffer[];
}

export const HEADER_BYTES = 4;
const [END, CONTINUE] = [0x0a, 0x3c];
const NONE: readonly Buffer[] = [];

/** The workbook's own part, each sheet and each chart start with one. Every old version has its own number. */
export const isStart = (type: number): boolean => type === 0x809 || type === 0x409 || type === 0x209 || type === 0x09;
export const isEnd = (type: number): boolean => type === END;

/** The records of the part that starts at `start`, with those of the parts inside it. */
export function* recordsOfPart(stream: Buffer, start: number, source: string): Generator<BiffRecord> {
  let next = start;
  const take = (): Buffer => {
    const from = next + HEADER_BYTES;
    next = from + stream.readUInt16LE(next + 2);
    if (next > stream.length) throw damagedFile(source, "it ends inside a record");
    return stream.subarray(from, next);
  };
  const hasRecord = (): boolean => next + HEADER_BYTES <= stream.length;
  if (!hasRecord() || !isStart(stream.readUInt16LE(start)))
    throw damagedFile(source, "a sheet is not where it is said to be");
  for (let depth = 0; hasRecord(); ) {
    const [at, type] = [next, stream.readUInt16LE(next)];
    const body = take();
    let continuations: Buffer[] | undefined;
    while (hasRecord() && stream.readUInt16LE(next) === CONTINUE) {
      continuations ??= [];
      continuations.push(take());
    }
    yield { type, at, body, continuations: continuations ?? NONE };
    if (isStart(type)) depth++;
    else if (type === END && --depth === 0) return;
  }
  throw damagedFile(source, "it ends inside a sheet");
}

/** Reads through a record and its continuations. */
export class RecordCursor {
  readonly #continuations: readonly Buffer[];
  #taken = 0;
  #piece: Buffer;
  #at: number;

  constructor({ body, continuations }: Pick<BiffRecord, "body" | "continuations">, at = 0) {
    this.#continuations = continuations;
    this.#piece = body;
    this.#at = at;
  }

  get isDone(): boolean {
    return this.#at >= this.#piece.length && this.#taken === this.#continuations.length;
  }

  /** An unsigned number of this many bytes. */
  number(bytes: 1 | 2 | 4): number {
    this.skip(0);
    if (this.#at + bytes > this.#piece.length && bytes > 1 && !this.isDone) {
      const half = bytes === 2 ? 1 : 2;
      return this.number(half) + this.number(half) * 256 ** half;
    }
    this.#at += bytes;
    return this.#piece.readUIntLE(this.#at - bytes, bytes);
  }

  skip(bytes: number): void {
    this.#at += bytes;
    while (this.#at >= this.#piece.length && this.#taken < this.#continuations.length) {
      this.#at -= this.#piece.length;
      this.#piece = this.#continuations[this.#taken++] as Buffer;
    }
  }

  /** Each continuation says anew whether its characters have one byte or two. */
  characters(count: number, startsWide: boolean): string {
    let text = "";
    for (let isWide = startsWide; ; isWide = (this.number(1) & 1) === 1) {
      const end = Math.min(this.#at + (count - text.length) * (isWide ? 2 : 1), this.#piece.length);
      text += this.#piece.toString(isWide ? "utf16le" : "latin1", this.#at, end);
      this.#at = end;
      if (text.length >= count || this.isDone) return text;
    }
  }
}
