import { CONTENT } from "../../kit/odf/open.js";
import type { Package } from "../../kit/office/package.js";
import { emptyLayout, rangeOf, type SheetLayout } from "../../kit/sheet/layout.js";
import { tagsIn } from "../../kit/xml/tags.js";
import { children, descendants, textOf, type XmlElement } from "../../kit/xml/tree.js";

const SETTINGS = "settings.xml";
/** Such as `'My sheet'.A1:'My sheet'.D9`. */
const ADDRESS = /^\$?(?:'((?:[^']|'')*)'|([^.']*))\.([$A-Z\d]+):.*\.([$A-Z\d]+)$/;
/** The value of `VerticalSplitMode` for rows that are frozen, and not only split off. */
const FROZEN = "2";

/** The layout of each sheet by its name, but for the hidden columns, which come with the rows. */
export async function readLayouts(file: Package): Promise<(sheet: string) => SheetLayout> {
  const layouts = new Map<string, SheetLayout>();
  const layoutOf = (sheet: string): SheetLayout => {
    if (!layouts.has(sheet)) layouts.set(sheet, emptyLayout());
    return layouts.get(sheet) as SheetLayout;
  };
  // The ranges come after all the sheets. The part is charged when its rows are read.
  file.archive.checkSize([file.entry(CONTENT)]);
  for await (const tags of tagsIn(file.pieces(CONTENT, { charged: true }), ["database-range"])) {
    for (const { attributes } of tags) {
      const [, quoted, plain = "", from, to] = ADDRESS.exec(attributes["target-range-address"] ?? "") ?? [];
      const range = rangeOf(`${from}:${to}`);
      // Sorting leaves a range without a name too, whose header is a guess.
      const isFilter = attributes.name?.startsWith("__Anonymous") ?? true;
      if (!range || (isFilter && attributes["display-filter-buttons"] !== "true")) continue;
      file.chargeCells(1);
      const hasHeader = attributes["contains-header"] !== "false";
      layoutOf(quoted?.replaceAll("''", "'") ?? plain).tables.push({ ...range, hasHeader, isFilter });
    }
  }
  const settings = file.has(SETTINGS) ? await file.optional("its settings", () => file.tree(SETTINGS)) : undefined;
  const nameOf = ({ attributes }: XmlElement): string => attributes["config:name"] ?? "";
  for (const list of descendants(settings, "config:config-item-map-named").filter((map) => nameOf(map) === "Tables")) {
    for (const sheet of children(list)) {
      const setting = (name: string): string => textOf(children(sheet).find((item) => nameOf(item) === name));
      if (setting("VerticalSplitMode") === FROZEN)
        layoutOf(nameOf(sheet)).frozenRows = Number(setting("VerticalSplitPosition")) || 0;
    }
  }
  return layoutOf;
}
