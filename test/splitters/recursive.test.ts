import { expect, test } from "vitest";
import { collect } from "../../src/core/iterables.js";
import { RecursiveSplitter } from "../../src/splitters/splitters.js";
import { tokenLength } from "../../src/splitters/tokens.js";
import { failure } from "../support/load.js";
import { split, texts } from "./support.js";

test.each([
  ["paragraphs", 20, "One two.\n\nThree\nfour five.", ["One two.", "Three\nfour five."]],
  ["paragraphs with CRLF", 22, "One two.\r\n \r\nThree\r\nfour five.", ["One two.", "Three\r\nfour five."]],
  ["lines", 20, "One two\nThree. Four five.", ["One two", "Three. Four five."]],
  ["sentences", 24, 'He said "go." We went home.', ['He said "go."', "We went home."]],
  ["sentences, not titles", 26, "It rained. So Dr. Ada left.", ["It rained.", "So Dr. Ada left."]],
  ["words", 10, "one two three four", ["one two", "three four"]],
  ["characters", 4, "abcdefghij", ["abcd", "efgh", "ij"]],
  ["CJK sentences", 12, "他说：「你好。」今天，天气很好。", ["他说：「你好。」", "今天，天气很好。"]],
  ["CJK clauses", 8, "今天天气好，我们出去玩", ["今天天气好，", "我们出去玩"]],
  ["emoji", 12, "👨‍👩‍👧‍👦👨‍👩‍👧‍👦🇩🇪", ["👨‍👩‍👧‍👦", "👨‍👩‍👧‍👦", "🇩🇪"]],
  ["nothing, in a blank text", 5, " \n\t ", []],
])("cuts between %s", async (_, chunkSize, text, expected) => {
  expect(await texts(new RecursiveSplitter({ chunkSize }), text)).toEqual(expected);
});

test("a short line joins a paragraph that has to be cut anyway, and not one that fits", async () => {
  const splitter = new RecursiveSplitter({ chunkSize: 30 });
  expect(await texts(splitter, "Title\n\nThe first sentence. The second sentence.")).toEqual([
    "Title\n\nThe first sentence.",
    "The second sentence.",
  ]);
  expect(await texts(splitter, "Title\n\nThe first one. And the second.")).toEqual([
    "Title",
    "The first one. And the second.",
  ]);
});

test("text without spaces overlaps by characters", async () => {
  const splitter = new RecursiveSplitter({ chunkSize: 5, chunkOverlap: 2 });
  expect(await texts(splitter, "abcdefghijk")).toEqual(["abcde", "defgh", "ghijk"]);
});

test("a chunk has its parent's keys and its own, and the parent is left alone", async () => {
  const parent = { id: "p", pageContent: "same\nsame\n\nsame\nsame", metadata: { page_number: 3 } };
  const chunks = await collect(new RecursiveSplitter({ chunkSize: 10 }).transform([parent]));
  const keys = { page_number: 3, parent_id: "p" };
  expect(chunks.map((chunk) => chunk.metadata)).toEqual([
    { ...keys, chunk_index: 0, start_index: 0, end_index: 9, start_line: 1, end_line: 2 },
    { ...keys, chunk_index: 1, start_index: 11, end_index: 20, start_line: 4, end_line: 5 },
  ]);
  expect(parent.metadata).toEqual({ page_number: 3 });
});

test("equal parents without ids give chunks with different ids", async () => {
  const parent = { pageContent: "same", metadata: {} };
  const [first, second] = await collect(new RecursiveSplitter().transform([parent, parent]));
  expect(first!.id).toMatch(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/);
  expect(first!.id).not.toBe(second!.id);
});

test("lines are the file's, where the parent says which it holds, also when a chunk is split again", async () => {
  const chunks = await split(new RecursiveSplitter({ chunkSize: 5 }), "a\nb\nc\nd\ne", {
    start_line: 10,
    line_map: "3:20 4:30",
  });
  expect(chunks.map(({ metadata }) => [metadata.start_line, metadata.end_line, metadata.line_map])).toEqual([
    [10, 20, "3:20"],
    [30, 31, undefined],
  ]);
  const again = await collect(new RecursiveSplitter({ chunkSize: 1 }).transform(chunks));
  expect(again.map(({ metadata }) => metadata.start_line)).toEqual([10, 11, 20, 30, 31]);
});

test("a length function's chunks are full, and it sees each character only a few times", async () => {
  let measured = 0;
  const length = (text: string) => {
    measured += text.length;
    return 2 + (text.match(/\S+/g)?.length ?? 0);
  };
  const text = "lorem ipsum dolor sit amet ".repeat(2000);
  const chunks = await texts(new RecursiveSplitter({ chunkSize: 102, length }), text);
  expect(measured).toBeLessThan(5 * text.length);
  expect(chunks.map(length)).toEqual(Array(100).fill(102));
});

test("tokens are counted in either encoding, and a special token is text", async () => {
  const [older, newer] = [await tokenLength(), await tokenLength("o200k_base")];
  expect(older("hello world")).toBe(2);
  expect(older("<|endoftext|>")).toBeGreaterThan(1);
  expect(newer("नमस्ते दुनिया")).toBeLessThan(older("नमस्ते दुनिया"));
  expect((await failure(tokenLength("gpt" as any))).message).toContain('"o200k_base"');
});

test("the version follows the options", async () => {
  const per = (characters: number) => (text: string) => text.length / characters;
  const options = [{}, { chunkSize: 9 }, { chunkOverlap: 9 }, { length: per(3) }, { length: per(4) }];
  const versions = [...options, { length: await tokenLength() }].map((one) => new RecursiveSplitter(one).version);
  expect(new Set(versions).size).toBe(6);
  expect(new RecursiveSplitter({ length: per(3) }).version).toBe(versions[3]);
});

test.each([
  [{ chunkSize: 100, chunkOverlap: 100 }, 'must be less than "chunkSize" (100)'],
  [{ chunkSize: 0 }, "1 or more"],
  [{ separators: [] }, "Unknown option"],
  [{ length: tokenLength() }, "await tokenLength()"],
  [{ length: async () => 1 }, "not a promise"],
  [{ length: () => Number.NaN }, "not NaN"],
])("refuses %o", async (options, message) => {
  const error = await failure(() => split(new RecursiveSplitter(options as any), "text"));
  expect(error).toMatchObject({ code: "INVALID_OPTION", message: expect.stringContaining(message) });
});
