import { describe, expect, test } from "vitest";
import { locate } from "../../../src/index.js";
import { loadAs } from "../../support/load.js";
import { docxParts, odfParts, related, xlsxParts, xml, zip } from "./build.js";

/** Each file says "Within 30 60 days", with "30" struck and "days" bold. */
const runs = (run) => run("Within ") + run("30", "strike") + run("60 ") + run("days", "b");
const word = runs(
  (text, style) => `<w:r><w:rPr>${style ? `<w:${style}/>` : ""}</w:rPr><w:t xml:space="preserve">${text}</w:t></w:r>`,
);
const drawing = runs(
  (text, style) => `<a:r><a:rPr ${{ strike: 'strike="sngStrike"', b: 'b="1"' }[style] ?? ""}/><a:t>${text}</a:t></a:r>`,
);
const odf = runs((text, style) => `<text:span text:style-name="${style}">${text}</text:span>`);
const odfStyle = (name, property) =>
  `<style:style style:name="${name}" style:family="text"><style:text-properties ${property}/></style:style>`;
const ODF_STYLES = odfStyle("strike", 'style:text-line-through-style="solid"') + odfStyle("b", 'fo:font-weight="bold"');

describe.each([
  ["a.docx", docxParts(`<w:p>${word}</w:p>`)],
  ["a.odt", odfParts("text", `<text:p>${odf}</text:p>`, ODF_STYLES)],
  [
    "a.pptx",
    {
      "ppt/presentation.xml": xml("p:presentation", '<p:sldIdLst><p:sldId r:id="s"/></p:sldIdLst>'),
      "ppt/_rels/presentation.xml.rels": related({ s: "slide slides/slide1.xml" }),
      "ppt/slides/slide1.xml": xml(
        "p:sld",
        `<p:cSld><p:spTree><p:sp><p:txBody><a:p>${drawing}</a:p></p:txBody></p:sp></p:spTree></p:cSld>`,
      ),
    },
  ],
])("%s", (name, parts) => {
  test.each([
    [{}, "Within ~~30~~60 days"],
    [{ emphasis: true }, "Within ~~30~~60 **days**"],
    [{ format: "text" }, "Within 60 days"],
  ])("with %j reads %j", async (options, expected) => {
    expect((await loadAs(name, zip(parts), options)).texts).toEqual([expected]);
  });
});

test("a struck part of a cell is marked, and the cell has its address", async () => {
  const cell = (place, content) => `<c r="${place}" t="inlineStr"><is>${content}</is></c>`;
  const days = "<r><rPr><strike/></rPr><t>30</t></r><r><t>60</t></r>";
  const rows = `<row r="6">${cell("B6", "<t>Term</t>")}${cell("C6", "<t>Days</t>")}</row><row r="7">${cell("B7", "<t>Notice</t>")}${cell("C7", days)}</row>`;
  const book = zip(xlsxParts({ Terms: `<sheetData>${rows}</sheetData>` }));
  const [row] = (await loadAs("a.xlsx", book, { structure: true, xlsx: { header: true } })).documents;
  expect(row!.pageContent).toBe("Term: Notice, Days: ~~30~~60");
  expect(locate(row!, "60")).toMatchObject([{ type: "cells", sheet: "Terms", cells: "C7" }]);
  expect(locate(row!, "Notice, Days")).toMatchObject([{ cells: "B7:C7" }]);
});
