import type { Tag } from "../../page.js";
import { boundsOf } from "../geometry.js";
import { type Line, splitLine } from "../lines.js";
import { LONE_LABEL } from "../marks.js";
import { contentOf } from "../tag-tree.js";
import { columnsOf, type FoundTable, type LayoutCell, makeTable, textOf } from "./table.js";

/** A cell with more lines than this is a column of a page that was laid out with a table. */
const MAX_CELL_LINES = 14;

const tagsIn = (tag: Tag): Tag[] => tag.children.filter((child) => typeof child !== "number");
const rowsOf = (tag: Tag): Tag[] => (tag.role === "TR" ? [tag] : tagsIn(tag).flatMap(rowsOf));

/** The tables that the file tags, among lines in which no other was found, if their cells stand as the tags say. */
export function findTaggedTables(lines: Line[], tables: readonly Tag[]): FoundTable[] {
  const taken = new Set<Line>();
  return tables.flatMap((tag) => {
    const rows = rowsOf(tag).map(tagsIn);
    // Tags do not say here how far a merged cell reaches.
    if (rows.length < 2 || rows.some((row) => row.length !== rows[0]?.length)) return [];
    const cellOf = new Map<number, LayoutCell>();
    const cells = rows.flatMap((tags, row) =>
      tags.map((own, column) => {
        const cell: LayoutCell = { row, column, rowSpan: 1, columnSpan: 1, lines: [] };
        for (const content of contentOf(own)) cellOf.set(content, cell);
        return cell;
      }),
    );
    const inside = lines.filter((line) => !taken.has(line) && line.runs.every((run) => cellOf.has(run.tag)));
    for (const line of inside) {
      for (const part of splitLine(line, (before, run) => cellOf.get(before.tag) !== cellOf.get(run.tag)))
        cellOf.get(part.runs[0]?.tag ?? -1)?.lines.push(part);
    }
    if (inside.length === 0 || cells.some((cell) => cell.lines.length > MAX_CELL_LINES)) return [];
    const table = makeTable(cells);
    const columns = columnsOf(table);
    const boxes = columns.map((column) => boundsOf(column.flatMap((cell) => cell.lines)));
    const standApart = boxes.every((box, at) => box.left >= (boxes[at - 1]?.right ?? -Infinity));
    const isList = columns[0]?.every((cell) => LONE_LABEL.test(textOf(cell))) && columns.length === 2;
    if (table.rowCount < 2 || columns.length < 2 || !standApart || isList) return [];
    for (const line of inside) taken.add(line);
    return { table, lines: inside };
  });
}
