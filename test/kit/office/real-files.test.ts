import { describe, expect, test } from "vitest";
import { failure, load } from "../../support/load.js";
import { fixture } from "./build.js";

// LibreOffice saved each of these in several formats, which must read alike.

const TABLE = "| Reach | Lock | Rise |\n| --- | --- | --- |\n| Upper | Mill \\| Weir | 2.4 |\n| Upper | Abbey | 1.9 |";

test.each(["docx", "odt", "doc", "rtf", "fodt"])("a report as %s", async (extension) => {
  const { documents, texts, warnings } = await load(fixture(`report.${extension}`));
  expect(documents).toMatchObject([{ metadata: { title: "Canal report", author: "Ada Quill" } }]);
  expect(texts[0]?.split("\n\n")).toEqual([
    "Waterways Trust",
    "# 1 Locks",
    "The gates were fully repaired.[^1] See [the map](https://example.com/map).[^i]",
    "## 1.1 Steps",
    "1. Close the gates\n   - (a) Top first\n2. Open the paddles",
    "Wait.[^comment-1]",
    "Mind the cill",
    "3. Sail on",
    TABLE,
    "For the board only",
    "[^1]: In oak.",
    "[^i]: Drawn in 1794.",
    expect.stringMatching(/^\[\^comment-1\]: Ben \(2024-03-02T09:30:00Z?\): How long\?$/),
  ]);
  expect(warnings).toEqual([]);
});

const NESTED = "| Site | Depth | Depth |\n| --- | --- | --- |\n| Mill | 1.2 | low; 0.9<br>high; 1.6 |";

test.each([
  ["docx", [NESTED]],
  ["doc", [NESTED]],
  // LibreOffice leaves the last row without its end, which would say how wide its cells are.
  ["rtf", [NESTED.replace("Depth | Depth |", "Depth |  |")]],
])("a survey as %s", async (extension, tables) => {
  const { texts } = await load(fixture(`survey.${extension}`), { emphasis: true });
  expect(texts[0]?.split("\n\n")).toEqual([
    "Toll ~~30~~ **25** € for 10⁶ litres",
    "Шлюз, 水門, Łódź, 𝒜",
    "- Gates\n  - Oak\n- Paddles",
    ...tables,
    "End",
  ]);
});

test.each(["pptx", "odp", "ppt", "fodp"])("a deck as %s", async (extension) => {
  const { documents, texts } = await load(fixture(`deck.${extension}`));
  expect(documents.map(({ metadata }) => metadata.slide_number)).toEqual([1, 2]);
  expect(texts).toEqual([
    "# Canal plan\n\nDeep in a group\n\nBeside it\n\nOuter member\n\nLower words\n\n## Notes\n\nSpeak slowly.",
    TABLE,
  ]);
});

describe.each(["xlsx", "ods", "xls", "fods"])("a workbook as %s", (extension) => {
  const book = fixture(`book.${extension}`);
  const kind = extension.endsWith("ods") ? "ods" : "xlsx";

  test("rows", async () => {
    const { documents, texts, warnings } = await load(book);
    expect(texts).toEqual([
      "reach: Zürich, day: 01.03.2024, share: 12.5%, code: 00042, licence: 123456789012345, double: 84",
      "reach: Zürich, day: 02.03.2024, share: 50.0%, code: 00007, licence: 5, double: 14",
    ]);
    expect(documents[1]?.metadata).toMatchObject({ sheet_name: "Tolls", row_index: 1, table_title: "Tolls in 2024" });
    expect(warnings).toMatchObject([
      { code: "HIDDEN_SHEET", message: expect.stringContaining(`${kind}.hiddenSheets`) },
    ]);
  });

  test("a hidden sheet, by option or by name", async () => {
    expect((await load(book, { [kind]: { hiddenSheets: true } })).texts.at(-1)).toBe("idea: tunnel, cost: 900");
    expect((await load(book, { [kind]: { sheets: ["Drafts"], split: "sheet" } })).texts).toEqual([
      "## Drafts\n\n| idea | cost |\n| --- | --- |\n| tunnel | 900 |",
    ]);
  });

  test("a sheet that is not there", async () => {
    expect((await failure(load(book, { [kind]: { sheets: ["Tols"] } }))).message).toContain(
      "Its sheets are: Tolls, Drafts.",
    );
  });
});
