import { isAscii } from "node:buffer";
import { decodeHTML, decodeHTMLAttribute } from "entities/decode";
import { normalizeLineEnds } from "../../core/text.js";

/** What makes a piece of text differ from its bytes. */
const [NOT_ASCII, CARRIAGE_RETURN, ENTITY] = [1, 2, 4];
const CODING_OF_BYTE = Uint8Array.from({ length: 256 }, (_, byte) =>
  byte > 0x7f ? NOT_ASCII : byte === 0x0d ? CARRIAGE_RETURN : byte === 0x26 ? ENTITY : 0,
);
/** Beyond this many bytes, calls into Node check a piece sooner than a loop does. */
const LONG_PIECE = 512;

/**
 * A page in UTF-8, which is decoded a piece at a time. Markup is ASCII, and most of a page is scripts, drawings and
 * attributes that are never read. All positions count bytes, and each piece has `\n` for its line ends.
 */
export class PageSource {
  readonly bytes: Buffer;
  /** A character for each byte, for native searches. */
  readonly latin1: string;

  /** Bytes must be valid UTF-8. */
  constructor(html: string | Buffer) {
    this.bytes = typeof html === "string" ? Buffer.from(html) : html;
    this.latin1 = this.bytes.toString("latin1");
  }

  /** A piece in which `&` stands for itself. */
  literal(start: number, end: number): string {
    return this.#decode(start, end, undefined);
  }

  text(start: number, end: number): string {
    return this.#decode(start, end, decodeHTML);
  }

  attributeValue(start: number, end: number): string {
    return this.#decode(start, end, decodeHTMLAttribute);
  }

  /** Where the mark next stands, or else the end of the page. */
  find(mark: string, from: number): number {
    const at = this.latin1.indexOf(mark, from);
    return at === -1 ? this.latin1.length : at;
  }

  /** Whether a piece is this name, in either case. The name is in ASCII and in lower case. */
  spells(start: number, end: number, name: string): boolean {
    if (end - start !== name.length) return false;
    for (let at = start; at < end; at++) {
      const byte = this.bytes[at] as number;
      if ((byte >= 0x41 && byte <= 0x5a ? byte | 0x20 : byte) !== name.charCodeAt(at - start)) return false;
    }
    return true;
  }

  #decode(start: number, end: number, decodeEntities: ((text: string) => string) | undefined): string {
    const coding = this.#codingOf(start, end);
    const written = coding & NOT_ASCII ? this.bytes.toString("utf8", start, end) : this.latin1.slice(start, end);
    const text = coding & CARRIAGE_RETURN ? normalizeLineEnds(written) : written;
    return coding & ENTITY && decodeEntities ? decodeEntities(text) : text;
  }

  /** The sum of what the piece may hold. */
  #codingOf(start: number, end: number): number {
    const { bytes } = this;
    if (end - start > LONG_PIECE)
      return (isAscii(bytes.subarray(start, end)) ? 0 : NOT_ASCII) | CARRIAGE_RETURN | ENTITY;
    let coding = 0;
    for (let at = start; at < end; at++) coding |= CODING_OF_BYTE[bytes[at] as number] as number;
    return coding;
  }
}
