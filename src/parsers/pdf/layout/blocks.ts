import type { BlockInit } from "../../../model/blocks.js";
import type { GridCell } from "../../../model/grid.js";
import { joinWrapped, type Vocabulary } from "../../../model/hyphens.js";
import type { TextRun } from "../page.js";
import { boundsOf, median } from "./geometry.js";
import type { BodyStyle } from "./headings.js";
import type { Line } from "./lines.js";
import { BULLET, CAPTION, ITEM_LABEL } from "./marks.js";
import { isRingBullet, type Paragraph, toRows } from "./paragraphs.js";
import type { PlaceOf } from "./places.js";
import type { ToInline } from "./spans.js";
import type { LayoutTable } from "./tables/table.js";

/** A nested item's marker is at least this many ems further in. */
const MIN_NESTING_INDENT = 0.7;
const MAX_CODE_INDENT = 120;
/** The dots that lead the eye to a page number say nothing. */
const LEADER_DOTS = / ?(?:[.·…] ?){5,}/g;

/** A paragraph that is no heading. `indents` holds the places of the open list's markers, and is kept up to date. */
export function toBlock(paragraph: Paragraph, body: BodyStyle, indents: number[], toInline: ToInline): BlockInit {
  const first = paragraph.lines[0] as Line;
  const { lines, note } = paragraph;
  if (note) return { type: "footnote", label: note.label, text: toInline(paragraph.text, lines, note.length) };
  if (lines.length > 1 && isListing(paragraph, body)) {
    indents.length = 0;
    return { type: "code", text: codeOf(paragraph) };
  }
  const text = paragraph.text.replace(LEADER_DOTS, " ... ");
  const marker = BULLET.exec(text) ?? ITEM_LABEL.exec(text) ?? (isRingBullet(first) ? /^o /.exec(text) : null);
  if (!marker) {
    indents.length = 0;
    return { type: "paragraph", text: toInline(text, lines), role: CAPTION.test(text) ? "caption" : undefined };
  }
  const indent = first.left - paragraph.column.left;
  const reach = MIN_NESTING_INDENT * first.size;
  while (indents.length > 0 && indent < (indents.at(-1) as number) + reach) indents.pop();
  indents.push(indent);
  return { type: "item", depth: indents.length - 1, marker: marker[1], text: toInline(text, lines, marker[0].length) };
}

export const isListing = ({ lines }: Paragraph, body: BodyStyle): boolean =>
  !body.isMonospace && lines.every(isCodeLine);

const isCodeLine = ({ runs, style }: Line): boolean =>
  style.font.monospace &&
  !runs.some((run) => run.markup?.isStruck) &&
  runs.filter((run) => run.style.font.monospace).length >= runs.length * 0.8;

/** Keeps the indentation and the alignment, which carry meaning in code. */
function codeOf({ lines, left }: Paragraph): string {
  const advance =
    median(lines.flatMap(({ runs }) => runs.map((run: TextRun) => (run.right - run.left) / run.text.length))) || 1;
  const spaces = (gap: number): string => " ".repeat(Math.max(0, Math.min(MAX_CODE_INDENT, Math.round(gap / advance))));
  const write = ({ runs, text }: Line): string =>
    runs[0]?.isMirrored
      ? text
      : runs.map((run, at) => spaces(run.left - (runs[at - 1]?.right ?? left)) + run.text).join("");
  const isAfterBlank = (line: Line, at: number): boolean =>
    line.top - (lines[at - 1]?.bottom ?? Infinity) > line.size * 0.8;
  return lines.map((line, at) => (isAfterBlank(line, at) ? "\n" : "") + write(line)).join("\n");
}

/** A table's rows, as HTML lists them: without the places that a cell from above covers. */
export function toGridRows(
  { cells, rowCount, columnCount }: LayoutTable,
  isKnown: Vocabulary,
  toInline: ToInline,
  placeOf?: PlaceOf,
): GridCell[][] {
  const places = new Array<GridCell | undefined>(rowCount * columnCount).fill({ text: "" });
  for (const { row, column, rowSpan, columnSpan } of cells) {
    for (let down = row; down < row + rowSpan; down++) {
      places.fill(undefined, down * columnCount + column, down * columnCount + column + columnSpan);
    }
  }
  for (const { row, column, rowSpan, columnSpan, lines } of cells) {
    const rows = lines.length > 1 ? toRows(lines) : lines;
    const texts = rows.map((line) => line.text.replace(/^[\ue000-\uf8ff] ?/, "• "));
    const text = texts.reduce((before, after) => joinWrapped(before, after, isKnown)).replace(LEADER_DOTS, " ");
    places[row * columnCount + column] = {
      text: toInline(text, rows),
      rowSpan,
      columnSpan,
      locations: placeOf && [placeOf(boundsOf(lines))],
    };
  }
  return Array.from({ length: rowCount }, (_, row) =>
    places.slice(row * columnCount, (row + 1) * columnCount).filter((cell) => cell !== undefined),
  );
}
