import { expect, test } from "vitest";
import { chunkingTransformers } from "../../src/pipeline/chunking.js";
import { tokenLength } from "../../src/splitters/tokens.js";
import { split } from "../splitters/support.js";
import { failure } from "../support/load.js";

const DOCX = "application/vnd.openxmlformats-officedocument.wordprocessingml.document";

test.each([
  ["text/markdown", { format: "text" }, ["Title"]],
  ["text/html", {}, ["Title"]],
  ["application/pdf", {}, ["Title"]],
  [DOCX, {}, ["Title"]],
  [DOCX, { format: "text" }, undefined],
  ["text/x-python", {}, undefined],
  ["text/plain", { parser: "markdown" }, ["Title"]],
  ["application/json", {}, undefined],
])("%s with %o has the headings %o", async (type, options, headings) => {
  const [splitter] = chunkingTransformers({ chunkSize: 50 }, options);
  const [chunk] = await split(splitter!, "# Title\nText", { mime_type: type });
  expect(chunk!.metadata.headings).toEqual(headings);
});

test("--tokens counts in tokens, and changes the version", async () => {
  const [splitter] = chunkingTransformers({ chunkSize: 10, tokens: true });
  const chunks = await split(splitter!, "one two three four five ".repeat(4), { mime_type: "text/plain" });
  expect(chunks.map((chunk) => chunk.pageContent).map(await tokenLength())).toEqual([10, 10]);
  expect(splitter!.version).not.toBe(chunkingTransformers({ chunkSize: 10 })[0]!.version);
});

test("no flags ask for no splitter", () => {
  expect(chunkingTransformers({})).toEqual([]);
});

test.each([
  [{ tokens: true }, "--tokens needs --chunk-size."],
  [{ chunkOverlap: 5 }, "--chunk-overlap needs --chunk-size."],
  [{ chunkSize: 5, chunkOverlap: 5 }, "--chunk-overlap must be less than --chunk-size."],
])("refuses %o", async (flags, message) => {
  expect(await failure(() => chunkingTransformers(flags))).toMatchObject({ code: "INVALID_OPTION", message });
});

test.each([
  [{ splitter: "structure", chunkSize: 40 }, "# Title\n\nThen the second."],
  [{ splitter: "structure", chunkSize: 10, tokens: true }, "# Title\n\nThen the second."],
  [{ splitter: "structure", chunkSize: 40, chunkContext: false }, "Then the second."],
  [{ splitter: "recursive", chunkSize: 40 }, "Then the second."],
  [{ splitter: "markdown" }, "# Title\n\nThe first sentence is here. Then the second."],
])("with %o the last chunk is %j", async (flags, expected) => {
  const chunks = await split(
    chunkingTransformers(flags)[0]!,
    "# Title\n\nThe first sentence is here. Then the second.",
  );
  expect(chunks.at(-1)!.pageContent).toBe(expected);
});
