import type { Blob } from "../../blob/blob.js";
import { plural } from "../../core/text.js";
import { explainOverrun } from "../../kit/compound/damage.js";
import { isTrue } from "../../kit/drawing/text.js";
import { Package } from "../../kit/office/package.js";
import { mainPart, Relationships } from "../../kit/office/relationships.js";
import { emptyLayout } from "../../kit/sheet/layout.js";
import { type CellRange, Merges } from "../../kit/sheet/merges.js";
import { reportingDamage, type Sheet, type Workbook, workbookReadings } from "../../kit/sheet/readings.js";
import type { Row } from "../../kit/table/row.js";
import { child, children } from "../../kit/xml/tree.js";
import type { OptionsOf, ParseContext, ReaderOutput } from "../format.js";
import { embeddedDocuments } from "../routing/embedded.js";
import { cellFormats } from "./cell-formats.js";
import { readLayout } from "./layout.js";
import type { XLSX } from "./options.js";
import { readOverlay } from "./overlay.js";
import { type CellTables, RowReader } from "./rows.js";
import { RecordScanner } from "./scanner.js";
import { cellText, readSharedStrings } from "./strings.js";

const USUAL_PART = "xl/workbook.xml";

export async function* parseXlsx(
  blob: Blob,
  context: ParseContext,
  options: OptionsOf<typeof XLSX>,
): AsyncGenerator<ReaderOutput> {
  const { xlsx = {} } = options;
  const file = await Package.open(blob, context);
  yield* workbookReadings(await openWorkbook(file), xlsx);
  if (!xlsx.sheets) yield* embeddedDocuments(blob, file, context);
}

async function openWorkbook(file: Package): Promise<Workbook> {
  const main = file.has(USUAL_PART) ? USUAL_PART : mainPart(file, await Relationships.of(file, ""), USUAL_PART);
  if (main.endsWith(".bin")) {
    const { openBinaryWorkbook } = await import("./binary/workbook.js");
    return openBinaryWorkbook(file, main).catch((error) => Promise.reject(explainOverrun(error, file.source)));
  }
  const workbook = await file.tree(main);
  if (workbook.name !== "workbook")
    throw file.malformed(`its part ${main} is no workbook. If it is of another type, set fileType.`);
  const relationships = await Relationships.of(file, main);
  const partOf = (kind: string): string => relationships.parts(kind)[0] ?? `xl/${kind}.xml`;
  const styles = partOf("styles");
  const strings = partOf("sharedStrings");
  const is1904 = isTrue(child(workbook, "workbookPr")?.attributes.date1904);
  const tables: CellTables = {
    is1904,
    formatOf: cellFormats(file.has(styles) ? await file.tree(styles) : undefined, is1904),
    strings: file.has(strings) ? await readSharedStrings(file, strings) : [],
  };
  const sheets = Array.from(children(child(workbook, "sheets"), "sheet"), ({ attributes }): Sheet => {
    const name = cellText(attributes.name ?? "");
    const path = relationships.get(attributes["r:id"])?.target;
    const layout = emptyLayout();
    let related: Promise<Relationships> | undefined;
    const ownParts = (part: string): Promise<Relationships> => (related ??= Relationships.of(file, part));
    const mergesOf = async (part: string): Promise<CellRange[]> => readLayout(file, part, await ownParts(part), layout);
    return {
      name,
      layout,
      hidden: /hidden/i.test(attributes.state ?? ""),
      rows: () => reportingDamage(readRows(file, path, name, tables, mergesOf), file, name),
      overlay: async () => (path ? readOverlay(file, name, await ownParts(path), relationships) : []),
    };
  });
  return { file, sheets, names: sheets.map(({ name }) => name), kind: "xlsx" };
}

async function* readRows(
  file: Package,
  path: string | undefined,
  name: string,
  tables: CellTables,
  mergesOf: (path: string) => Promise<CellRange[]>,
): AsyncGenerator<Row[]> {
  if (!path) throw file.malformed("the workbook does not say where it is. Get a fresh copy.");
  const reader = new RowReader(file, tables, new Merges(await mergesOf(path), file.chargeCells));
  const { rows, uncomputed } = reader;
  const scanner = new RecordScanner(file, reader);
  for await (const piece of file.pieces(path, { charged: true })) {
    scanner.write(piece);
    if (rows.length > 0) yield rows.splice(0);
  }
  scanner.end();
  if (rows.length > 0) yield rows;
  if (uncomputed.count === 0) return;
  const what = `${plural(uncomputed.count, "formula")} without a saved result, the first in ${uncomputed.first}`;
  file.warn("NO_CACHED_VALUE", `the sheet "${name}" has ${what}. Open and save the file in a spreadsheet program.`);
}
