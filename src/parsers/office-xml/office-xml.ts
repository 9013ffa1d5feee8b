import type { Blob } from "../../blob/blob.js";
import { OFFICE_XML_TYPES, typeOfOfficeXml } from "../../blob/office-signature.js";
import { identifyZip } from "../../blob/zip-type.js";
import { decodeMarkup } from "../../kit/decode-markup.js";
import { OfficeFile } from "../../kit/office/file.js";
import { workbookReadings } from "../../kit/sheet/readings.js";
import type { OptionsOf, ParseContext, ReaderOutput } from "../format.js";
import { excelSheets } from "./excel.js";
import { partsOfFlatOdf, partsOfFlatOpc } from "./flat.js";
import type { OFFICE_XML } from "./options.js";
import { pack } from "./pack.js";
import { partsOfWordXml } from "./word.js";

/** The root and its many namespaces, which say what the file is, lie within this many characters. */
const HEAD_LENGTH = 16 * 1024;

/** Word and Excel 2003 XML, Flat OPC and flat OpenDocument. */
export async function* parseOfficeXml(
  blob: Blob,
  context: ParseContext,
  { xlsx = {} }: OptionsOf<typeof OFFICE_XML>,
): AsyncGenerator<ReaderOutput> {
  const file = new OfficeFile(blob.source, context);
  const xml = await decodeMarkup(blob, context);
  const type = typeOfOfficeXml(Buffer.from(xml.slice(0, HEAD_LENGTH).trimStart()));
  if (!type) throw file.malformed("does not start like a file of its type. If it is of another type, set fileType.");
  if (type === OFFICE_XML_TYPES.excel)
    return yield* workbookReadings({ file, sheets: excelSheets(xml, file), kind: "xlsx" }, xlsx);
  const parts =
    type === OFFICE_XML_TYPES.word
      ? partsOfWordXml(xml, file)
      : type === OFFICE_XML_TYPES.flatPackage
        ? partsOfFlatOpc(xml, file)
        : partsOfFlatOdf(xml, type.replace("-flat-xml", ""), file);
  const twin = await identifyZip(blob.withData(pack(parts, file)).with({ mimeType: "application/zip" }), context);
  if (twin.mimeType === "application/zip") throw file.malformed("holds no document of Word, PowerPoint or Excel.");
  yield* context.router.lazyParse(twin, context);
}
