import fc from "fast-check";
import { format } from "numfmt";
import { describe, expect, test } from "vitest";
import type { LoadOptions } from "../../../src/index.js";
import { numberFormat } from "../../../src/kit/sheet/number-format.js";
import { chart, related, sheetXml, xlsxParts, xml, zip } from "../../kit/office/build.js";
import { failure, loadAs } from "../../support/load.js";

type Cells = (string | number)[];

function sheet(rows: Cells[], merges: string[] = []) {
  const cell = (value: string | number, place: string) =>
    value === ""
      ? ""
      : typeof value === "number"
        ? `<c r="${place}"><v>${value}</v></c>`
        : `<c r="${place}" t="inlineStr"><is><t>${value}</t></is></c>`;
  const lines = rows.map(
    (cells, at) =>
      `<row r="${at + 1}">${cells.map((value, column) => cell(value, `${"ABCDEFGH"[column]}${at + 1}`)).join("")}</row>`,
  );
  return `<sheetData>${lines.join("")}</sheetData><mergeCells>${merges.map((ref) => `<mergeCell ref="${ref}"/>`).join("")}</mergeCells>`;
}
const read = (content: string, options?: LoadOptions) => loadAs("a.xlsx", zip(xlsxParts({ One: content })), options);

describe("values as the sheet shows them", () => {
  async function show(cell: string, format: string | number, workbook = "") {
    const strings = "<si><r><t>東</t></r><r><t>京</t></r><rPh><t>トウキョウ</t></rPh></si>";
    const parts = xlsxParts(
      { One: `<sheetData><row><c s="1" ${cell}</c></row></sheetData>` },
      { formats: [format], workbook, strings },
    );
    return (await loadAs("a.xlsx", zip(parts), { xlsx: { header: ["v"] } })).texts[0]?.slice(3);
  }

  test.each([
    ["45352", 14, "2024-03-01"],
    ["45352.75", 22, "2024-03-01 18:00"],
    ["45352", "dd.mm.yyyy", "01.03.2024"],
    ["1.5", 46, "36:00:00"],
    ["0.125", 10, "12.50%"],
    ["-1234.5", '"$"#,##0.00_);("$"#,##0.00)', "($1,234.50)"],
    ["1234.5", "#,##0.00 [$€-407]", "1,234.50 €"],
    ["42", "00000", "00042"],
    ["0.30000000000000004", 0, "0.3"],
    ["1.2345678901234E+17", 0, "123456789012340000"],
    ["12345678901234567890", 0, "12345678901234567890"],
    ["12345678901234567890", 1, "12345678901234567890"],
    ["7", "[[broken", "7"],
  ])("%s in the format %s", async (value, format, expected) =>
    expect(await show(`><v>${value}</v>`, format)).toBe(expected),
  );

  test.each([
    ['t="b"><v>1</v>', 0, "TRUE"],
    ['t="e"><f>1/0</f><v>#DIV/0!</v>', 0, "#DIV/0!"],
    ['t="str"><f>A2</f><v>a_x000D_\nb &amp; c</v>', 0, "a\nb & c"],
    ['t="s"><v>0</v>', 0, "東京"],
    ['t="s"><v>0</v>', '"To "@', "To 東京"],
    ['t="d"><v>2024-03-01T00:00:00</v>', "d mmm yyyy", "1 Mar 2024"],
  ])("%s", async (cell, format, expected) => expect(await show(cell, format)).toBe(expected));

  test("the short cut for fixed decimals agrees with the library", () => {
    const patterns = fc.constantFrom("0", "0.00", "#,##0", "#,##0.000");
    fc.assert(
      fc.property(patterns, fc.integer(), fc.nat(4), (pattern, digits, places) => {
        const value = digits / 10 ** places;
        expect(numberFormat(pattern, false)(String(value))).toBe(format(pattern, value));
      }),
      { numRuns: 500 },
    );
  });

  test("the 1904 epoch moves dates, not durations", async () => {
    const epoch = '<workbookPr date1904="1"/>';
    expect([await show("><v>43890</v>", 14, epoch), await show("><v>1.5</v>", 46, epoch)]).toEqual([
      "2024-03-01",
      "36:00:00",
    ]);
  });

  test("a formula without a result gives a warning", async () => {
    const { warnings } = await read(
      '<sheetData><row r="1"><c r="A1"><v>1</v></c></row><row r="2"><c r="B2"><f>A1</f><v></v></c></row></sheetData>',
    );
    expect(warnings).toMatchObject([{ code: "NO_CACHED_VALUE", message: expect.stringContaining("B2") }]);
  });
});

