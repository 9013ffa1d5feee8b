import { codePageOfCharset, decodeCodePage, UTF16, WESTERN } from "../../kit/office/code-pages.js";
import type { OfficeFile } from "../../kit/office/file.js";
import { type CellFont, readFont, tidyCellText, withRuns } from "../../kit/sheet/binary-cells.js";
import { type CellFormat, type CellStyles, formatsOfStyles } from "../../kit/sheet/cell-formats.js";
import type { CellRange } from "../../kit/sheet/merges.js";
import { decryptWorkbook } from "./decrypt.js";
import { type BiffRecord, isStart, RecordCursor, recordsOfPart } from "./records.js";

export interface SheetEntry {
  name: string;
  /** Where its records start. */
  start: number;
  hidden: boolean;
  filter?: CellRange;
}

const RECORD = {
  name: 0x18,
  oldPattern: 0x1e,
  dateSystem: 0x22,
  lock: 0x2f,
  font: 0x31,
  codePage: 0x42,
  styleOfExcel2: 0x43,
  sheet: 0x85,
  style: 0xe0,
  strings: 0xfc,
  oldFont: 0x231,
  styleOfExcel3: 0x243,
  pattern: 0x41e,
  styleOfExcel4: 0x443,
};
const WORKBOOK_PART = 5;
const FONT_SCRIPT_AT = 8;
const MACRO_MODULE = 6;
const FILTER_NAME = { isBuiltIn: 0x20, code: 0x0d, area: 0x3b };
const STRING_FLAGS = { isWide: 1, hasPhonetics: 4, hasRuns: 8 };

/** What the sheets of a workbook share. Files before Excel 5 are one sheet, with these records among its own. */
export class Globals {
  /** 8 since Excel 97, 5 for Excel 5 and 95, and 2 to 4 for those versions. */
  readonly version: number;
  readonly sheets: SheetEntry[] = [];
  readonly strings: string[] = [];
  readonly formatOf: (style: number) => CellFormat;
  readonly #patterns = new Map<number, string>();
  readonly #styles: CellStyles["styles"] = [];
  readonly #fonts: (CellFont | undefined)[] = [];
  /** The sheets, and the modules of macros between them. */
  readonly #entries: SheetEntry[] = [];
  #codePage: number | undefined;
  #is1904 = false;

