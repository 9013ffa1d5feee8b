import { explainOverrun } from "../../../kit/compound/damage.js";
import type { Package } from "../../../kit/office/package.js";
import { Relationships } from "../../../kit/office/relationships.js";
import { type CellFont, readFont } from "../../../kit/sheet/binary-cells.js";
import { type CellStyles, formatsOfStyles } from "../../../kit/sheet/cell-formats.js";
import { emptyLayout } from "../../../kit/sheet/layout.js";
import { reportingDamage, type Sheet, type Workbook } from "../../../kit/sheet/readings.js";
import { readDrawings } from "../overlay.js";
import { eachRecord, endOfString, stringAt } from "./records.js";
import { type BinaryTables, readComments, readRows, richText } from "./sheet.js";

const RECORD = { string: 19, font: 43, pattern: 44, style: 47, properties: 153, sheet: 156, cellStyles: 617 };
const FONT_SCRIPT_AT = 6;

/** An XLSB file is an XLSX file whose workbook, sheets, styles and strings are records instead of XML. */
export async function openBinaryWorkbook(file: Package, main: string): Promise<Workbook> {
  const relationships = await Relationships.of(file, main);
  const entries: { name: string; hidden: boolean; id: string }[] = [];
  let is1904 = false;
  await eachRecord(file, main, (type, body) => {
    if (type === RECORD.properties) is1904 = (body.readUInt8(0) & 1) === 1;
    if (type === RECORD.sheet)
      entries.push({ hidden: body[0] !== 0, id: stringAt(body, 8), name: stringAt(body, endOfString(body, 8)) });
  });
  const tables = await readTables(file, relationships, is1904);
  const sheets = entries.map(({ name, hidden, id }): Sheet => {
    const path = relationships.get(id)?.target ?? id;
    const layout = emptyLayout();
    return {
      name,
      hidden,
      layout,
      rows: () => reportingDamage(readRows(file, path, tables, layout), file, name),
      async overlay() {
        const parts = await Relationships.of(file, path);
        const comments = await file.optional("a sheet's comments", () =>
          readComments(file, parts.parts("comments")[0], name).catch((error) => {
            throw explainOverrun(error, file.source);
          }),
        );
        return [...(await readDrawings(file, parts)), ...(comments ?? [])];
      },
    };
  });
  return { file, sheets, names: entries.map(({ name }) => name), kind: "xlsx" };
}

async function readTables(file: Package, relationships: Relationships, is1904: boolean): Promise<BinaryTables> {
  const partOf = (kind: string): string => relationships.parts(kind)[0] ?? `xl/${kind}.bin`;
  const fonts: CellFont[] = [];
  const patterns = new Map<number, string>();
  const styles: CellStyles["styles"] = [];
  await eachRecord(file, partOf("styles"), (type, body) => {
    if (type === RECORD.font) fonts.push(readFont(body, FONT_SCRIPT_AT));
    else if (type === RECORD.pattern) patterns.set(body.readUInt16LE(0), stringAt(body, 2));
    // The named styles come first, in records of the same type.
    else if (type === RECORD.cellStyles) styles.length = 0;
    else if (type === RECORD.style)
      styles.push({ patternId: body.readUInt16LE(2), isStruck: fonts[body.readUInt16LE(4)]?.isStruck ?? false });
  });
  const strings: string[] = [];
  if (file.has(partOf("sharedStrings"))) file.checkSize(partOf("sharedStrings"), "maxBlobBytes");
  await eachRecord(file, partOf("sharedStrings"), (type, body) => {
    if (type === RECORD.string) strings.push(richText(body, 0, fonts));
  });
  return { strings, fonts, formatOf: formatsOfStyles({ patterns, styles }, is1904) };
}
