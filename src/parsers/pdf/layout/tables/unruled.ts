import type { Graphics } from "../../page.js";
import { type Band, countOf, itemsOf, overlapX, toBands } from "../geometry.js";
import type { Line } from "../lines.js";
import { CAPTION } from "../marks.js";
import { alignedTable } from "./aligned.js";
import { findColumns } from "./columns.js";
import { isPlausible } from "./plausible.js";
import { isSideBySide } from "./rows.js";
import type { Ruling } from "./rules.js";
import { MAX_WRAP_GAP } from "./statement-rows.js";
import type { FoundTable } from "./table.js";

/** Rows are no further apart than this many ems. */
const MAX_ROW_GAP = 3;
/** How many rows fix the columns that later ones are held against. */
const SAMPLE_ROWS = 6;

/** Tables that only white space marks, among the lines of one column of the page. */
export function findUnruledTables(lines: Line[], level: Ruling[], graphics: Graphics): FoundTable[] {
  const bands = toBands(lines);
  const found: FoundTable[] = [];
  for (let start = 0, floor = 0; start < bands.length; start++) {
    const first = bands[start] as Band<Line>;
    if (!isSideBySide(first) || CAPTION.test(first.items[0]?.text ?? "")) continue;
    const end = endOfRows(bands, start);
    const rows = bands.slice(start, end);
    if (countOf(rows, isSideBySide) < 2) continue;
    const above = start > floor ? bands[start - 1] : undefined;
    if (above && isHeader(above, rows)) rows.unshift(above);
    const inside = itemsOf(rows);
    const table = alignedTable(inside, level);
    if (table && isPlausible(table, graphics, false)) found.push({ table, lines: inside });
    floor = end;
    start = end - 1;
  }
  return found;
}

function endOfRows(bands: Band<Line>[], start: number): number {
  const sample = [bands[start] as Band<Line>];
  let columns = findColumns(sample);
  let end = start + 1;
  for (let at = start + 1; at < bands.length; at++) {
    const above = bands[at - 1] as Band<Line>;
    const band = bands[at] as Band<Line>;
    const first = band.items[0] as Line;
    const gap = (band.top - above.bottom) / first.size;
    if (gap > MAX_ROW_GAP || CAPTION.test(first.text)) break;
    const crosses = (line: Line): boolean => countOf(columns, (column) => overlapX(column, line) > 0) > 1;
    if (isSideBySide(band)) {
      if (sample.length > 1 && countOf(band.items, crosses) * 2 >= band.items.length) break;
      end = at + 1;
      if (sample.length < SAMPLE_ROWS) columns = findColumns(sample.concat(band));
      if (sample.length < SAMPLE_ROWS) sample.push(band);
    } else if (band.items.some(crosses) || above.items.every((line) => first.size > line.size * 1.15)) break;
    else if (end === at && gap < MAX_WRAP_GAP && goesOnInCell(first, above)) end = at + 1;
  }
  return end;
}

function goesOnInCell(line: Line, above: Band<Line>): boolean {
  const over = above.items.find((other) => overlapX(other, line) > 0);
  return over !== undefined && (over.order + 1 === line.order || over !== above.items[0]) && over.size === line.size;
}

/** A header whose cells nearly touch is one line, and so is the first line of a header cell that wraps. */
function isHeader(band: Band<Line>, rows: Band<Line>[]): boolean {
  const first = rows[0] as Band<Line>;
  const line = band.items[0] as Line;
  if (first.top - band.bottom > line.size || line.size > (first.items[0] as Line).size * 1.1) return false;
  if (CAPTION.test(line.text) || /[.:]$/.test(line.text)) return false;
  const [, second, ...rest] = findColumns(rows);
  if (!second) return false;
  if (line.left > second.left - line.size) return true;
  return (
    rest.length > 0 &&
    [second, ...rest].every((column) => line.runs.some((run) => Math.abs(run.left - column.left) < 2))
  );
}
