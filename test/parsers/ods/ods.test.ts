import { expect, test } from "vitest";
import { cell, header, p, row } from "../../kit/odf/build.js";
import { odfParts, zip } from "../../kit/office/build.js";
import { failure, loadAs } from "../../support/load.js";

const book = (rows: string, styles?: string) =>
  zip(odfParts("spreadsheet", `<table:table table:name="One">${rows}</table:table>`, styles));

test("repeats of nothing cost nothing, and repeats of values are given", async () => {
  const empty = row(cell("", 'table:number-columns-repeated="16384"'), 1_000_000);
  const { texts } = await loadAs(
    "a.ods",
    book(header + row(cell("7", 'table:number-columns-repeated="2"'), 2) + empty),
  );
  expect(texts).toEqual(["a: 7, b: 7", "a: 7, b: 7"]);
});

test("repeats past the limit are refused", async () => {
  const error = await failure(
    loadAs("a.ods", book(row(cell("x", 'table:number-columns-repeated="16384"'), 1_000_000))),
  );
  expect(error).toMatchObject({ code: "LIMIT_EXCEEDED", message: expect.stringContaining("maxTableCells") });
});

test("a long id keeps its digits, a bare value is shown, and a comment is no value", async () => {
  const comment = `<office:annotation><dc:creator>Ben</dc:creator>${p("Sure?")}</office:annotation>`;
  const cells = `${cell("1.23E+17", 'office:value="1.23456789012345E+017"')}<table:table-cell office:value="2.5">${comment}</table:table-cell>`;
  expect((await loadAs("a.ods", book(header + row(cells)))).texts).toEqual([
    "a: 123456789012345000, b: 2.5",
    "## One\n\nComment on B2 by Ben: Sure?",
  ]);
});

test("a column that is too narrow still gives its values", async () => {
  const cells = cell("###", 'office:date-value="2024-03-01"') + cell("###", 'office:value="1200.5"');
  expect((await loadAs("a.ods", book(header + row(cells)))).texts).toEqual(["a: 2024-03-01, b: 1200.5"]);
});

test("rows stay with their sheets across the pieces of a large file", async () => {
  const table = (name: string) =>
    `<table:table table:name="${name}">${header}${row(cell(name) + cell("1")).repeat(1500)}</table:table>`;
  const bytes = zip(odfParts("spreadsheet", ["x", "y", "z"].map(table).join("")));
  const { documents } = await loadAs("a.ods", bytes, { ods: { sheets: ["x", "z"] } });
  expect(documents).toHaveLength(3000);
  expect(documents.filter(({ pageContent, metadata }) => pageContent !== `a: ${metadata.sheet_name}, b: 1`)).toEqual(
    [],
  );
});
