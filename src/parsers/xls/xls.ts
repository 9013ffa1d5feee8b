import { damagedFile } from "../../kit/compound/damage.js";
import { optionalPart } from "../../kit/compound/optional.js";
import type { OfficeFile } from "../../kit/office/file.js";
import { emptyLayout } from "../../kit/sheet/layout.js";
import { reportingDamage, type Sheet, workbookReadings } from "../../kit/sheet/readings.js";
import type { Row } from "../../kit/table/row.js";
import type { OptionsOf, Reader } from "../format.js";
import { compoundReader } from "../legacy-office/legacy-office.js";
import { embeddedObjects } from "../routing/embedded.js";
import { SheetCells } from "./cells.js";
import { Globals, type SheetEntry } from "./globals.js";
import type { XLS } from "./options.js";
import { isOverlayRecord, readOverlay } from "./overlay.js";
import { type BiffRecord, isEnd, isStart, recordsOfPart } from "./records.js";

/** A chart keeps copies of the cells that it shows. */
const CHART_PART = 0x20;

export const parseXls: Reader<OptionsOf<typeof XLS>> = compoundReader(
  "application/vnd.ms-excel",
  async function* (root, file, { blob, context, options: { xlsx = {} } }) {
    const globals = new Globals((root.stream("Workbook") ?? root.stream("Book")) || Buffer.alloc(0), file);
    if (new Set(globals.sheets.map(({ start }) => start)).size < globals.sheets.length)
      throw damagedFile(file.source, "two of its sheets are said to lie in one place");
    const sheets = globals.sheets.map((entry) => openSheet(entry, globals, file));
    yield* workbookReadings({ file, sheets, names: sheets.map(({ name }) => name), kind: "xlsx" }, xlsx);
    // Each embedded object is a storage with a name of this kind.
    const objects = xlsx.sheets ? [] : root.names.filter((name) => name.startsWith("MBD"));
    yield* embeddedObjects(
      blob,
      objects.map((name) => ({ name, open: () => root.storage(name) })),
      file,
      context,
    );
  },
);

function openSheet({ name, start, hidden, filter }: SheetEntry, globals: Globals, file: OfficeFile): Sheet {
  const layout = emptyLayout();
  if (filter) layout.tables.push({ ...filter, hasHeader: true, isFilter: true });
  const overlay: BiffRecord[] = [];

  function gather(cells: SheetCells): void {
    const parts: number[] = [];
    for (const record of recordsOfPart(globals.stream, start, file.source)) {
      const { type, body } = record;
      if (isStart(type)) parts.push(body.readUInt16LE(2));
      else if (isEnd(type)) parts.pop();
      else if (isOverlayRecord(type)) overlay.push(record);
      else if (parts.length === 1 && parts[0] !== CHART_PART) cells.read(record);
    }
  }
  async function* readRows(): AsyncGenerator<Row[]> {
    const cells = new SheetCells(globals, layout, file);
    try {
      gather(cells);
    } finally {
      // The rows before any damage are given first.
      yield* cells.rows();
    }
  }
  return {
    name,
    hidden,
    layout,
    rows: () => reportingDamage(readRows(), file, name),
    overlay: async () =>
      optionalPart(file, "a sheet's drawings and comments", () => readOverlay(overlay.splice(0), name, globals)) ?? [],
  };
}
