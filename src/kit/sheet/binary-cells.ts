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

/** A cell's text with its struck stretches marked. Each run gives where a font starts. */
export function withStruckRuns(text: string, runs: { start: number; isStruck: boolean }[]): string {
  if (!runs.some(({ isStruck }) => isStruck)) return text;
  let marked = "";
  let [from, isStruck] = [0, false];
  for (const run of [...runs, { start: text.length, isStruck: false }]) {
    const piece = text.slice(from, run.start);
    marked += isStruck ? struck(piece) : piece;
    [from, isStruck] = [Math.max(from, run.start), run.isStruck];
  }
  return marked;
}
