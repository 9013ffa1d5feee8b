import { expect, test } from "vitest";
import { cell, header, p, row } from "../../kit/odf/build.js";
import { ODF_NAMESPACES, odfParts, zip } from "../../kit/office/build.js";
import { loadAs } from "../../support/load.js";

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
])("%s", async (_, body, expected) => {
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