  constructor(
    public stream: Buffer,
    private readonly file: OfficeFile,
  ) {
    const early = [0x09, 0x209, 0x409].indexOf(stream.readUInt16LE(0));
    this.version = early !== -1 ? early + 2 : stream.readUInt16LE(4) === 0x600 ? 8 : 5;
    this.#readPart(0);
    if (stream.readUInt16LE(6) !== WORKBOOK_PART) this.sheets.push({ name: "Sheet1", start: 0, hidden: false });
    this.formatOf = formatsOfStyles({ patterns: this.#patterns, styles: this.#styles }, this.#is1904);
  }

  /** The string at `at`, whose length is given in so many bytes, as a cell shows it. */
  text(record: BiffRecord, at: number, lengthBytes: 1 | 2): string {
    return tidyCellText(this.#exactText(record, at, lengthBytes));
  }

  #exactText(record: BiffRecord, at: number, lengthBytes: 1 | 2): string {
    if (this.version === 8) return this.#richText(new RecordCursor(record, at), lengthBytes);
    const { body, continuations } = record;
    const all = continuations.length > 0 ? Buffer.concat([body, ...continuations]) : body;
    const start = at + lengthBytes;
    const bytes = all.subarray(start, start + all.readUIntLE(at, lengthBytes));
    return decodeCodePage(bytes, this.#codePage ?? WESTERN);
  }

  /** The records up to `lockedAt` have been read before the stream was decrypted. */
  #readPart(lockedAt: number): void {
    for (const record of recordsOfPart(this.stream, 0, this.file.source)) {
      if (record.at <= lockedAt) continue;
      if (record.type === RECORD.lock && lockedAt === 0) {
        this.stream = decryptWorkbook(this.stream, record, this.version === 8, this.file);
        this.#readPart(record.at);
        return;
      }
      // Some generators leave out the end of this part.
      if (isStart(record.type) && this.sheets.length > 0) return;
      this.#read(record);
    }
  }

  #read(record: BiffRecord): void {
    const { type, body } = record;
    const { version } = this;
    switch (type) {
      case RECORD.codePage:
        if (body.readUInt16LE(0) !== UTF16) this.#codePage = body.readUInt16LE(0);
        break;
      case RECORD.dateSystem:
        this.#is1904 = body[0] === 1;
        break;
      case RECORD.font:
      case RECORD.oldFont:
        // No font has the number 4.
        if (this.#fonts.length === 4) this.#fonts.push(undefined);
        this.#fonts.push(readFont(body, version >= 5 ? FONT_SCRIPT_AT : undefined));
        if (version === 5 && body[12]) this.#codePage ??= codePageOfCharset(body[12]);
        break;
      case RECORD.oldPattern:
        this.#patterns.set(this.#patterns.size, this.#exactText(record, 0, 1));
        break;
      case RECORD.pattern:
        this.#patterns.set(
          version < 5 ? this.#patterns.size : body.readUInt16LE(0),
          this.#exactText(record, 2, version === 8 ? 2 : 1),
        );
        break;
      case RECORD.style:
        this.#addStyle(body.readUInt16LE(0), body.readUInt16LE(2));
        break;
      case RECORD.styleOfExcel2:
        this.#addStyle(body.readUInt8(0), body.readUInt8(2) & 0x3f);
        break;
      case RECORD.styleOfExcel3:
      case RECORD.styleOfExcel4:
        this.#addStyle(body.readUInt8(0), body.readUInt8(1));
        break;
      case RECORD.sheet:
        this.#addSheet(record);
        break;
      case RECORD.name:
        this.#addFilter(body);
        break;
      case RECORD.strings:
        // The stated count is often wrong.
        for (const cursor = new RecordCursor(record, 8); !cursor.isDone; )
          this.strings.push(tidyCellText(this.#richText(cursor, 2)));
    }
  }

  #addStyle(font: number, patternId: number): void {
    this.#styles.push({ patternId, isStruck: this.#fonts[font]?.isStruck ?? false });
  }

  #addSheet(record: BiffRecord): void {
    const { body } = record;
    const sheet = { name: this.text(record, 6, 1), start: body.readUInt32LE(0), hidden: (body.readUInt8(4) & 3) !== 0 };
    this.#entries.push(sheet);
    if (body[5] !== MACRO_MODULE) this.sheets.push(sheet);
  }

  #addFilter(name: Buffer): void {
    const { isBuiltIn, code, area } = FILTER_NAME;
    if (this.version < 8 || name.length < 27 || !(name.readUInt8(0) & isBuiltIn)) return;
    if (name[15] !== code || name[16] !== area) return;
    const sheet = this.#entries[name.readUInt16LE(8) - 1];
    if (sheet) sheet.filter = rangeAt(name, 19);
  }

  #richText(cursor: RecordCursor, lengthBytes: 1 | 2): string {
    const length = cursor.number(lengthBytes);
    if (length === 0 && cursor.isDone) return "";
    const flags = cursor.number(1);
    const runCount = flags & STRING_FLAGS.hasRuns ? cursor.number(2) : 0;
    const phoneticBytes = flags & STRING_FLAGS.hasPhonetics ? cursor.number(4) : 0;
    const text = cursor.characters(length, (flags & STRING_FLAGS.isWide) !== 0);
    const runs = [];
    while (runs.length < runCount && !cursor.isDone)
      runs.push({ start: cursor.number(2), font: this.#fonts[cursor.number(2)] });
    cursor.skip(phoneticBytes);
    return withRuns(text, runs);
  }
}

/** The first and last row, and the first and last column. The top bits of a column are flags. */
export const rangeAt = (body: Buffer, at: number): CellRange => ({
  top: body.readUInt16LE(at) + 1,
  bottom: body.readUInt16LE(at + 2) + 1,
  left: body.readUInt16LE(at + 4) & 0x3fff,
  right: body.readUInt16LE(at + 6) & 0x3fff,
});
