import { expect, test } from "vitest";
import { failure, loadAs } from "../../support/load.js";
import { ODF_NAMESPACES, odfParts, zip } from "../office/build.js";

const p = (text: string) => `<text:p>${text}</text:p>`;
const cell = (text: string, more = "") => `<table:table-cell ${more}>${text && p(text)}</table:table-cell>`;
const row = (cells: string, repeats = 1) =>
  `<table:table-row table:number-rows-repeated="${repeats}">${cells}</table:table-row>`;
const book = (rows: string, styles?: string) =>
  zip(odfParts("spreadsheet", `<table:table table:name="One">${rows}</table:table>`, styles));
const header = row(cell("a") + cell("b"));

test.each([
  [
    "white space",
    p('\n  a\n  <text:span> b</text:span><text:s text:c="2"/>c<text:tab/>d<text:line-break/>e'),
    "a b  c\td\ne",
  ],
  [
    "an image's description",
    p(
      "<draw:frame><draw:image><office:binary-data>AAAA</office:binary-data></draw:image><svg:desc>A lock</svg:desc></draw:frame>",
    ),
    "[Image: A lock]",
  ],
  [
    "an index without its template",
    `<text:table-of-content><text:table-of-content-source>${p("pattern")}</text:table-of-content-source><text:index-body>${p("Locks 1")}</text:index-body></text:table-of-content>`,
    "Locks 1",
  ],
  [
    "a formula",
    p(
      '<draw:frame><draw:object><math xmlns="http://www.w3.org/1998/Math/MathML"><mfrac><mi>π</mi><msup><mi>t</mi><mn>2</mn></msup></mfrac><annotation>x</annotation></math></draw:object></draw:frame>',
    ),
    "$\\frac{\\pi}{t^{2}}$",
  ],
  [
    "sections",
    `<text:section>${p("seen")}</text:section><text:section text:display="none">${p("unseen")}</text:section>`,
    "seen",
  ],
  [
    "a section that a condition hides",
    `<text:section text:display="condition">${p("seen")}</text:section><text:section text:display="condition" text:is-hidden="true">${p("unseen")}</text:section>`,
    "seen",
  ],
  [
    "a paragraph and words that a condition hides",
    p('<text:span><text:hidden-paragraph text:is-hidden="true"/></text:span>unseen') +
      p('<text:hidden-paragraph/>seen<text:hidden-text text:is-hidden="true">unseen</text:hidden-text>'),
    "seen",
  ],
])("ODT: %s", async (_, body, expected) => {
  expect((await loadAs("a.odt", zip(odfParts("text", body)))).texts).toEqual([expected]);
});

test("an embedded chart gives its data", async () => {
  const chart = `<chart:chart chart:class="chart:circle"><chart:title>${p("Boats")}</chart:title><table:table>${header}${row(cell("1") + cell("2"))}</table:table></chart:chart>`;
  const parts = {
    ...odfParts("text", p('<draw:frame><draw:object xlink:href="./Object 1"/></draw:frame>')),
    "Object 1/content.xml": `<office:document-content ${ODF_NAMESPACES}><office:body><office:chart>${chart}</office:chart></office:body></office:document-content>`,
  };
  expect((await loadAs("a.odt", zip(parts), { odt: { format: "text" } })).texts).toEqual([
    "Pie chart: Boats\n\na\tb\n1\t2",
  ]);
});

test("ODS: repeats of nothing cost nothing, and repeats of values are given", async () => {
  const empty = row(cell("", 'table:number-columns-repeated="16384"'), 1_000_000);
  const { texts } = await loadAs(
    "a.ods",
    book(header + row(cell("7", 'table:number-columns-repeated="2"'), 2) + empty),
  );
  expect(texts).toEqual(["a: 7, b: 7", "a: 7, b: 7"]);
});

test("ODS: repeats past the limit are refused", async () => {
  const error = await failure(
    loadAs("a.ods", book(row(cell("x", 'table:number-columns-repeated="16384"'), 1_000_000))),
  );
  expect(error).toMatchObject({ code: "LIMIT_EXCEEDED", message: expect.stringContaining("maxTableCells") });
});

test("ODS: a long id keeps its digits, a bare value is shown, and a comment is no value", async () => {
  const comment = `<office:annotation><dc:creator>Ben</dc:creator>${p("Sure?")}</office:annotation>`;
  const cells = `${cell("1.23E+17", 'office:value="1.23456789012345E+017"')}<table:table-cell office:value="2.5">${comment}</table:table-cell>`;
  expect((await loadAs("a.ods", book(header + row(cells)))).texts).toEqual([
    "a: 123456789012345000, b: 2.5",
    "## One\n\nComment on B2 by Ben: Sure?",
  ]);
});

test("ODS: a column that is too narrow still gives its values", async () => {
  const cells = cell("###", 'office:date-value="2024-03-01"') + cell("###", 'office:value="1200.5"');
  expect((await loadAs("a.ods", book(header + row(cells)))).texts).toEqual(["a: 2024-03-01, b: 1200.5"]);
});

test("ODS: rows stay with their sheets across the pieces of a large file", async () => {
  const table = (name: string) =>
    `<table:table table:name="${name}">${header}${row(cell(name) + cell("1")).repeat(1500)}</table:table>`;
  const bytes = zip(odfParts("spreadsheet", ["x", "y", "z"].map(table).join("")));
  const { documents } = await loadAs("a.ods", bytes, { ods: { sheets: ["x", "z"] } });
  expect(documents).toHaveLength(3000);
  expect(documents.filter(({ pageContent, metadata }) => pageContent !== `a: ${metadata.sheet_name}, b: 1`)).toEqual(
    [],
  );
});
