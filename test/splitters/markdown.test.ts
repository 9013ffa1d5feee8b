import { expect, test } from "vitest";
import { MarkdownSplitter } from "../../src/splitters/splitters.js";
import { split, texts } from "./support.js";

const sections = async (text: string, options = {}) =>
  (await split(new MarkdownSplitter(options), text)).map((chunk) => [chunk.metadata.headings, chunk.pageContent]);

test("each section starts a chunk and has its heading path", async () => {
  const text = "Intro\n\n# Guide\n\n## Install ##\nRun it.\n\n### C#\n\n## Use\nCall it.\n\nOther\n=====\nEnd.";
  const expected = [
    [[], "Intro"],
    [["Guide", "Install"], "# Guide\n\n## Install ##\nRun it."],
    [["Guide", "Install", "C#"], "### C#"],
    [["Guide", "Use"], "## Use\nCall it."],
    [["Other"], "Other\n=====\nEnd."],
  ];
  expect(await sections(text, { chunkOverlap: 50 })).toEqual(expected);
  const saved = await sections(`\ufeff${text.replaceAll("\n", "\r\n")}`);
  expect(saved).toEqual(expected.map(([path, chunk]) => [path, (chunk as string).replaceAll("\n", "\r\n")]));
});

test.each([
  ["a fence", "```sh\n# no\n```"],
  ["a fence of tildes", "~~~\n```\n# no\n~~~"],
  ["a fence in a longer fence", "````md\n```\n# no\n```\n# no\n````"],
  ["a fence in a list", "1. Run:\n\n    ```\n    # no\n    ```"],
  ["a fence that opens a list item", "- ```\n  # no\n  ```"],
  ["a fence that its quote ends", "> ```\n> # no"],
  ["indented code", "    # no"],
  ["a comment", "<!--\n# no\n-->"],
  ["a tag", "#no"],
  ["a rule after a list", "- no\n---"],
  ["inline code", "```no``` fence"],
])("finds no heading in %s, and finds the next", async (_, block) => {
  expect((await sections(`# A\n\n${block}\n\n# B\n\nb`)).map(([path]) => path)).toEqual([["A"], ["B"]]);
});

test("front matter is no heading", async () => {
  expect((await sections("---\ntitle: x\n# note\n---\n# A\na")).map(([path]) => path)).toEqual([[], ["A"]]);
});

test("a long table is cut between rows, and the later chunks carry its header", async () => {
  const header = "| name | n |\n|:--|--:|";
  const text = `Before.\n${header}\n| a. b | 1 |\n| c. d | 2 |\n| e. f | 3 |\n| g. h | 4 |\n\nAnd this text comes after it.`;
  const chunks = await split(new MarkdownSplitter({ chunkSize: 40 }), text);
  expect(chunks.map((chunk) => [chunk.pageContent, chunk.metadata.table_header])).toEqual([
    ["Before.", undefined],
    [`${header}\n| a. b | 1 |`, undefined],
    ["| c. d | 2 |\n| e. f | 3 |\n| g. h | 4 |", header],
    ["And this text comes after it.", undefined],
  ]);
});

test("the overlap gives way to a fence that fits", async () => {
  const fence = "```\nfirst line\n\nsecond line\n```";
  const splitter = new MarkdownSplitter({ chunkSize: 34, chunkOverlap: 12 });
  expect(await texts(splitter, `Some words before it.\n${fence}\nAfter.`)).toEqual([
    "Some words before it.",
    fence,
    "After.",
  ]);
});

test("a heading stays with the start of its text", async () => {
  expect(await texts(new MarkdownSplitter({ chunkSize: 32 }), "# A long title\n\nOne sentence. And another.")).toEqual([
    "# A long title\n\nOne sentence.",
    "And another.",
  ]);
});
