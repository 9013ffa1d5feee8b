import type { Blob } from "../../blob/blob.js";
import { deferred } from "../../core/iterables.js";
import { bodyElements, type OpenDocument, openOdf } from "../../kit/odf/open.js";
import { type Sheet, workbookReadings } from "../../kit/sheet/readings.js";
import type { Row } from "../../kit/table/row.js";
import type { XmlElement } from "../../kit/xml/tree.js";
import type { OptionsOf, ParseContext, ReaderOutput } from "../format.js";
import { readLayouts } from "./layout.js";
import type { ODS } from "./options.js";
import { SheetReader } from "./sheet.js";

const SHEET = "table:table";
/** The cached copies of linked files are tables too, and so are taken out whole. */
const LINKS = "table:dde-links";
const PARTS = new Set(["table:table-row", "table:table-column", "table:shapes", LINKS]);

export function parseOds(
  blob: Blob,
  context: ParseContext,
  options: OptionsOf<typeof ODS>,
): AsyncIterable<ReaderOutput> {
  const { ods = {} } = options;
  return deferred(async () => {
    const document = await openOdf(blob, context);
    return workbookReadings({ file: document.file, sheets: readSheets(document), kind: "ods" }, ods);
  });
}

/** All the sheets lie in one part, so each sheet's rows are read, or passed over, before the next is given. */
async function* readSheets(document: OpenDocument): AsyncGenerator<Sheet> {
  const layoutOf = await readLayouts(document.file);
  const batches = bodyElements(
    document,
    "spreadsheet",
    (name) => PARTS.has(name),
    (name) => name === SHEET,
  );
  let waiting: XmlElement[] = [];
  /** Yields up to the start of the next sheet, which it leaves first in `waiting`. */
  async function* untilNextSheet(): AsyncGenerator<XmlElement[]> {
    for (;;) {
      const at = waiting.findIndex(({ name }) => name === SHEET);
      yield waiting.splice(0, at === -1 ? waiting.length : at);
      if (at !== -1) return;
      const next = await batches.next();
      if (next.done) return;
      waiting = next.value;
    }
  }
  try {
    for (;;) {
      for await (const _ of untilNextSheet());
      const attributes = waiting.shift()?.attributes;
      if (!attributes) return;
      const name = attributes["table:name"] ?? "";
      const layout = layoutOf(name);
      const reader = new SheetReader(document, name, layout);
      yield {
        name,
        layout,
        hidden: document.styles.isHiddenTable(attributes["table:style-name"]),
        async *rows(): AsyncGenerator<Row[]> {
          for await (const elements of untilNextSheet()) yield* reader.read(elements);
        },
        overlay: () => reader.overlay(),
      };
    }
  } finally {
    await batches.return(undefined);
  }
}