describe("tables", () => {
  const titled = [["Tolls"], [], ["name", "age", "town"], ["Ada", 36, "Bath"], ["Ben", "", "Ely"], ["Cy", 9, "Rye"]];

  test("a sheet gives what the same CSV file gives", async () => {
    const pick = ({ documents }: Awaited<ReturnType<typeof read>>) =>
      documents.map(({ pageContent, metadata }) => [pageContent, metadata.row_index, metadata.table_title]);
    const fromSheet = pick(await read(sheet(titled, ["A1:C1"])));
    expect(fromSheet[0]).toEqual(["name: Ada, age: 36, town: Bath", 0, "Tolls"]);
    expect(fromSheet).toEqual(pick(await loadAs("a.csv", titled.map((row) => row.join(",")).join("\n"))));
  });

  test("a sheet as one document", async () => {
    const rows = [
      ["", "a|b", "c"],
      ["", "x\ny", 1],
    ];
    expect((await read(sheet(rows), { xlsx: { split: "sheet" } })).texts).toEqual([
      "## One\n\n| a\\|b | c |\n| --- | --- |\n| x<br>y | 1 |",
    ]);
    expect((await read(sheet(rows), { xlsx: { split: "sheet", format: "text" } })).texts).toEqual([
      "One\n\na|b\tc\nx y\t1",
    ]);
  });

  test("merged cells carry across, and a header of two rows is joined", async () => {
    const rows = [
      ["Reach", "Q1"],
      ["", "Jan", "Feb"],
      ["Upper", 1, 2],
      ["", 3],
    ];
    expect((await read(sheet(rows, ["A3:A4", "B4:C4", "A1:A2", "B1:C1"]))).texts).toEqual([
      "Reach: Upper, Q1 Jan: 1, Q1 Feb: 2",
      "Reach: Upper, Q1 Jan: 3, Q1 Feb: 3",
    ]);
  });

  test("a header of two rows with every column in a group", async () => {
    const rows = [
      ["Who", "", "Paid"],
      ["first", "last", "net", "tax"],
      ["Ada", "Quill", 5, 1],
    ];
    expect((await read(sheet(rows, ["A1:B1", "C1:D1"]))).texts).toEqual([
      "Who first: Ada, Who last: Quill, Paid net: 5, Paid tax: 1",
    ]);
  });

  test("a row of data under a merged header stays data", async () => {
    const rows = [
      ["Name", "", "Town"],
      ["Ada", "Quill", "Bath"],
      ["Ben", "Reed", "Ely"],
    ];
    expect((await read(sheet(rows, ["A1:B1"]))).texts).toHaveLength(2);
  });

  test.each([2, 49, 52, 3000])("a second table, after %i rows, has its own title and header", async (count) => {
    const first = Array.from({ length: count }, (_, at) => ["Ada", at]);
    const { documents } = await read(
      sheet([["name", "age"], ...first, [], ["Boats"], ["boat", "length"], ["Kestrel", 18]]),
    );
    expect(documents).toHaveLength(count + 1);
    expect(documents.at(-1)).toMatchObject({
      pageContent: "boat: Kestrel, length: 18",
      metadata: { row_index: count, table_title: "Boats", sheet_name: "One" },
    });
  });

  test("a gap or a group's heading starts no table", async () => {
    const rows = [
      ["name", "age", "rank"],
      ["Ada", 1, 1],
      [],
      ["Ben", 2, 2],
      [],
      ["Juniors", "under ten"],
      ["Cy", 3, 3],
    ];
    expect((await read(sheet(rows))).texts.at(-1)).toBe("name: Cy, age: 3, rank: 3");
  });

  test("cells beside a table do not hide its header", async () => {
    const rows = [["a", "b"], [1, 2], ...Array.from({ length: 4 }, () => [3, 4, "", "x", "y", "z"])];
    expect((await read(sheet(rows))).texts[0]).toBe("a: 1, b: 2");
  });

  test("columns by name", async () => {
    const { documents } = await read(sheet(titled), { xlsx: { contentColumns: ["name"], metadataColumns: ["town"] } });
    expect(documents[0]).toMatchObject({ pageContent: "name: Ada", metadata: { town: "Bath" } });
    expect((await failure(read(sheet(titled), { xlsx: { contentColumns: ["x"] } }))).message).toContain(
      'the sheet "One" has no column "x"',
    );
    expect((await failure(() => read("", { xlsx: { split: "sheet", contentColumns: ["x"] } }))).code).toBe(
      "INVALID_OPTION",
    );
  });
});

