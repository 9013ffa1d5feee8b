import fc from "fast-check";
import { Parser } from "htmlparser2";
import { marked } from "marked";
import { describe, expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/core/limits.js";
import type { BlockInit, Inline } from "../../src/model/blocks.js";
import { flattenBlocks } from "../../src/model/flatten.js";
import { cellMeter, placeCells, rowsOf } from "../../src/model/grid.js";
import { plainText } from "../../src/model/inline.js";
import { writeBlocks } from "../../src/writers/write.js";
import { failure } from "../support/load.js";

const TARGET = "https://example.com/a_(b)";
const RUNS = { numRuns: Number(process.env.RUNS ?? 1500) };

/** What a real GitHub-flavoured parser makes of the blocks. Addresses that it links by itself count as text. */
function render(blocks: BlockInit[]) {
  const seen = { tags: [] as string[], text: "", cells: [] as string[], links: 0 };
  const parser = new Parser({
    onopentag(name, { href }) {
      if (name === "td" || name === "th") seen.text = "";
      if (name === "br") seen.text += " ";
      if (name !== "a") seen.tags.push(name);
      else if (href === "https://example.com/a_%28b%29") seen.links++;
    },
    ontext(text) {
      seen.text += text;
    },
    onclosetag(name) {
      if (name === "td" || name === "th") seen.cells.push(squeeze(seen.text));
    },
  });
  parser.end(marked.parse(writeBlocks(blocks), { async: false }));
  return seen;
}

const squeeze = (text: string) => text.replace(/\s+/g, " ").trim();
const PIECES = [
  ..."\\`*_~<>&[]()!#|-+=:.^$\"'/@;\t\n\r",
  ..."  aab1é",
  ...["**", "```", "~~~", "---", "1. ", "2) ", "- ", "# ", "[x] ", "[a]: b", "<b>", "<!--", "&amp;", "&#35;", "\n\n"],
  ...["http://a.io/", "www.a.io", "a@b.io", "    ", "| - |", "\u00a0", "\u2028"],
];
const literal = fc.array(fc.constantFrom(...PIECES), { maxLength: 10 }).map((pieces) => pieces.join(""));
const worded = fc.tuple(literal, literal).map(([before, after]) => `${before}w${after}`);
const mixed: fc.Arbitrary<Inline> = fc.array(
  fc.oneof(
    literal,
    worded.map((text) => ({ type: "link" as const, url: TARGET, text })),
    worded.map((text) => ({ type: "code" as const, text })),
  ),
  { maxLength: 4 },
);

describe("literal text stays literal", () => {
  test.each<[string, (text: string) => BlockInit, string[]]>([
    ["a paragraph", (text) => ({ type: "paragraph", text }), ["p"]],
    ["a heading", (text) => ({ type: "heading", level: 2, text }), ["h2"]],
    ["a list item", (text) => ({ type: "item", depth: 0, text }), ["ul", "li", "p"]],
    ["a quote", (text) => ({ type: "quote", blocks: [{ type: "paragraph", text }] }), ["blockquote", "p"]],
    ["a code block", (text) => ({ type: "code", text }), ["pre", "code"]],
  ])("in %s", (_, block, tags) => {
    fc.assert(
      fc.property(literal, (text) => {
        const seen = render([block(text)]);
        expect(squeeze(seen.text)).toBe(squeeze(text));
        expect(seen.tags.filter((tag) => !tags.includes(tag))).toEqual([]);
      }),
      RUNS,
    );
  });

  test("beside links and code", () => {
    fc.assert(
      fc.property(mixed, (text) => {
        const seen = render([{ type: "paragraph", text }]);
        expect(squeeze(seen.text)).toBe(squeeze(plainText(text)));
        expect(seen.links).toBe([text].flat().filter((span: any) => span.type === "link").length);
        expect(seen.tags.filter((tag) => tag !== "p" && tag !== "code")).toEqual([]);
      }),
      RUNS,
    );
  });

  test("no cell breaks its table", () => {
    fc.assert(
      fc.property(fc.oneof(literal, mixed), fc.oneof(literal, mixed), (first, second) => {
        const rows = [
          [first, "name"],
          ["value", second],
        ];
        expect(render([{ type: "table", rows }]).cells).toEqual(rows.flat().map((cell) => squeeze(plainText(cell))));
      }),
      RUNS,
    );
  });

  test.each(["snake_case_name", "2 * 3 < 7 & x", "C:\\Users\\ada", "see [1] and #4", "a|b", "~5 kg", "p <0.05"])(
    "%s needs no escape",
    (text) => expect(writeBlocks([{ type: "paragraph", text }])).toBe(text),
  );
});

describe("lists", () => {
  const item = (depth: number, text: string, marker?: string): BlockInit => ({ type: "item", depth, text, marker });

  test("items that start deep stay siblings", () => {
    expect(writeBlocks([item(2, "a"), item(2, "b"), item(3, "c"), item(0, "d")])).toBe("- a\n- b\n  - c\n- d");
  });

  test("a nested list may start at any number", () => {
    expect(render([item(0, "a", "10."), item(1, "b", "3.")]).tags.filter((tag) => tag === "li")).toHaveLength(2);
  });

  test("a label that Markdown lacks follows a bullet, and stands alone in plain text", () => {
    expect(writeBlocks([item(0, "a", "(iv)")])).toBe("- (iv) a");
    expect(writeBlocks([item(0, "a", "(iv)")], "text")).toBe("(iv) a");
  });

  test("a check box is a task", () => {
    expect(render([{ type: "item", depth: 0, checked: true, text: "done" }]).tags).toContain("input");
  });
});

test("a link that runs a script is only its words", () => {
  expect(writeBlocks([{ type: "paragraph", text: [{ type: "link", url: " JavaScript:x()", text: "go" }] }])).toBe("go");
});

test("plain text has no markup", () => {
  const blocks: BlockInit[] = [
    { type: "heading", level: 1, text: "A *b*" },
    {
      type: "paragraph",
      text: [
        { type: "link", url: TARGET, text: "see " },
        { type: "math", text: "x^{2}" },
      ],
    },
    { type: "table", rows: [["a|b", "c\nd"]] },
  ];
  expect(writeBlocks(blocks, "text")).toBe("A *b*\n\nsee x^{2}\n\na|b\tc d");
});

test("blocks flatten to a line each", () => {
  const inline = flattenBlocks([
    { type: "item", depth: 0, marker: "a)", text: "one" },
    { type: "table", rows: [["x", "", "y"]] },
  ]);
  expect(plainText(inline)).toBe("a) one\nx; y");
});

describe("spans", () => {
  const layOutGrid = (rows) => rowsOf({ type: "table", cells: placeCells(rows, cellMeter("t", DEFAULT_LIMITS)) });

  test("a merged cell is repeated, but a title is not", () => {
    const rows = [
      [{ text: "Title", columnSpan: 3 }],
      [
        { text: "a", rowSpan: 9 },
        { text: "b", columnSpan: 2 },
      ],
      [{ text: "c" }, { text: "d", columnSpan: Number.NaN }],
    ];
    expect(layOutGrid(rows)).toEqual([
      ["Title", "", ""],
      ["a", "b", "b"],
      ["a", "c", "d"],
    ]);
  });

  test("a huge span is refused", async () => {
    const error = await failure(() => layOutGrid([[{ text: "a", columnSpan: 2 ** 31 }]]));
    expect(error).toMatchObject({ code: "LIMIT_EXCEEDED", message: expect.stringContaining("maxTableCells") });
  });
});
