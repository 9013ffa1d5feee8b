import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { loadAs } from "../../support/load.js";
import { cells, ENGINES, field, grid, lines, makePdf, PROSE, rule, text } from "./make-pdf.js";

const SENTENCE = PROSE.join(" ");
const ROWS = [
  ["Lock", "Rise", "Built"],
  ["Caen Hill", "72.2", "1810"],
  ["Foxton", "22.9", "1814"],
  ["Bingley", "18.0", "1774"],
];
const TABLE = [
  "| Lock | Rise | Built |",
  "| --- | --- | --- |",
  ...ROWS.slice(1).map((row) => `| ${row.join(" | ")} |`),
].join("\n");
const LEFT = [
  "Water enters the chamber through two",
  "culverts that run behind the walls and",
  "come out below the surface, where the",
];
const RIGHT = [
  "stream does no harm to a boat that is",
  "tied up there, however fast it may run",
  "while the paddles are fully raised.",
];
const body = (y: number) => lines(50, y, PROSE);

const CASES: [name: string, content: string, expected: string][] = [
  ["wrapped lines make a paragraph", body(200) + body(260), `${SENTENCE}\n\n${SENTENCE}`],
  [
    "a word drawn in pieces stays whole",
    text(50, 200, "sl") + text(57.22, 200, "uice") + text(80, 200, "gate"),
    "sluice gate",
  ],
  ["letters set wide stay a word", text(50, 200, "UPPER GATE", { spacing: 2.5 }), "UPPER GATE"],
  [
    "a word that a listing spreads over its grid stays whole",
    text(50, 200, "return") + text(82, 200, "list", { spacing: 1.8 }) + text(106, 200, "unchanged"),
    "return list unchanged",
  ],
  [
    "an underscore that is drawn as a rule joins its word",
    `0.4 w ${text(50, 200, "size")}${rule(68.4, 199.8, 71.7, 199.8)}${text(72, 200, "t here")}`,
    "size_t here",
  ],
  [
    "wide spaces after sentences do not break a paragraph",
    text(20, 188, "Closures", { font: "mono" }) +
      text(50, 200, "The lock was closed for repairs in May.") +
      text(231, 200, "Boats had to wait.") +
      text(319, 200, "Few") +
      text(50, 212, "Canal Trust boats did so.") +
      text(169, 212, "Most of them went round by the river to") +
      text(50, 224, "Reading."),
    "Closures\n\nThe lock was closed for repairs in May. Boats had to wait. Few Canal Trust boats did so. Most of them went round by the river to Reading.",
  ],
  ["ligatures are expanded", text(50, 200, "Arst Bood", { font: "special" }), "first flood"],
  [
    "an accent joins its letter",
    text(50, 200, "fC", { font: "special" }) + text(52, 200, "ur", { font: "special" }),
    "für",
  ],
  [
    "an overprinted copy is dropped",
    text(50, 200, "Mind the cill") + text(50.3, 200, "Mind the cill"),
    "Mind the cill",
  ],
  ["an exponent does not change its number", text(50, 200, "10") + text(61.2, 196, "3", { size: 7 }), "10³"],
  [
    "Japanese gets no spaces",
    lines(50, 200, ["運河の水門は朝に開かれて船が順番に通", "ります。"], { font: "japanese", spacing: 2 }),
    "運河の水門は朝に開かれて船が順番に通ります。",
  ],
  [
    "vertical writing is read from the right",
    text(300, 200, "運河の水門は朝に開かれて船が順番に", { font: "vertical" }) +
      text(286, 200, "通ります。", { font: "vertical" }),
    "運河の水門は朝に開かれて船が順番に通ります。",
  ],
  [
    "Hebrew is in logical order, with its number",
    text(100, 200, "DBCE", { font: "mapped" }) + text(124, 200, "2024") + text(150, 200, "DCBA", { font: "mapped" }),
    "שלום 2024 עולם",
  ],
  ["the lam-alef ligature keeps its order", text(100, 200, "HGF", { font: "mapped" }), "سلام"],
  [
    "a line-end hyphen is mended unless it belongs to the word",
    lines(50, 200, [
      "The keeper of the lock in the valley keeps a care-",
      "ful log of each boat and of every trusty and well-",
      "known skipper who comes from the far Anglo-",
      "Welsh border.",
    ]),
    "The keeper of the lock in the valley keeps a careful log of each boat and of every trusty and well-known skipper who comes from the far Anglo-Welsh border.",
  ],
  [
    "an address keeps its lines",
    lines(50, 200, ["Lock House", "Canal Road", "Devizes"]),
    "Lock House\nCanal Road\nDevizes",
  ],
  [
    "headings by size, weight and number",
    text(50, 180, "Locks", { size: 20 }) +
      body(210) +
      text(50, 270, "Paddles", { font: "bold" }) +
      body(290) +
      text(50, 350, "2.1.3 Gearing", { font: "bold" }) +
      body(370),
    `# Locks\n\n${SENTENCE}\n\n## Paddles\n\n${SENTENCE}\n\n### 2.1.3 Gearing\n\n${SENTENCE}`,
  ],
  [
    "a bold caption is no heading",
    text(50, 200, "Figure 2: A gate", { font: "bold" }) + body(230),
    `Figure 2: A gate\n\n${SENTENCE}`,
  ],
  [
    "lists, nested and numbered",
    cells([50, 65], 200, [["•", "Gates"]]) +
      cells([70, 85], 212, [["•", "Mitre"]]) +
      cells([50, 70], 240, [
        ["1.", "Close up"],
        ["2.", "Fill"],
        ["3.", "Open"],
      ]),
    "- Gates\n  - Mitre\n1. Close up\n2. Fill\n3. Open",
  ],
  [
    "code keeps its indentation",
    body(200) + body(250) + lines(50, 310, ["if (level) {", "  open();", "}"], { font: "mono" }),
    `${SENTENCE}\n\n${SENTENCE}\n\n\`\`\`\nif (level) {\n  open();\n}\n\`\`\``,
  ],
  ["columns, drawn last first", lines(300, 200, RIGHT) + lines(50, 200, LEFT), [...LEFT, ...RIGHT].join(" ")],
  [
    "columns, drawn line by line across the page",
    LEFT.map((line, at) => text(50, 200 + at * 12, line) + text(300, 200 + at * 12, RIGHT[at]!)).join(""),
    [...LEFT, ...RIGHT].join(" "),
  ],
  [
    "a footnote does not cut a sentence",
    lines(50, 600, LEFT) + text(50, 650, "1 Older locks have gate paddles only.", { size: 7 }) + lines(300, 600, RIGHT),
    `${[...LEFT, ...RIGHT].join(" ")}\n\n1 Older locks have gate paddles only.`,
  ],
  [
    "a table with a grid",
    grid([45, 145, 245, 345], [186, 206, 226, 246, 266]) + cells([50, 150, 250], 200, ROWS),
    TABLE,
  ],
  [
    "a table with ruled columns only",
    grid([45, 145, 245, 345], [186, 206, 266]) + cells([50, 150, 250], 200, ROWS),
    TABLE,
  ],
  [
    "a table with level rules only",
    [186, 206, 266].map((y) => rule(45, y, 345, y)).join("") + cells([50, 150, 250], 200, ROWS),
    TABLE,
  ],
  [
    "a table without rules",
    body(140) + cells([50, 150, 250], 200, ROWS) + body(290),
    `${SENTENCE}\n\n${TABLE}\n\n${SENTENCE}`,
  ],
  [
    "wrapped and merged cells",
    grid([45, 245], [186, 206]) +
      grid([45, 145, 245], [206, 240, 260]) +
      text(50, 200, "Flights") +
      lines(50, 220, ["Caen Hill in", "Wiltshire"]) +
      text(150, 220, "29") +
      cells([50, 150], 254, [["Foxton", "10"]]),
    "| Flights |  |\n| --- | --- |\n| Caen Hill in Wiltshire | 29 |\n| Foxton | 10 |",
  ],
  [
    "a table of contents is no table",
    cells([50, 500], 200, [
      ["Gates", "3"],
      ["Paddles", "9"],
      ["Weirs", "14"],
      ["Ponds", "20"],
    ]),
    "Gates 3\n\nPaddles 9\n\nWeirs 14\n\nPonds 20",
  ],
  [
    "a frame around two columns is no table",
    grid([40, 280, 560], [150, 700]) +
      lines(50, 200, Array(6).fill(LEFT).flat()) +
      lines(300, 200, Array(6).fill(RIGHT).flat()),
    [...Array(6).fill(LEFT), ...Array(6).fill(RIGHT)].flat().join(" "),
  ],
  [
    "text at another angle is kept",
    body(200) + text(20, 400, "Draft copy", { angle: 90 }),
    `${SENTENCE}\n\nDraft copy`,
  ],
  ["literal text is not markup", text(50, 200, "# of boats"), "\\# of boats"],
];

