const ODF = /^urn:oasis:names:tc:opendocument:xmlns:([\w-]+):1\.0$/;

/** Each has a transitional name and a strict one. */
const OOXML_PREFIXES: ReadonlyMap<string, string> = new Map([
  ["wordprocessingml/main", "w"],
  ["presentationml/main", "p"],
  ["spreadsheetml/main", ""],
  ["drawingml/main", "a"],
  ["drawingml/chart", "c"],
  ["drawingml/diagram", "dgm"],
  ["drawingml/picture", "pic"],
  ["drawingml/spreadsheetDrawing", "xdr"],
  ["drawingml/wordprocessingDrawing", "wp"],
  ["officeDocument/math", "m"],
  ["officeDocument/relationships", "r"],
  ["package/relationships", ""],
  ["package/metadata/core-properties", "cp"],
]);
const OOXML_HOMES = ["http://schemas.openxmlformats.org/", "http://purl.oclc.org/ooxml/"];

const PREFIXES: ReadonlyMap<string, string> = new Map([
  ...[...OOXML_PREFIXES].flatMap(([name, prefix]) =>
    OOXML_HOMES.flatMap((home) => [name, name.replace("/", "/2006/")].map((path) => [home + path, prefix] as const)),
  ),
  ["http://schemas.openxmlformats.org/markup-compatibility/2006", "mc"],
  ["http://schemas.microsoft.com/office/drawing/2014/chartex", "cx"],
  ["http://schemas.microsoft.com/office/powerpoint/2018/8/main", "p188"],
  ["http://schemas.microsoft.com/office/spreadsheetml/2018/threadedcomments", ""],
  ["urn:schemas-microsoft-com:vml", "v"],
  ["http://purl.org/dc/elements/1.1/", "dc"],
  ["http://www.w3.org/1998/Math/MathML", ""],
  ["http://www.w3.org/1999/xlink", "xlink"],
]);

const ODF_PREFIXES: ReadonlyMap<string, string> = new Map([
  ["drawing", "draw"],
  ["datastyle", "number"],
  ["svg-compatible", "svg"],
  ["xsl-fo-compatible", "fo"],
]);

/** The prefix by which the readers know a namespace. */
export function prefixOf(uri: string): string | undefined {
  const known = PREFIXES.get(uri);
  if (known !== undefined) return known;
  const odf = ODF.exec(uri)?.[1];
  return odf && (ODF_PREFIXES.get(odf) ?? odf);
}
