import { countOf, itemsOf, middleY, overlapY, widthOf } from "../geometry.js";
import type { Line } from "../lines.js";
import { STARTS_SMALL } from "../marks.js";
import { type Column, cellsOfRow, edgesOf, findColumns, splitAtColumns } from "./columns.js";
import { readHeader } from "./header.js";
import { covers, type LevelRules, type Ruling } from "./rules.js";
import { type BaselineRow, endsLabel, hasFigures, MAX_WRAP_GAP, MIN_CENTRED_OVERLAP } from "./statement-rows.js";
import { type LayoutCell, type LayoutTable, makeTable } from "./table.js";

/** A label that ends so goes on in the next line. */
const OPEN_END = /(?:[-,;/&(]|\b(?:and|or|of|to|for|in|on|the|from|by|with|at))$/;
/** A label wraps when its next word would pass this share of the way to the first figures. */
const MIN_FULL_SHARE = 0.85;
/** A line of this many ems that is nearly the longest of its column has wrapped, however far off the figures are. */
const MIN_WRAPPED_WIDTH = 25;

/** The cells of a statement whose rows are known. */
export function readStatement(header: BaselineRow[], body: BaselineRow[], { level, inked }: LevelRules): LayoutTable {
  const valued = body.filter((row) => hasFigures(row) || row.items.length > 1);
  const columns = withEmptyColumns(findColumns(valued), header);
  const edges = edgesOf(columns);
  const split = (row: BaselineRow): Line[] => row.items.flatMap((line) => splitAtColumns(line, columns, edges));
  const head = readHeader(header.map(split), columns, inked());
  const headerRows = head.reduce((most, cell) => Math.max(most, cell.row + cell.rowSpan), 0);
  const cells = joinWrappedRows(body, columns, level).flatMap((rows, at): LayoutCell[] => {
    const row = headerRows + at;
    const lines = itemsOf(rows);
    // The name of a section may be centred, or longer than the labels.
    const isName = lines.length === 1 && !rows.some(hasFigures) && !startsInnerColumn(lines[0] as Line, columns);
    if (isName) return [{ row, column: 0, rowSpan: 1, columnSpan: 1, lines }];
    return cellsOfRow(rows.flatMap(split), row, columns, edges).map((cell) => Object.assign(cell, { columnSpan: 1 }));
  });
  return makeTable([...head, ...cells], headerRows);
}

/** A column may have a heading and no figure. */
function withEmptyColumns(columns: Column[], header: BaselineRow[]): Column[] {
  const last = header.at(-1);
  if (!last || last.items.length < columns.length) return columns;
  return findColumns([{ items: columns }, last]);
}

/** Gives each line that has no figures to the row whose label it starts or ends. What is left names a section. */
function joinWrappedRows(body: BaselineRow[], columns: Column[], level: Ruling[]): BaselineRow[][] {
  const isParted = body.map((row, at) => at > 0 && isRuleBetween(body[at - 1] as BaselineRow, row, level));
  // Where a rule or a change of shade parts every row, nothing else does.
  const rules = countOf(isParted, Boolean);
  const isRuled =
    rules > 2 && body.every((row, at) => isParted[at] || !hasFigures(row) || !body[at - 1]?.figures.length);
  const room = (columns[0] as Column).left + MIN_FULL_SHARE * ((columns[1]?.left ?? 0) - (columns[0] as Column).left);
  const continues = (group: BaselineRow[], row: BaselineRow, at: number): boolean => {
    const above = group.at(-1) as BaselineRow;
    const [line, over] = [row.items[0] as Line, above.items[0] as Line];
    const valued = group.find(hasFigures);
    if (valued && hasFigures(row)) return false;
    if (overlapY(above, row) > MIN_CENTRED_OVERLAP * row.size) return true;
    if (valued && !isParted[at] && row.items.length === 1 && startsInnerColumn(line, columns)) return true;
    if (isParted[at] || row.top - above.bottom > MAX_WRAP_GAP * row.size) return false;
    if (valued) return row.items.length < valued.items.length && (isRuled || endsLabel(line, valued));
    if (above.items.length > 1) return false;
    if (line === row.figures[0] || STARTS_SMALL.test(line.text) || OPEN_END.test(over.text)) return true;
    if (over.text.endsWith(":") || over.isBold !== line.isBold) return false;
    const end = widthOf(over) > MIN_WRAPPED_WIDTH * over.size ? Math.min(room, (columns[0] as Column).right) : room;
    return isRuled || over.right + widthOfWord(line) > end;
  };
  const groups: BaselineRow[][] = [];
  body.forEach((row, at) => {
    const group = groups.at(-1);
    if (group && continues(group, row, at)) group.push(row);
    else groups.push([row]);
  });
  return groups;
}

/** As the further lines of an invoice's description do, after the item's number. */
const startsInnerColumn = (line: Line, columns: Column[]): boolean =>
  columns.some((column, at) => at > 0 && Math.abs(column.left - line.left) < line.size / 2);

const widthOfWord = ({ runs: [first], left }: Line): number => (first?.right ?? left) - left;

const isRuleBetween = (above: BaselineRow, row: BaselineRow, level: Ruling[]): boolean =>
  level.some((rule) => rule.at > middleY(above) && rule.at < middleY(row) && covers(rule, row.left + row.size));
