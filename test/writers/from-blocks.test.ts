import fc from "fast-check";
import { Parser } from "htmlparser2";
import { marked } from "marked";
import { expect, test } from "vitest";
import { fromBlocks } from "../../src/index.js";
import { failure, loadAs } from "../support/load.js";

test("gives each block and cell the range of its text", () => {
  const { pageContent, metadata, structure } = fromBlocks(
    [
      { type: "heading", level: 2, text: "Tolls" },
      {
        type: "quote",
        blocks: [
          { type: "paragraph", text: "one" },
          { type: "paragraph", text: "two" },
        ],
      },
      {
        type: "table",
        rows: [
          ["Boat", "Toll"],
          ["a|b", "12"],
        ],
      },
    ],
    { metadata: { title: "T" } },
  );
  const [heading, quote, table] = structure!.blocks;
  const textsOf = (parts) => parts.map(({ range }) => pageContent.slice(...range));
  expect(metadata).toEqual({ title: "T" });
  expect(textsOf([heading, quote])).toEqual(["## Tolls", "> one\n>\n> two"]);
  expect(textsOf(quote.blocks)).toEqual(["one", "two"]);
  expect(textsOf(table.cells)).toEqual(["Boat", "Toll", "a\\|b", "12"]);
});

test.each([
  [[{ type: "para", text: "a" }], "blocks[0] needs a type"],
  [[{ type: "heading", text: "a" }], "blocks[0].level"],
  [[{ type: "table" }], "either rows or cells"],
  [[{ type: "quote", blocks: [{ type: "paragraph", text: 1 }] }], "blocks[0].blocks[0].text"],
])("refuses %j", async (blocks, message) => {
  expect(await failure(() => fromBlocks(blocks))).toMatchObject({
    code: "INVALID_OPTION",
    message: expect.stringContaining(message),
  });
});

test.each([
  [{}, "Pay in ~~30~~60 days, not ~~never~~ later"],
  [{ emphasis: true }, "Pay in ~~30~~60 **days**, *not* ~~never~~ later"],
  [{ format: "text" }, "Pay in 60 days, not later"],
])("struck, bold and italic text with %j", async (options, expected) => {
  const html =
    '<p>Pay in <del>30</del>60 <b>days</b>, <i>not</i> <span style="text-decoration: line-through">never</span> later';
  expect((await loadAs("a.html", html, options)).texts).toEqual([expected]);
});

test("a Markdown reader finds exactly the struck letters struck", () => {
  const words = fc
    .array(fc.constantFrom("a", "b", " ", ".", "%", "~", "(", "é"), { minLength: 1, maxLength: 4 })
    .map((parts) => parts.join(""));
  const span = fc.record({ type: fc.constantFrom("plain", "strike", "strong", "emphasis"), text: words });
  const letters = (text) => text.replace(/[^abé]/g, "");
  const property = fc.property(fc.array(span, { maxLength: 5 }), fc.boolean(), (spans, emphasis) => {
    const text = ["x ", ...spans.map((one) => (one.type === "plain" ? one.text : one))];
    let [depth, all, struck] = [0, "", ""];
    new Parser({
      onopentag(name) {
        if (name === "del") depth++;
      },
      onclosetag(name) {
        if (name === "del") depth--;
      },
      ontext(found) {
        all += found;
        if (depth > 0) struck += found;
      },
    }).end(marked.parse(fromBlocks([{ type: "paragraph", text }], { emphasis }).pageContent));
    expect(all.replace(/\s/g, "")).toBe(`x${spans.map((one) => one.text).join("")}`.replace(/\s/g, ""));
    expect(letters(struck)).toBe(letters(spans.map((one) => (one.type === "strike" ? one.text : "")).join("")));
  });
  fc.assert(property, { seed: 13, numRuns: Number(process.env.RUNS ?? 500) });
});
