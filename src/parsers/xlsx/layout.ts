import { isTrue } from "../../kit/drawing/text.js";
import type { Package } from "../../kit/office/package.js";
import type { Relationships } from "../../kit/office/relationships.js";
import { rangeOf, type SheetLayout } from "../../kit/sheet/layout.js";
import type { CellRange } from "../../kit/sheet/merges.js";
import { type StartTag, tagsIn } from "../../kit/xml/tags.js";

/**
 * Fills in the layout, and gives the merged ranges. A sheet lists these and its filter after its rows, so streaming
 * the rows takes a quick pass first.
 */
export async function readLayout(
  file: Package,
  path: string,
  relationships: Relationships,
  layout: SheetLayout,
): Promise<CellRange[]> {
  for (const part of relationships.parts("table")) {
    const table = await file.optional("a sheet's table", () => file.tree(part));
    const range = rangeOf(table?.attributes.ref);
    if (range) layout.tables.push({ ...range, hasHeader: table?.attributes.headerRowCount !== "0" });
  }
  const merges: CellRange[] = [];
  for await (const tags of tagsIn(file.pieces(path), ["mergeCell", "col", "pane", "autoFilter"])) {
    file.chargeCells(tags.length);
    for (const tag of tags) note(tag, layout, merges);
  }
  return merges;
}

function note({ name, attributes }: StartTag, layout: SheetLayout, merges: CellRange[]): void {
  const range = attributes.ref === undefined ? undefined : rangeOf(attributes.ref);
  if (name === "mergeCell" && range) merges.push(range);
  else if (name === "autoFilter" && range) layout.tables.push({ ...range, hasHeader: true, isFilter: true });
  else if (name === "col" && isTrue(attributes.hidden)) {
    layout.hiddenColumns.push([Number(attributes.min) - 1, Number(attributes.max) - 1]);
  } else if (attributes.state?.startsWith("frozen")) layout.frozenRows ||= Number(attributes.ySplit) || 0;
}
