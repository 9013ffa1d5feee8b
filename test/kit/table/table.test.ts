import { describe, expect, test } from "vitest";
import { cutBlob, failure, loadAs } from "../../support/load.js";
import * as LAYOUTS from "./layouts.js";
import { outcomeOf } from "./outcome.js";

const TABLE = "lock,depth,keeper\nTop,2.4,Ada\nMill,3.1,Grace\n";
const TEXTS = ["lock: Top, depth: 2.4, keeper: Ada", "lock: Mill, depth: 3.1, keeper: Grace"];

describe("finding the header", () => {
  test.each([
    ["Locks\n", "Locks"],
    ["Locks,,\n,,\n", "Locks"],
    ["Locks, by depth\n\n", "Locks, by depth"],
    ['"Locks; by depth"\nPrinted:,2024-03-05\n\n', "Locks; by depth\nPrinted:, 2024-03-05"],
    ["# exported by hand\n# second line\n", "# exported by hand\n# second line"],
  ])("below %j", async (top, title) => {
    const { documents, texts, warnings } = await loadAs("a.csv", top + TABLE);
    expect({ texts, warnings }).toEqual({ texts: TEXTS, warnings: [] });
    expect(documents[0]!.metadata).toMatchObject({ row_index: 0, table_title: title });
  });

  test.each([
    ["a title above two columns", "Staff\nname;city\nAda;Leeds\n", "name: Ada, city: Leeds"],
    ["an unnamed index", ",name\n0,Ada\n1,Grace\n", "column_1: 0, name: Ada"],
    ["years", "town,2023,2024\nLeeds,5,6\n", "town: Leeds, 2023: 5, 2024: 6"],
    ["numbered columns", "0,1,2\n5,6,9\n", "0: 5, 1: 6, 2: 9"],
    ["a name on two lines", '"lock\nname",n\nTop,1\n', "lock name: Top, n: 1"],
  ])("%s", async (_, content, first) => {
    const { texts, warnings } = await loadAs("a.csv", content);
    expect([texts[0], warnings]).toEqual([first, []]);
  });

  test("a header that looks like data warns, unless it was asked for", async () => {
    const content = "Top,2.4\nMill,3.1\n";
    expect((await loadAs("a.csv", content)).warnings).toMatchObject([{ code: "HEADER_GUESSED" }]);
    expect((await loadAs("a.csv", content, { csv: { header: true } })).warnings).toEqual([]);
  });

  test("a lone line warns", async () => {
    expect(await loadAs("a.csv", "a,b\n")).toMatchObject({ texts: [], warnings: [{ code: "NO_TEXT" }] });
  });
});

describe.each(Object.entries(LAYOUTS))("%s", (_, layouts) => {
  test.each(layouts)("%s", async (_, lines, first, last, count, kept) => {
    const { documents, warnings } = await loadAs("a.csv", lines.replaceAll(" / ", "\n"));
    const rows = documents.filter(({ metadata }) => "row_index" in metadata);
    const rest = documents.map(({ pageContent, metadata }) =>
      "row_index" in metadata ? metadata.table_title : pageContent,
    );
    expect([rows[0]?.pageContent, rows.at(-1)?.metadata.row_index, warnings]).toEqual([first, count - 1, []]);
    if (last) expect(rows.at(-1)?.pageContent).toBe(last);
    for (const words of Array.isArray(kept) ? kept : []) expect(rest.join("\n")).toContain(words);
  });
});

test.each([
  ["only names", "Ada,Bath\nBen,Ely\nCyril,Rye\nDi,Hove\n", "line 1 was taken for the header"],
  ["a header or a row", "boat,fee\nHeron,4\nOtter,5\n\nlock,rise\nTop,2\nMill,3\n", "line 5 was taken for data"],
  [
    "a last setting or a header",
    "Gain,4\nPoints,3\nMode,slow\n1.5,7\n2.5,3\n3.5,9\n",
    "line 3 was taken for the header",
  ],
])("a real doubt warns: %s", async (_, content, message) => {
  expect((await loadAs("a.csv", content)).warnings).toMatchObject([
    { code: "HEADER_GUESSED", message: expect.stringContaining(message) },
  ]);
});

test("where the bytes are cut changes no table", async () => {
  const content = LAYOUTS.TEXT_AROUND.map(([, lines]) => lines.replaceAll(" / ", "\n")).join("\n\n");
  const padded = `a,b\n${`${"x".repeat(400)},1\n`.repeat(90)}\n${content}`;
  expect(await outcomeOf(cutBlob("a.csv", padded, [301, 17]))).toEqual(
    await outcomeOf(cutBlob("a.csv", padded, [1e6])),
  );
});

describe("options", () => {
  test.each([
    ["by its name in one row of the header", "boat,mass\n,kg\nHeron,9\nOtter,7\n", "mass", "mass (kg): 9"],
    ["in a header that looks like data", "7,2.5\n1,3.5\n2,4.5\n3,1.5\n", "2.5", "2.5: 3.5"],
    ["without a header", "7,2.5\n1,3.5\n2,4.5\n3,1.5\n", "column_2", "column_2: 2.5"],
  ])("a column is found %s", async (_, content, name, text) => {
    expect((await loadAs("a.csv", content, { csv: { contentColumns: [name] } })).texts[0]).toBe(text);
  });

  test.each([
    [false, "column_1: Top, column_2: 2.4"],
    [["lock", "depth"], "lock: Top, depth: 2.4"],
  ])("header: %j", async (header, text) => {
    expect((await loadAs("a.csv", "Top,2.4\n", { csv: { header } })).texts).toEqual([text]);
  });

  test("content columns come in the order given", async () => {
    const { texts } = await loadAs("a.csv", TABLE, { csv: { contentColumns: ["keeper", "lock"] } });
    expect(texts[0]).toBe("keeper: Ada, lock: Top");
  });

  test("metadata columns leave the text, and stay below our own keys", async () => {
    const csv = { metadataColumns: ["source", "row_index", "__proto__"] };
    const { documents, texts } = await loadAs("a.csv", "text,source,row_index,__proto__\nhi,web,x,p\n", { csv });
    expect(texts).toEqual(["text: hi"]);
    expect(JSON.stringify(documents[0]!.metadata)).toContain(
      '"row_index":0,"original_source":"web","original_row_index":"x","__proto__":"p"',
    );
  });

  test("a row without content warns, and keeps its number", async () => {
    const { documents, warnings } = await loadAs("a.csv", "a,b\n,x\ny,z\n", { csv: { contentColumns: ["a"] } });
    expect(documents).toMatchObject([{ metadata: { row_index: 1 } }]);
    expect(warnings).toMatchObject([{ code: "NO_TEXT", message: expect.stringContaining("line 2") }]);
  });

  test("an unknown column is refused with those that there are", async () => {
    const error = await failure(loadAs("a.csv", TABLE, { csv: { contentColumns: ["Lock"] } }));
    expect(error).toMatchObject({ code: "INVALID_OPTION", message: expect.stringContaining("lock, depth, keeper") });
  });
});
