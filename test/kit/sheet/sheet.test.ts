import { describe, expect, test } from "vitest";
import { type LoadOptions, locate } from "../../../src/index.js";
import { loadAs } from "../../support/load.js";
import { odfParts, related, sheetXml, xlsxParts, zip } from "../office/build.js";

interface Extras {
  hiddenRow?: number;
  hiddenColumn?: number;
  frozen?: number;
  filter?: string;
  tables?: string[];
  hasHeader?: boolean;
}

const gridOf = (lines: string) => lines.split(" / ").map((line) => line.split("|"));

function xlsx(lines: string, { hiddenRow, hiddenColumn, frozen, filter, tables = [], hasHeader = true }: Extras) {
  const cell = (text: string, column: number, row: number) =>
    text && `<c r="${"ABCDEFGHIJ"[column]}${row}" t="inlineStr"><is><t>${text}</t></is></c>`;
  const rows = gridOf(lines).map(
    (cells, at) =>
      `<row r="${at + 1}"${at + 1 === hiddenRow ? ' hidden="1"' : ""}>${cells.map((text, column) => cell(text, column, at + 1)).join("")}</row>`,
  );
  const content = [
    frozen && `<sheetViews><sheetView><pane ySplit="${frozen}" state="frozen"/></sheetView></sheetViews>`,
    hiddenColumn && `<cols><col min="${hiddenColumn}" max="${hiddenColumn}" hidden="1"/></cols>`,
    `<sheetData>${rows.join("")}</sheetData>`,
    filter && `<autoFilter ref="${filter}"/>`,
  ];
  const table = (ref: string) =>
    sheetXml("table", "").replace("<table", `<table ref="${ref}" headerRowCount="${+hasHeader}"`);
  return zip({
    ...xlsxParts({ One: content.filter(Boolean).join("") }),
    "xl/_rels/sheet0.xml.rels": related(Object.fromEntries(tables.map((_, at) => [`t${at}`, `table table${at}.xml`]))),
    ...Object.fromEntries(tables.map((ref, at) => [`xl/table${at}.xml`, table(ref)])),
  });
}

function ods(lines: string, { hiddenRow, hiddenColumn, frozen, filter, tables = [], hasHeader = true }: Extras) {
  const hide = (isHidden: boolean) => (isHidden ? ' table:visibility="collapse"' : "");
  const columns = [1, 2, 3].map((column) => `<table:table-column${hide(column === hiddenColumn)}/>`);
  const rows = gridOf(lines).map(
    (cells, at) =>
      `<table:table-row${hide(at + 1 === hiddenRow)}>${cells.map((text) => `<table:table-cell><text:p>${text}</text:p></table:table-cell>`).join("")}</table:table-row>`,
  );
  const range = (name: string, ref: string) =>
    `<table:database-range table:name="${name}" table:target-range-address="One.${ref.replace(":", ":One.")}" table:display-filter-buttons="true" table:contains-header="${hasHeader}"/>`;
  const ranges = [...tables.map((ref) => range("Boats", ref)), filter ? range("__Anonymous_Sheet_DB__0", filter) : ""];
  const item = (name: string, value: number) =>
    `<config:config-item config:name="${name}">${value}</config:config-item>`;
  const view = `<config:config-item-map-entry config:name="One">${item("VerticalSplitMode", 2)}${item("VerticalSplitPosition", frozen ?? 0)}</config:config-item-map-entry>`;
  return zip({
    ...odfParts(
      "spreadsheet",
      `<table:table table:name="One">${columns.join("")}${rows.join("")}</table:table>${ranges.join("")}`,
    ),
    "settings.xml": `<settings><config:config-item-map-named config:name="Tables">${view}</config:config-item-map-named></settings>`,
  });
}

