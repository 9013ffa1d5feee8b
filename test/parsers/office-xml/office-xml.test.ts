import { unzipSync } from "fflate";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { fixture } from "../../support/archives.js";
import { failure, loadAs } from "../../support/load.js";

test.each(["a.xml", "a.doc"])("Word 2003 XML as %s", async (name) => {
  const { documents, texts } = await loadAs(name, fixture("word-2003.xml"));
  expect(documents).toMatchObject([{ metadata: { title: "Canal report", author: "Ada Quill" } }]);
  expect(texts[0]?.split("\n\n")).toEqual([
    "Waterways Trust",
    "# Locks & weirs",
    "The gates were fully [repaired](https://example.com/map)[^1]",
    "- (iv) Close them[^comment-1]",
    "| Upper | Mill |\n| --- | --- |\n| Upper | Abbey |",
    "[^1]: In oak.",
    "[^comment-1]: Ben: When?",
  ]);
});

test.each(["utf8", "utf16"])("Excel 2003 XML in %s", async (encoding) => {
  const bytes = iconv.encode(fixture("excel-2003.xml").toString(), encoding, { addBOM: true });
  expect(await loadAs("export.xls", bytes)).toMatchObject({
    texts: [
      "reach: ~~Basel~~ Zürich, day: 2024-03-01, share: 12.5%",
      "reach: ~~Basel~~ Zürich, share: 50.0%",
      "## Tolls\n\nComment on C2 by Ada: Too low",
    ],
    warnings: [{ code: "HIDDEN_SHEET" }],
  });
});

test("a style of Excel 2003 XML that has no font of its own is struck as its parent is", async () => {
  const styles = `<Style ss:ID="old"><Font ss:StrikeThrough="1"/></Style>
    <Style ss:ID="same" ss:Parent="old"><NumberFormat ss:Format="0.00"/></Style>
    <Style ss:ID="own" ss:Parent="old"><Font ss:Bold="1"/></Style>`;
  const cell = (style: string) => `<Cell ss:StyleID="${style}"><Data ss:Type="Number">30</Data></Cell>`;
  const uri = "urn:schemas-microsoft-com:office:spreadsheet";
  const xml = `<?xml version="1.0"?><Workbook xmlns="${uri}" xmlns:ss="${uri}"><Styles>${styles}</Styles>
    <Worksheet ss:Name="Tolls"><Table><Row>${cell("same")}${cell("own")}</Row></Table></Worksheet></Workbook>`;
  expect((await loadAs("a.xml", xml, { xlsx: { header: ["a", "b"] } })).texts).toEqual(["a: ~~30.00~~, b: 30"]);
});

test("a raised number in a cell of Excel 2003 XML stays raised, also where it is struck", async () => {
  const uri = "urn:schemas-microsoft-com:office:spreadsheet";
  const cell = (html: string) =>
    `<Cell><ss:Data ss:Type="String" xmlns="http://www.w3.org/TR/REC-html40">${html}</ss:Data></Cell>`;
  const cells = cell("<Font>10</Font><Sup>-6</Sup>") + cell("<S>10<Sup>3</Sup></S>");
  const xml = `<?xml version="1.0"?><Workbook xmlns="${uri}" xmlns:ss="${uri}">
    <Worksheet ss:Name="Tolls"><Table><Row>${cells}</Row></Table></Worksheet></Workbook>`;
  expect((await loadAs("a.xml", xml, { xlsx: { header: ["a", "b"] } })).texts).toEqual(["a: 10⁻⁶, b: ~~10³~~"]);
});

test.each(["office-report.docx", "office-deck.pptx"])("%s as Flat OPC reads the same", async (name) => {
  const parts = Object.entries(unzipSync(fixture(name))).map(([path, bytes]) => {
    const xml = Buffer.from(bytes)
      .toString()
      .replace(/^<\?xml[^>]*>/, "");
    return `<pkg:part pkg:name="/${path}"><pkg:xmlData>${xml}</pkg:xmlData></pkg:part>`;
  });
  const flat = `<pkg:package xmlns:pkg="http://schemas.microsoft.com/office/2006/xmlPackage">${parts.join("")}</pkg:package>`;
  expect((await loadAs("a.xml", flat)).texts).toEqual((await loadAs(name, fixture(name))).texts);
});

test("a cut file is refused, and the XML reader can still be chosen", async () => {
  expect((await failure(loadAs("a.xml", fixture("excel-2003.xml").subarray(0, 900)))).code).toBe("MALFORMED");
  expect((await loadAs("a.xml", fixture("excel-2003.xml"), { parser: "xml" })).texts[0]).toContain("tunnel");
});
