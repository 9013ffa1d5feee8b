import { raisedText } from "../numerals.js";
import { hasStruck, struck } from "../table/struck.js";
import type { CellFormat } from "./cell-formats.js";

const ERRORS: Readonly<Record<number, string>> = {
  0: "#NULL!",
  7: "#DIV/0!",
  15: "#VALUE!",
  23: "#REF!",
  29: "#NAME?",
  36: "#NUM!",
  42: "#N/A",
};
const scratch = Buffer.alloc(8);

export const errorText = (code: number): string => ERRORS[code] ?? "#N/A";
export const booleanText = (value: unknown): string => (value ? "TRUE" : "FALSE");

/** A number that Excel has packed into 32 bits, as a whole number or the top of a double, perhaps in hundredths. */
export function unpackNumber(packed: number): number {
  scratch.writeInt32LE(packed & ~3, 4);
  const number = packed & 2 ? packed >> 2 : scratch.readDoubleLE();
  return packed & 1 ? number / 100 : number;
}

/** A value as the sheet shows it. */
export function shownValue(value: number | string, format: CellFormat): string {
  const text = typeof value === "number" ? format.number(String(value)) : (value && format.text?.(value)) || value;
  return format.isStruck && !hasStruck(text) ? struck(text) : text;
}

export const tidyCellText = (text: string): string =>
  (text.includes("\r") ? text.replace(/\r+\n?/g, "\n") : text).trim();

/** What a font does to the meaning of a cell's text. */
export interface CellFont {
  isStruck: boolean;
  isRaised: boolean;
}

const STRIKE_FLAG = 8;
const SUPERSCRIPT = 1;

/** A font record of XLS or XLSB. They keep the script at different places, and the oldest files have none. */
export const readFont = (body: Buffer, scriptAt?: number): CellFont => ({
  isStruck: (body.readUInt8(2) & STRIKE_FLAG) !== 0,
  isRaised: scriptAt !== undefined && body[scriptAt] === SUPERSCRIPT,
});

export function inFont(text: string, font: CellFont | undefined): string {
  const shown = font?.isRaised ? raisedText(text) : text;
  return font?.isStruck ? struck(shown) : shown;
}

/** A cell's text with its struck and raised stretches marked. Each run gives where a font starts. */
export function withRuns(text: string, runs: { start: number; font: CellFont | undefined }[]): string {
  if (!runs.some(({ font }) => font?.isStruck || font?.isRaised)) return text;
  let marked = "";
  let from = 0;
  let font: CellFont | undefined;
  for (const run of [...runs, { start: text.length, font: undefined }]) {
    marked += inFont(text.slice(from, run.start), font);
    from = Math.max(from, run.start);
    font = run.font;
  }
  return marked;
}