describe.each([
  ["xlsx", xlsx],
  ["ods", ods],
] as const)("%s", (kind, build) => {
  const read = (lines: string, extras: Extras = {}, own: LoadOptions["xlsx"] = {}, options: LoadOptions = {}) =>
    loadAs(`a.${kind}`, build(lines, extras), { [kind]: own, ...options });

  test.each<[string, string, string[], Extras?]>([
    [
      "no header",
      "Top|2.4 / Mill|3.1 / Weir|1.7 / End|2.0",
      ["Top, column_2: 2.4", "Mill, column_2: 3.1", "Weir, column_2: 1.7", "End, column_2: 2.0"].map(
        (text) => `column_1: ${text}`,
      ),
    ],
    [
      "a form",
      "Name|Top lock / Built|1794 / Keeper|Ada Quill / Opened|2026-03-01",
      ["Name: Top lock\nBuilt: 1794\nKeeper: Ada Quill\nOpened: 2026-03-01"],
    ],
    [
      "a form in two columns",
      "Permit /  / Boat:|Heron||Owner:|Ada / Length:|12||Berth:|4",
      ["Permit\n\nBoat: Heron, Owner: Ada\nLength: 12, Berth: 4"],
    ],
    [
      "notes",
      "About this file /  / The tolls are those of last year. / Ask Ada about the rest.",
      ["About this file\n\nThe tolls are those of last year.\nAsk Ada about the rest."],
    ],
    ["one column under its name", "Boat / Heron / Otter", ["Boat: Heron", "Boat: Otter"]],
    [
      "an invoice",
      "INVOICE / Number|2026-17 / Customer|Ada Quill /  / Item|Count|Price|Amount / Rope|2|4.00|8.00 / Pin|3|1.00|3.00 / ||Total|11.00 /  / Please pay within thirty days.",
      [
        "INVOICE\nNumber: 2026-17\nCustomer: Ada Quill",
        "Item: Rope, Count: 2, Price: 4.00, Amount: 8.00",
        "Item: Pin, Count: 3, Price: 1.00, Amount: 3.00",
        "Total: 11.00\n\nPlease pay within thirty days.",
      ],
    ],
    [
      "tables side by side",
      "Boat|Fee||Lock|Rise / Heron|4||Top|2.4 / Otter|5||Mill|3.1",
      ["Boat: Heron, Fee: 4", "Boat: Otter, Fee: 5", "Lock: Top, Rise: 2.4", "Lock: Mill, Rise: 3.1"],
    ],
    [
      "a table beside two others",
      "Boat|Fee / Heron|4||Lock|Rise / |||Top|2.4 / Name|Age||Mill|3.1 / Ada|36",
      ["Boat: Heron, Fee: 4", "Name: Ada, Age: 36", "Lock: Top, Rise: 2.4", "Lock: Mill, Rise: 3.1"],
    ],
    [
      "a wide table below two",
      "Boat|Fee||Lock|Rise / Heron|4||Top|2.4 /  / Name|Age|Town|Year / Ada|36|Bath|2020",
      ["Boat: Heron, Fee: 4", "Lock: Top, Rise: 2.4", "Name: Ada, Age: 36, Town: Bath, Year: 2020"],
    ],
    [
      "an empty column for looks",
      "Lock|Up||Down|Sum / Top|1||2|3 / Mill|4||5|9",
      ["Lock: Top, Up: 1, Down: 2, Sum: 3", "Lock: Mill, Up: 4, Down: 5, Sum: 9"],
    ],
    ["a name above nothing", "Boat|Remarks|Fee / Heron||4", ["Boat: Heron, Fee: 4", "Empty columns: Remarks"]],
    ["a filter", "Kept|by Ada / Heron|Otter / red|blue", ["Heron: red, Otter: blue"], { filter: "A2:B3" }],
    ["frozen rows", "Kept|by Ada / Heron|Otter / red|blue", ["Heron: red, Otter: blue"], { frozen: 2 }],
    [
      "a frozen row of data",
      "Boat|Fee / All|9 / Heron|4 / Otter|5",
      ["Boat: All, Fee: 9", "Boat: Heron, Fee: 4", "Boat: Otter, Fee: 5"],
      { frozen: 2 },
    ],
    [
      "a declared header of numbers",
      "7|2.5 / 1|3.5 / 2|4.5",
      ["7: 1, 2.5: 3.5", "7: 2, 2.5: 4.5"],
      { tables: ["A1:B3"] },
    ],
    [
      "a declared table without a header",
      "Ada|Bath / Ben|Ely",
      ["column_1: Ada, column_2: Bath", "column_1: Ben, column_2: Ely"],
      { tables: ["A1:B2"], hasHeader: false },
    ],
    [
      "declared tables that touch",
      "a|b|c|d / e|f|g|h / i|j / k|l",
      ["a: e, b: f", "i: k, j: l", "c: g, d: h"],
      { tables: ["A1:B2", "C1:D2", "A3:B4"] },
    ],
  ])("%s", async (_, lines, texts, extras) => {
    const result = await read(lines, extras);
    expect({ texts: result.texts, warnings: result.warnings }).toEqual({ texts, warnings: [] });
  });

  test("a real doubt warns", async () => {
    const { warnings } = await read("Ada|Bath / Ben|Ely / Cyril|Rye / Di|Hove");
    expect(warnings).toMatchObject([
      { code: "HEADER_GUESSED", message: expect.stringContaining('row 1 of the sheet "One"') },
    ]);
  });

  const FEES = "Boat|Cost|Fee / Heron|1|4 / Otter|2|5 / Tern|3|6";
  const hidden = { hiddenRow: 3, hiddenColumn: 2 };

  test("hidden rows are marked, and hidden columns warn", async () => {
    const { documents, warnings } = await read(FEES, hidden);
    expect(documents.map(({ metadata }) => metadata.hidden)).toEqual([undefined, true, undefined]);
    expect(warnings).toMatchObject([
      { code: "HIDDEN_CELLS", message: expect.stringContaining("1 hidden column (B).") },
    ]);
    expect((await read(FEES, hidden, { split: "sheet" })).warnings[0]?.message).toContain("and 1 hidden row");
  });

  test("skipHidden leaves out both", async () => {
    expect(await read(FEES, hidden, { skipHidden: true })).toMatchObject({
      texts: ["Boat: Heron, Fee: 4", "Boat: Tern, Fee: 6"],
      warnings: [],
    });
    expect((await read(FEES, hidden, { skipHidden: true, split: "sheet", format: "text" })).texts).toEqual([
      "One\n\nBoat\tFee\nHeron\t4\nTern\t6",
    ]);
  });

  test("a sheet as one document has its tables and text in order, each with its cells", async () => {
    const lines = "Tolls /  / Boat|Fee||Lock|Rise / Heron|4||Top|2.4 / Otter|5||Mill|3.1 /  / Source: the toll book";
    const [document] = (await read(lines, {}, { split: "sheet", format: "text" }, { structure: true })).documents;
    expect(document!.pageContent).toBe(
      "One\n\nTolls\n\nBoat\tFee\nHeron\t4\nOtter\t5\n\nSource: the toll book\n\nLock\tRise\nTop\t2.4\nMill\t3.1",
    );
    expect(["Mill", "toll book"].flatMap((quote) => locate(document!, quote))).toMatchObject([
      { cells: "D5" },
      { cells: "A7" },
    ]);
  });
});

test("a title over a header with no rows is kept as it stands", async () => {
  const { texts } = await loadAs("a.xlsx", xlsx("Tolls in 2024 / reach|day|licence", {}));
  expect(texts).toEqual(["Tolls in 2024\nreach, day, licence"]);
});
