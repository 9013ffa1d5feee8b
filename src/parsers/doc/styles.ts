import { codePageOfCharset, decodeCodePage } from "../../kit/office/code-pages.js";
import { MAX_INHERITANCE, roleOfStyleName } from "../../kit/office/paragraphs.js";
import { countedText, type Fib } from "./fib.js";
import {
  changedParagraph,
  changedRun,
  type DocParagraph,
  type DocRun,
  PLAIN_PARAGRAPH,
  PLAIN_RUN,
} from "./properties.js";

interface DocStyle {
  name: string;
  base: number;
  paragraphSprms: Buffer | undefined;
  runSprms: Buffer | undefined;
}

export interface DocFont {
  name: string;
  codePage: number | undefined;
}

const [PARAGRAPH_STYLE, CHARACTER_STYLE] = [1, 2];
/** A built-in style is stored under its name in the author's language, but its number is the same in all. */
const BUILT_IN: ReadonlyMap<number, string> = new Map([
  ...[1, 2, 3, 4, 5, 6, 7, 8, 9].map((level) => [level, `heading ${level}`] as const),
  ...[2, 3, 4, 5].flatMap((level) => [
    [52 + level, `list bullet ${level}`] as const,
    [56 + level, `list number ${level}`] as const,
  ]),
  [34, "caption"],
  [45, "macro"],
  [62, "title"],
  [84, "block text"],
  [101, "html preformatted"],
  [180, "quote"],
  [181, "quote"],
]);

/** The styles of a DOC file, each read when it is first asked for. */
export class DocStyles {
  readonly #definitions: Buffer[] = [];
  readonly #baseBytes: number;
  readonly #plain: DocRun;
  readonly #resolved = new Map<number, { paragraph: DocParagraph; run: DocRun }>();

  constructor(private readonly fib: Fib) {
    const table = fib.table("styles");
    const hasHeader = table.length >= 16;
    this.#baseBytes = hasHeader ? table.readUInt16LE(4) : 0;
    this.#plain = { ...PLAIN_RUN, font: hasHeader ? table.readUInt16LE(14) : 0 };
    for (
      let at = hasHeader ? 2 + table.readUInt16LE(0) : Infinity;
      at + 2 <= table.length;
      at += 2 + table.readUInt16LE(at)
    ) {
      this.#definitions.push(table.subarray(at + 2, at + 2 + table.readUInt16LE(at)));
    }
  }

  /** How a paragraph of this style is, and its text. */
  get(number: number): { paragraph: DocParagraph; run: DocRun } {
    let resolved = this.#resolved.get(number);
    if (!resolved) {
      let paragraph: DocParagraph = { ...PLAIN_PARAGRAPH, style: number };
      for (const { name, paragraphSprms } of this.#chain(number)) {
        paragraph = changedParagraph(paragraph, paragraphSprms, this.fib);
        paragraph.role = { ...paragraph.role, ...roleOfStyleName(name) };
      }
      resolved = { paragraph, run: this.over(this.#plain, number) };
      this.#resolved.set(number, resolved);
    }
    return resolved;
  }

  /** A run with a style laid over it. */
  over(run: DocRun, number: number): DocRun {
    return this.#chain(number).reduce((base, { runSprms }) => changedRun(base, runSprms, this.fib), run);
  }

  /** A style, after those that it is based on. */
  #chain(number: number): DocStyle[] {
    const chain: DocStyle[] = [];
    for (let style = this.#read(number); style && chain.length < MAX_INHERITANCE; style = this.#read(style.base))
      chain.unshift(style);
    return chain;
  }

  #read(number: number): DocStyle | undefined {
    const bytes = this.#definitions[number];
    const start = this.#baseBytes;
    if (!bytes || bytes.length < Math.max(start, 4) + 2) return undefined;
    const { isOld, codePage } = this.fib;
    const oldEnd = start + 1 + bytes.readUInt8(start);
    const [name, nameEnd] = isOld
      ? [decodeCodePage(bytes.subarray(start + 1, oldEnd), codePage), oldEnd]
      : countedText(bytes, start);
    const parts: Buffer[] = [];
    for (let at = (nameEnd + (isOld ? 2 : 3)) & ~1; at + 2 <= bytes.length; at += (bytes.readUInt16LE(at) + 3) & ~1) {
      parts.push(bytes.subarray(at + 2, at + 2 + bytes.readUInt16LE(at)));
    }
    const kind = bytes.readUInt16LE(2) & 15;
    return {
      // Other names of the style follow a comma.
      name: BUILT_IN.get(bytes.readUInt16LE(0) & 0xfff) ?? (name.split(",", 1)[0] as string),
      base: bytes.readUInt16LE(2) >> 4,
      paragraphSprms: kind === PARAGRAPH_STYLE ? parts[0]?.subarray(2) : undefined,
      runSprms: kind === PARAGRAPH_STYLE ? parts[1] : kind === CHARACTER_STYLE ? parts[0] : undefined,
    };
  }
}

export function readFonts(fib: Fib): DocFont[] {
  const table = fib.table("fonts");
  const fonts: DocFont[] = [];
  for (let at = fib.isOld ? 2 : 4; at < table.length; at += 1 + table.readUInt8(at)) {
    const font = table.subarray(at, at + 1 + table.readUInt8(at));
    const name = fib.isOld ? font.toString("latin1", 6) : font.toString("utf16le", 40);
    // The Western character set is also what a font has when nobody chose.
    fonts.push({ name: name.split("\0", 1)[0] as string, codePage: codePageOfCharset(font[4] || undefined) });
  }
  return fonts;
}
