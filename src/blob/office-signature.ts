/** The type of a Word 2 file, or of a workbook that is only its records, as those before Excel 5 are. */
export function typeOfBareStream(head: Buffer): string | undefined {
  const start = head.toString("hex", 0, 8);
  if (start.startsWith("dba52d00")) return "application/msword";
  return /^09(?:00|02|04|08)(?:04|06|08|10)00.{4}(?:0500|1000|0001)/.test(start)
    ? "application/vnd.ms-excel"
    : undefined;
}

export const OFFICE_XML_TYPES = {
  word: "application/vnd.ms-wordml",
  excel: "application/vnd.ms-spreadsheetml",
  flatPackage: "application/vnd.ms-word2006ml",
  flatText: "application/vnd.oasis.opendocument.text-flat-xml",
  flatSpreadsheet: "application/vnd.oasis.opendocument.spreadsheet-flat-xml",
  flatPresentation: "application/vnd.oasis.opendocument.presentation-flat-xml",
};

/** Each type by the name of its root, and by what that one's tag holds. */
const ROOTS: readonly [type: string, root: string, mark: string][] = [
  [OFFICE_XML_TYPES.word, "wordDocument", "/office/word/2003/wordml"],
  [OFFICE_XML_TYPES.excel, "Workbook", "urn:schemas-microsoft-com:office:spreadsheet"],
  [OFFICE_XML_TYPES.flatPackage, "package", "/office/2006/xmlPackage"],
  [OFFICE_XML_TYPES.flatText, "document", "vnd.oasis.opendocument.text"],
  [OFFICE_XML_TYPES.flatSpreadsheet, "document", "vnd.oasis.opendocument.spreadsheet"],
  [OFFICE_XML_TYPES.flatPresentation, "document", "vnd.oasis.opendocument.presentation"],
];
const ROOT_TAG = /^[\s\xBB\xBF\xEF\xFE\xFF]*(?:(?:<\?[^>]*>|<!--(?:[^-]|-(?!->))*-->)\s*)*<(?:[\w-]+:)?(\w+)\s([^>]*)/;

/** The type of an Office file that is one XML text. */
export function typeOfOfficeXml(head: Buffer): string | undefined {
  if (!head.subarray(0, 64).includes("<")) return undefined;
  // Without its zeros, UTF-16 is near enough to ASCII.
  const [, name, attributes = ""] = ROOT_TAG.exec(head.toString("latin1").replaceAll("\0", "")) ?? [];
  return ROOTS.find(([, root, mark]) => root === name && attributes.includes(mark))?.[0];
}
