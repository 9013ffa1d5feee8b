import { splitCells } from "./cells.js";
import type { Dialect } from "./dialect.js";

/** A quote that is left open: how to tell, and how to go on. */

/** A cell of more lines than this is not looked for behind an open quote. */
const MAX_CELL_LINES = 20;
/** Fewer lines than this can look like rows by chance, as an address does, unless the rows are wide. */
const MIN_SWALLOWED_LINES = 3;
const WIDE_ROW = 4;

/** Whether a well-formed record is more likely several rows, between an open quote and, say, an inch mark. */
export function looksSwallowed(text: string, width: number, dialect: Dialect): boolean {
  const lines = text.split(/[\r\n]+/);
  const isRow = (line: string): boolean => {
    const cells = splitCells(line, dialect);
    return cells.length === width && cells.filter((cell) => /[\p{L}\d]/u.test(cell)).length * 2 > width;
  };
  if (width < 2 || !lines.every(isRow)) return false;
  // Text has commas, but hardly tabs.
  if (dialect.delimiter === "\t") return true;
  const isProse = lines.slice(1).every((line) => line.includes(`${dialect.delimiter} `));
  if (lines.length < MIN_SWALLOWED_LINES) return width >= WIDE_ROW && !isProse;
  return (width >= WIDE_ROW && !isProse) || /^[^"]*\d"/.test(lines.at(-1) ?? "");
}

/**
 * Ends the record that `text` starts with before the next line that fits the table, or else with the line of the
 * quote at `open`. Nothing, if that takes more text than there is yet.
 */
export function mend(
  text: string,
  open: number,
  known: number | undefined,
  dialect: Dialect,
  isWhole: boolean,
): { length: number; cells: string[] } | undefined {
  const lineEnds = /\r\n?|\n|$/g;
  lineEnds.lastIndex = open;
  const first = lineEnds.exec(text) as RegExpExecArray;
  const cellsTo = (end: number): [string[], string[]] => [
    splitCells(text.slice(0, open), dialect).slice(0, -1),
    splitAfterQuote(text.slice(open, end), dialect),
  ];
  const ownWidth = cellsTo(first.index).flat().length;
  const width = known ?? ownWidth;
  let length = first.index;
  let last = first;
  for (let count = 0; count < MAX_CELL_LINES; count++) {
    const start = last.index + last[0].length;
    if (start >= text.length && isWhole) break;
    lineEnds.lastIndex = start;
    const end = lineEnds.exec(text) as RegExpExecArray;
    if (!isWhole && end.index >= text.length - 1) return undefined;
    const line = text.slice(start, end.index);
    if (line.trim() !== "" && splitCells(line, dialect).length === width) {
      // Lines that are no rows belong to the cell, unless its own row is complete and they may be other things.
      if (ownWidth < width || cellsTo(last.index).flat().length === width) length = last.index;
      break;
    }
    last = end;
  }
  const [before, after] = cellsTo(length);
  // The quote was there to hold the delimiters that are too many.
  const held = Math.max(1, before.length + after.length - width + 1);
  const cell = after.slice(0, held).join(dialect.delimiter === "," ? ", " : dialect.delimiter);
  return { length, cells: [...before, cell, ...after.slice(held)] };
}

/** The quote that the text starts with is only text. */
function splitAfterQuote(text: string, dialect: Dialect): string[] {
  const [first = "", ...rest] = splitCells(`x${text}`, dialect);
  return [first.slice(1), ...rest];
}