test("text boxes, charts and comments are one more document", async () => {
  const parts = {
    ...xlsxParts({
      One: sheet([
        ["a", "b"],
        [1, 2],
      ]),
    }),
    "xl/_rels/sheet0.xml.rels": related({ d: "drawing drawing.xml", c: "comments comments.xml" }),
    "xl/drawing.xml": xml(
      "xdr:wsDr",
      '<xdr:txBody><a:p><a:r><a:t>Draft</a:t></a:r></a:p></xdr:txBody><c:chart r:id="c"/>',
    ),
    "xl/_rels/drawing.xml.rels": related({ c: "chart chart.xml" }),
    "xl/chart.xml": chart("Boats"),
    "xl/comments.xml": sheetXml(
      "comments",
      '<authors><author>Ben</author></authors><comment ref="B2" authorId="0"><text><t>Ben:\nSure?</t></text></comment>',
    ),
  };
  expect((await loadAs("a.xlsm", zip(parts))).texts).toEqual([
    "a: 1, b: 2",
    "## One\n\nDraft\n\nLine chart: Boats\n\nComment on B2 by Ben: Sure?",
  ]);
});

describe("size", () => {
  test("one cell at the far corner is one document", async () => {
    const far =
      '<dimension ref="A1:XFD1048576"/><sheetData><row r="1000000"><c r="XFD1000000" t="str"><v>far</v></c></row></sheetData>';
    expect((await read(far)).texts).toEqual(["far"]);
    expect((await read(far, { xlsx: { split: "sheet" } })).texts).toEqual(["## One\n\nfar"]);
  });

  test("merges past the limit are refused", async () => {
    const rows = Array.from({ length: 400 }, (_, at) => ["x", at]);
    expect((await failure(read(sheet(rows, ["B1:XFD1048576"])))).message).toContain("maxTableCells");
  });

  test("a sheet is charged once, though it is read twice", async () => {
    const parts = xlsxParts({ One: sheet(Array.from({ length: 500 }, (_, at) => ["x", at])) });
    const size = Object.values(parts).reduce((sum, part) => sum + part.length, 0);
    expect((await loadAs("a.xlsx", zip(parts), { limits: { maxExpandedBytes: size } })).texts).toHaveLength(500);
    expect((await failure(loadAs("a.xlsx", zip(parts), { limits: { maxExpandedBytes: size - 1 } }))).code).toBe(
      "LIMIT_EXCEEDED",
    );
  });
});

test("names with a prefix, as some libraries write them", async () => {
  const parts = xlsxParts({
    One: sheet(
      [
        ["a", "b"],
        [1, 2],
        ["", 3],
      ],
      ["A2:A3"],
    ),
  });
  for (const name of ["xl/sheet0.xml", "xl/workbook.xml"])
    parts[name] = (parts[name] as string).replace(/<(\/?)/g, "<$1x:").replace("xmlns=", "xmlns:x=");
  expect((await loadAs("a.xlsx", zip(parts))).texts).toEqual(["a: 1, b: 2", "a: 1, b: 3"]);
});

test("raised digits in a cell stay apart from the figure before them", async () => {
  const run = (text: string, script = "baseline") => `<r><rPr><vertAlign val="${script}"/></rPr><t>${text}</t></r>`;
  const cells = [
    run("1,250") + run("2", "superscript"),
    run("1") + run("st", "superscript"),
    run("CO") + run("2", "subscript"),
  ];
  const row = cells.map((runs, at) => `<c r="${"ABC"[at]}1" t="inlineStr"><is>${runs}</is></c>`).join("");
  const { texts } = await read(`<sheetData><row r="1">${row}</row></sheetData>`, { xlsx: { header: ["a", "b", "c"] } });
  expect(texts).toEqual(["a: 1,250², b: 1st, c: CO2"]);
});
