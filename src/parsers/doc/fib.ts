import type { Storage } from "../../kit/compound/compound-file.js";
import { damagedFile } from "../../kit/compound/damage.js";
import { codePageOfLocale } from "../../kit/office/code-pages.js";
import { encrypted } from "../../kit/office/refusals.js";

/** The tables that are read, by their places in the list of the file information block. */
const TABLES = {
  styles: 1,
  footnoteMarks: 2,
  footnotes: 3,
  commentMarks: 4,
  comments: 5,
  sections: 6,
  headers: 11,
  characterPages: 12,
  paragraphPages: 13,
  fonts: 15,
  pieces: 33,
  commentAuthors: 36,
  shapeAnchors: 40,
  headerShapeAnchors: 41,
  endnoteMarks: 46,
  endnotes: 47,
  drawings: 50,
  boxes: 56,
  headerBoxes: 58,
  lists: 73,
  listOverrides: 74,
  commentTimes: 112,
};
export type TableName = keyof typeof TABLES;

/** The parts of the text, which lie one after the other. */
const STORIES = ["body", "footnotes", "headers", "macros", "comments", "endnotes", "boxes", "headerBoxes"] as const;
export type StoryName = (typeof STORIES)[number];
/** Positions in the text, counted in characters. */
export type TextRange = [start: number, end: number];

const FIRST_VERSION = { word6: 101, word97: 106 };
const FLAG = { fastSaved: 0x4, encrypted: 0x100, secondTable: 0x200, wide: 0x1000 };
/** Word 6 has five other numbers after this many entries of the list, and nothing that is read after the last. */
const WORD_6_LIST = { start: 0x58, gapAt: 38, gapBytes: 10, last: 58 };
const MACINTOSH = { charset: 256, codePage: 10000 };
/** The second byte of the number that a file starts with, which differs between versions and languages. */
const SIGNATURES = new Set<number | undefined>([0xa5, 0xa6, 0x80, 0x81]);
const NO_BYTES = Buffer.alloc(0);

/** A DOC file's streams, and its file information block, which says where in them everything is (MS-DOC). */
export class Fib {
  readonly main: Buffer;
  readonly data: Buffer;
  /** Whether it is from before Word 97, with text in a code page and formatting under other numbers. */
  readonly isOld: boolean;
  /** Before Word 6, only the text is read. */
  readonly isWord2: boolean;
  readonly codePage: number;
  readonly stories: Record<StoryName, TextRange>;
  readonly #tables: Buffer;

  constructor(
    root: Storage,
    readonly source: string,
  ) {
    const main = root.stream("WordDocument") ?? NO_BYTES;
    const [version, flags] = [main.readUInt16LE(2), main.readUInt16LE(10)];
    if (!SIGNATURES.has(main[1])) throw damagedFile(source, "its text does not start as Word's does");
    if (flags & FLAG.encrypted) throw encrypted(source);
    this.main = main;
    this.isOld = version < FIRST_VERSION.word97;
    this.isWord2 = version < FIRST_VERSION.word6;
    this.codePage =
      main.readUInt16LE(20) === MACINTOSH.charset ? MACINTOSH.codePage : codePageOfLocale(main.readUInt16LE(6));
    this.data = this.isOld ? main : (root.stream("Data") ?? NO_BYTES);
    const tables = this.isOld ? main : root.stream(flags & FLAG.secondTable ? "1Table" : "0Table");
    if (!tables) throw damagedFile(source, "its table stream is missing");
    this.#tables = tables;
    let end = 0;
    const ranges = STORIES.map((name, at) => {
      const start = end;
      if (!this.isWord2 || at <= 4) end += Math.max(main.readInt32LE((this.isOld ? 0x34 : 0x4c) + at * 4), 0);
      return [name, [start, end]];
    });
    this.stories = Object.fromEntries(ranges);
  }

  /** Whether the text lies in pieces, and not in one run. */
  get hasPieces(): boolean {
    return !this.isOld || (this.main.readUInt16LE(10) & FLAG.fastSaved) !== 0;
  }

  /** Whether an old file gives each character two bytes, as Word 95 for East Asia does. */
  get isWide(): boolean {
    return this.isOld && !this.isWord2 && (this.main.readUInt16LE(10) & FLAG.wide) !== 0;
  }

  /** A table's bytes, which are none if the file lacks it. With `runsOn`, all that follows it too. */
  table(name: TableName, runsOn = false): Buffer {
    const { main } = this;
    const index = TABLES[name];
    const { start, gapAt, gapBytes, last } = WORD_6_LIST;
    if (this.isWord2 || index > (this.isOld ? last : main.readUInt16LE(0x98) - 1)) return NO_BYTES;
    const at = index * 8 + (this.isOld ? start + (index >= gapAt ? gapBytes : 0) : 0x9a);
    const [offset, length] = [main.readUInt32LE(at), main.readUInt32LE(at + 4)];
    if (length === 0) return NO_BYTES;
    if (offset + length > this.#tables.length) throw damagedFile(this.source, "one of its tables lies past the end");
    return this.#tables.subarray(offset, runsOn ? undefined : offset + length);
  }

  plex(name: TableName, itemBytes: number): Plex {
    return readPlex(this.table(name), itemBytes);
  }
}

/** Rising positions, with an item for the stretch from each to the next. */
interface Plex {
  positions: number[];
  items: Buffer[];
}

export function readPlex(bytes: Buffer, itemBytes: number): Plex {
  const count = Math.floor((bytes.length - 4) / (4 + itemBytes));
  const plex: Plex = { positions: [], items: [] };
  for (let at = 0; at <= count; at++) {
    // Stretches that overlapped could repeat the text without end.
    plex.positions.push(Math.max(bytes.readInt32LE(at * 4), plex.positions.at(-1) ?? 0));
    const start = (count + 1) * 4 + at * itemBytes;
    if (at < count) plex.items.push(bytes.subarray(start, start + itemBytes));
  }
  return plex;
}

/** A text that starts with its count of UTF-16 characters, and where it ends. */
export function countedText(bytes: Buffer, at: number): [text: string, end: number] {
  const end = at + 2 + bytes.readUInt16LE(at) * 2;
  return [bytes.toString("utf16le", at + 2, end), end];
}
