import { type Band, expand, itemsOf, overlapX, toBands } from "../geometry.js";
import type { Line } from "../lines.js";
import { cellsOfRow, edgesOf, findColumns, spanOf, splitAtColumns } from "./columns.js";
import { toFigureCells } from "./figures.js";
import { groupRows, isSideBySide, toBaselines, toRowBands } from "./rows.js";
import type { Ruling } from "./rules.js";
import { type LayoutTable, makeTable } from "./table.js";

/** Reads lines as a table whose columns are parted by white space, and whose rows may be parted by rules. */
export function alignedTable(pieces: Line[], level: Ruling[]): LayoutTable | undefined {
  const lines = expand(toBaselines(pieces), toFigureCells);
  const columns = findColumns(toBands(lines));
  if (columns.length < 2) return undefined;
  const edges = edgesOf(columns);
  const bands = toRowBands(expand(lines, (line) => splitAtColumns(line, columns, edges)));
  const slabs = splitAtRules(bands, level);
  const fullest = slabs.reduce((most, slab) => Math.max(most, slab.filter(isSideBySide).length), 0);
  // Rules under the header and above the total leave most rows in one slab.
  const isRuled = slabs.length > 3 && fullest * 2 < bands.length;
  const rows = slabs.flatMap((slab, at) => {
    const isHeader = at === 0 && slabs.length > 1 && slab.length * 2 < bands.length;
    const hasSpans = slab.some((band) => band.items.some((line) => spanOf(line, columns, edges).columnSpan > 1));
    return groupRows(slab, edges, hasSpans ? false : isRuled || isHeader);
  });
  return makeTable(rows.flatMap((row, index) => cellsOfRow(itemsOf(row), index, columns, edges)));
}

function splitAtRules(bands: Band<Line>[], level: Ruling[]): Band<Line>[][] {
  const slabs: Band<Line>[][] = [];
  bands.forEach((band, at) => {
    const above = bands[at - 1];
    const parts = (rule: Ruling): boolean =>
      above !== undefined &&
      rule.at > above.bottom - 2 &&
      rule.at < band.top + 2 &&
      !above.items.some((line) => isUnderline(rule, line)) &&
      overlapX({ left: rule.from, right: rule.to }, band) > 0;
    if (!above || level.some(parts)) slabs.push([band]);
    else slabs.at(-1)?.push(band);
  });
  return slabs;
}

const isUnderline = (rule: Ruling, line: Line): boolean => rule.from > line.left - 2 && rule.to < line.right + 2;
