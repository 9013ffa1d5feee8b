import { describe, expect, test } from "vitest";
import { ENGINES, lines, makePdf, text } from "./make-pdf.js";
import { body, SENTENCE, textOf } from "./read-pdf.js";

describe.each(ENGINES)("%s", { timeout: 60_000 }, (engine) => {
  test("a bookmark's title is a heading of its level, even in the type of the text around it", async () => {
    const file = makePdf([text(50, 100, "2 Tolls") + body(112) + text(50, 148, "Boats at night") + body(160)], {
      catalog: "/Outlines 5 0 R",
      extra: [
        "<</First 6 0 R/Last 6 0 R/Count 2>>",
        "<</Title(Tolls)/Parent 5 0 R/Dest[@1/Fit]/First 7 0 R/Last 8 0 R/Count 2>>",
        "<</Title(Boats at Night)/Parent 6 0 R/Dest[@1/Fit]/Next 8 0 R>>",
        "<</Title(upper sluice)/Parent 6 0 R/Dest[@1/Fit]/Prev 7 0 R>>",
      ],
    });
    expect(await textOf(file, { engine })).toBe(`# 2 Tolls\n\n${SENTENCE}\n\n## Boats at night\n\n${SENTENCE}`);
  });
});

test("a contract's numbering gives headings, and a mention of it does not", async () => {
  const page = [
    text(150, 100, "ARTICLE IV") + text(140, 124, "TOLLS AND FEES"),
    lines(50, 150, ["Section 4.02. Payment of Tolls. Each boat pays at the first lock that it", "passes on that day."]),
    lines(50, 190, ["Section 4.03 applies to every boat that stays in the basin for a", "night or more."]),
    lines(50, 230, ["Section 4.04 The Trust shall publish its tolls."]),
    text(50, 260, "\xa7 5 Notices") + body(280),
  ];
  expect((await textOf([page.join("")])).split("\n\n")).toEqual([
    "# ARTICLE IV TOLLS AND FEES",
    "## Section 4.02. Payment of Tolls.",
    "Each boat pays at the first lock that it passes on that day.",
    "Section 4.03 applies to every boat that stays in the basin for a night or more.",
    "Section 4.04 The Trust shall publish its tolls.",
    "## § 5 Notices",
    SENTENCE,
  ]);
});

test.each([
  [text(50, 140, "T") + text(56.1, 140, "OLLS", { size: 7.5 }), "TOLLS"],
  [text(50, 140, "Locks @ 2025", { size: 20, font: "bold" }), "Locks @ 2025"],
])("small capitals and a large bold title are headings", async (title, words) => {
  expect(await textOf([body(80) + title + body(160)])).toBe(`${SENTENCE}\n\n# ${words}\n\n${SENTENCE}`);
});

type Element = [role: string, content: string | Element[]];

/** A page whose content is drawn in the order of its tags. */
function tagged(elements: Element[]) {
  const extra = ["", ""];
  const owners: string[] = [];
  let content = "";
  function add([role, inner]: Element, parent: string): string {
    const at = extra.push("") - 1;
    const self = `${at + 5} 0 R`;
    if (typeof inner === "string") content += `/${role}<</MCID ${owners.length}>> BDC ${inner} EMC\n`;
    const kids = typeof inner === "string" ? owners.push(self) - 1 : inner.map((kid) => add(kid, self)).join(" ");
    extra[at] = `<</Type/StructElem/S/${role}/P ${parent}/Pg @1/K[${kids}]>>`;
    return self;
  }
  extra[0] = `<</Type/StructTreeRoot/ParentTree 6 0 R/K[${elements.map((one) => add(one, "5 0 R")).join(" ")}]>>`;
  extra[1] = `<</Nums[0[${owners.join(" ")}]]>>`;
  return makePdf([{ content, entries: "/StructParents 0" }], {
    catalog: "/StructTreeRoot 5 0 R/MarkInfo<</Marked true>>",
    extra,
  });
}

test("tags give headings, but not of a whole paragraph", async () => {
  const file = tagged([
    ["H1", text(50, 100, "Tolls")],
    ["H2", text(50, 130, "At night")],
    ["H2", body(160)],
  ]);
  expect(await textOf(file)).toBe(`# Tolls\n\n## At night\n\n${SENTENCE}`);
});

test("tags give a table that has too few rows to be seen as one", async () => {
  const row = (y: number, ...cells: string[]): Element => [
    "TR",
    cells.map((cell, at) => ["TD", text(50 + at * 90, y, cell)]),
  ];
  const file = tagged([["Table", [row(100, "Lock", "Keeper"), row(115, "Mill", "Ada Quill")]]]);
  expect(await textOf(file)).toBe("| Lock | Keeper |\n| --- | --- |\n| Mill | Ada Quill |");
});

test("tags give the order, unless it runs up the page", async () => {
  const [left, right] = [lines(50, 300, ["A note at the side."]), lines(330, 100, ["The text at the top."])];
  expect(
    await textOf(
      tagged([
        ["P", left],
        ["P", right],
      ]),
    ),
  ).not.toBe(
    await textOf(
      tagged([
        ["P", right],
        ["P", left],
      ]),
    ),
  );
  expect(
    await textOf(
      tagged([
        ["P", text(50, 300, "Last.")],
        ["P", body(100)],
      ]),
    ),
  ).toBe(`${SENTENCE}\n\nLast.`);
});
