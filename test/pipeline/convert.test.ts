import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { convert } from "../../src/index.js";
import { folderWith } from "../support/files.js";

const fixture = (name: string) => fileURLToPath(new URL(`../fixtures/formats/${name}`, import.meta.url));
const converted = (name: string, text: string, options = {}) => convert(new File([text], name), options);

test.each<[name: string, present: string[], absent: string[]]>([
  ["office-book.xlsx", ["## Tolls\n", "| Zürich | 01.03.2024 |"], ["reach: "]],
  ["office-deck.pptx", ["# Canal plan\n", "\n\n---\n\n| Reach |"], []],
  ["message.eml", ["- Subject: Tolls in €\n", "\n# tolls.csv\n", "- Subject: Old tolls\n"], []],
  ["notes.enex", ["# Trip & kit\n"], ["# Only a title"]],
  ["references.bib", ["- year: 2020\n", "Traffic fell"], ["mime_type"]],
  ["bundle.zip", ["# read me.md\n", "\n# data/bundle.tgz!/inner.zip!/deep/note.txt\n\nA note.\n"], []],
])("%s", async (name, present, absent) => {
  const text = await convert(fixture(name), { onWarning() {} });
  for (const part of present) expect(text).toContain(part);
  for (const part of absent) expect(text).not.toContain(part);
});

test("source code stays whole, in a fence that it cannot close", async () => {
  const code = 'def a():\n    return """\n```\n"""\n\nprint(a())';
  expect(await converted("a.py", code)).toBe(`\`\`\`\`python\n${code}\n\`\`\`\`\n`);
  expect(await converted("a.py", code, { format: "text" })).toBe(`${code}\n`);
});

test("a Markdown file keeps its front matter, and an empty file gives an empty text", async () => {
  const text = "---\ntitle: Locks\n---\n\n# Locks\n";
  expect(await converted("a.md", text)).toBe(text);
  expect(await converted("a.md", "")).toBe("");
});

test("the caller's options and parser count", async () => {
  expect(await converted("a.csv", "k,v\n1,2\n", { csv: { contentColumns: ["v"] } })).toBe("v: 2\n");
  const parser = {
    async *lazyParse() {
      yield* ["one", "two"].map((pageContent) => ({ pageContent, metadata: {} }));
    },
  };
  expect(await converted("a.x", "x", { parser })).toBe("one\n\ntwo\n");
});

test("more than one file is a wrong call, and a bad file an error", async () => {
  const root = folderWith({ "a.txt": "a", "b.json": "[" });
  await expect(convert(root, { onError: "skip", onWarning() {} })).rejects.toMatchObject({ code: "INVALID_OPTION" });
  await expect(convert(join(root, "b.json"))).rejects.toMatchObject({ code: "MALFORMED" });
});