describe.each(ENGINES)("%s", { timeout: 60_000 }, (engine) => {
  const read = async (pages: Parameters<typeof makePdf>[0], keepHeaders?: boolean) =>
    (await loadAs("a.pdf", makePdf(pages), { pdf: { engine, keepHeaders } })).texts;

  test.each(CASES)("%s", async (_, content, expected) => {
    expect(await read([content])).toEqual([expected]);
  });

  test.each([
    [90, "0 1 -1 0 800 0"],
    [180, "-1 0 0 -1 600 800"],
    [270, "0 -1 1 0 -200 700"],
  ])("a page turned by %i degrees reads as an upright one", async (degrees, matrix) => {
    const content = `${matrix} cm ${body(300)}${grid([45, 145, 245, 345], [386, 406, 426, 446, 466])}${cells([50, 150, 250], 400, ROWS)}`;
    expect(await read([{ content, entries: `/Rotate ${degrees}` }, content])).toEqual(
      Array(2).fill(`${SENTENCE}\n\n${TABLE}`),
    );
  });

  test("running headers and page numbers go, unless they are asked for", async () => {
    const pages = [1, 2, 3, 4].map(
      (page) =>
        text(50, 40, page % 2 ? "Canal Trust" : "Annual report") + body(200) + text(280, 770, `Page ${page} of 4`),
    );
    expect(await read(pages)).toEqual([
      `Canal Trust\n\n${SENTENCE}`,
      `Annual report\n\n${SENTENCE}`,
      SENTENCE,
      SENTENCE,
    ]);
    expect((await read(pages, true))[3]).toBe(`Annual report\n\n${SENTENCE}\n\nPage 4 of 4`);
  });

  test("content that only looks like a running header stays", async () => {
    const pages = [1, 2, 3].map((page) => text(50, 40, `Invoice ${1000 + page}`) + body(200));
    expect((await read(pages))[2]).toContain("Invoice 1003");
    expect(await read([1, 2].map((page) => text(50, 40, `Page ${page}`)))).toEqual(["Page 1", "Page 2"]);
  });

  test("a table's header that repeats on each page stays in the table", async () => {
    const page = cells([50, 150, 250], 50, ROWS);
    expect(await read([page, page])).toEqual([TABLE, TABLE]);
  });

  test("filled fields stand beside their labels", async () => {
    const content = text(50, 200, "Boat:") + text(66, 240, "Licensed") + text(50, 280, "Canal:");
    const fields = [
      field(80, 200, "/FT/Tx/T(boat)/V(Kingfisher)"),
      field(50, 240, "/FT/Btn/T(ok)/V/Yes/AS/Yes/AP<</N<</Yes 3 0 R>>>>", 13),
      field(84, 280, "/FT/Ch/Ff 131072/T(canal)/V(k)/Opt[[(k)(Kennet)][(o)(Oxford)]]"),
      field(80, 320, "/FT/Tx/Ff 8192/T(pin)/V(1234)"),
    ];
    const [page] = await read([{ content, fields }]);
    expect(page?.split(/\n+/)).toEqual(["Boat: Kingfisher", "☑ Licensed", "Canal: Kennet"]);
  });

  test("no word is lost, wherever the words and rules lie", async () => {
    const place = fc.tuple(fc.integer({ min: 0, max: 7 }), fc.integer({ min: 0, max: 20 }));
    const placed = fc.uniqueArray(place, { selector: String, minLength: 1, maxLength: 80, size: "max" });
    const ruled = fc.array(fc.tuple(place, place), { maxLength: 12 });
    const property = fc.asyncProperty(placed, ruled, async (places, boxes) => {
      const words = places.map(([x, y], at) =>
        text(30 + x * 65, 100 + y * 14, `word${at}x`, { size: 8 + ((x * y) % 5) }),
      );
      const rules = boxes.map((corners) =>
        grid(
          corners.map(([x]) => 27 + x * 65),
          corners.map(([, y]) => 89 + y * 14),
        ),
      );
      const [page = ""] = await read([rules.join("") + words.join("")]);
      expect(new Set(page.match(/word\d+x/g)).size).toBe(places.length);
    });
    await fc.assert(property, { seed: 3, numRuns: 40 });
  });
});

test.each(ENGINES)("on %s, a framed listing that is set on a grid is no table", async (engine) => {
  const rows = ["first", "list", "fill", "tilt"].map((name) => ["int", name, "= 0;"]);
  const content = rule(45, 185, 300, 185) + cells([50, 90, 140], 200, rows, { spacing: 1.8 }) + rule(45, 270, 300, 270);
  const { documents } = await loadAs("a.pdf", makePdf([content]), { pdf: { engine } });
  expect(documents[0]?.pageContent).toMatch(/^int\s+first[^|]+tilt[^|]+$/);
});
