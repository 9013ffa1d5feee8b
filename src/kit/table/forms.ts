import { isFigure, isProse, kindOf } from "./cell-kinds.js";
import { isLabelWord } from "./label-words.js";
import { filledCells, hasGap, isWide, marginOf, type Row, shareOf } from "./row.js";

/** Rows that are no table: forms of labels and values, notes, and titles. */

/** Values of which no more than this share are of one kind are not a column. */
const MIXED_SHARE = 0.7;
const MIN_FIELDS = 3;

const endsInColon = (cell = ""): boolean => cell.endsWith(":") || cell.endsWith("：");

/** The filled cells, with a merged cell once. */
const shownCells = ({ cells }: Row): string[] =>
  cells.filter((cell, at) => cell !== "" && (cell !== cells[at - 1] || isFigure(cell)));

/** Whether a label with a colon is followed by a value. */
export const hasField = (row: Row): boolean =>
  row.cells.some(endsInColon) &&
  shownCells(row).some((cell, at, cells) => endsInColon(cell) && at + 1 < cells.length && !endsInColon(cells[at + 1]));

/** A row's labels and values, if it has only those: two cells, or pairs with empty cells between them. */
export function pairsOf(row: Row): [label: string, value: string][] {
  const cells = shownCells(row);
  if (cells.length % 2 === 1) return [];
  if (cells.length > 2 && !/^ *(?:xx +)+xx *$/.test(row.cells.reduce((runs, cell) => runs + (cell ? "x" : " "), "")))
    return [];
  const pairs: [string, string][] = [];
  for (let at = 0; at < cells.length; at += 2) pairs.push([cells[at] as string, cells[at + 1] as string]);
  return pairs.some(([label]) => isFigure(label)) ? [] : pairs;
}

/** Whether rows are labels with their values beside them. `isLoose` is for rows that stand above a table. */
export function isForm(rows: Row[], isLoose = false): boolean {
  const wide = rows.filter(isWide);
  const top = wide[0];
  if (!top) return false;
  // A table may have colons in its first column, but not beside its header.
  const hasHeader = !hasField(top) && shownCells(top).slice(1).every(isLabelWord);
  if (hasHeader && wide.length > 1) return false;
  const fields = wide.filter(
    (row) => hasField(row) && shownCells(row).length <= 2 * shownCells(row).filter(endsInColon).length + 1,
  );
  if (fields.length * 2 > wide.length) return true;
  if (wide.some((row) => pairsOf(row).length === 0 && !hasField(row))) return false;
  const pairs = wide.flatMap(pairsOf);
  const labels = pairs.map(([label]) => label);
  if (pairs.length < (isLoose ? 2 : MIN_FIELDS) || new Set(labels).size < labels.length) return false;
  const kinds = pairs
    .slice(1)
    .map(([, value]) => kindOf(value))
    .filter((kind) => kind !== "missing");
  const isMixed =
    kinds.every((kind) => shareOf(kinds, (other) => other === kind) <= MIXED_SHARE) &&
    kinds.some((kind) => kind !== "text" && kind !== "code");
  const [, first] = pairs[0] as [string, string];
  const isNamed = shareOf(labels.slice(1), isLabelWord) >= 0.5;
  if (isLoose) return isMixed || kinds.length < 2 || kindOf(first) !== "text" || kinds.some((kind) => kind === "text");
  const areFigures = kinds.every((kind) => kind === "number");
  return (
    (isNamed && (!areFigures || kindOf(first) !== "text")) ||
    (isMixed && kinds.length > 1 && (kindOf(first) !== "text" || first.includes(" ") || isLabelWord(labels[0])))
  );
}

/** Whether rows of one cell each are notes, and not a column under its name. */
export function isNotes(rows: Row[], isWhole: boolean): boolean {
  const cells = rows.map((row) => filledCells(row)[0] as string);
  const [first = ""] = cells;
  if (rows.length === 1 || new Set(rows.map((row) => marginOf(row.cells))).size > 1) return true;
  const isNamed = isLabelWord(first) && !/notes?$/i.test(first) && first.split(" ").length <= 2;
  if (isNamed && !hasGap(rows[0], rows[1])) return false;
  const gaps = shareOf(rows, (row, at) => hasGap(rows[at - 1], row));
  if (!isWhole && gaps === 0 && !isProse(first)) return false;
  return (
    shareOf(cells, (cell) => isProse(cell) || cell.includes(": ")) >= 1 / 3 ||
    (gaps > 0.2 && shareOf(cells, isFigure) < 0.5)
  );
}

/** A row as a line of text, with `label: value` for a field. */
export function lineOf(row: Row): string {
  const pairs = hasField(row) ? [] : pairsOf(row);
  if (pairs.length > 0 && !/^(?:#|\/\/)|[.,;]$/.test(pairs[0]?.[0] ?? ""))
    return pairs.map(([label, value]) => `${label}: ${value}`).join(", ");
  return shownCells(row).reduce((line, cell) => line + (endsInColon(line) || cell === ":" ? " " : ", ") + cell);
}

export const titleOf = (rows: Row[]): string => Array.from(rows, (row) => shownCells(row).join(", ")).join("\n");
