import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { resolveContext } from "../../src/core/context.js";
import { sha256 } from "../../src/core/hash.js";
import { Blob, createParser, type ParserOptions } from "../../src/index.js";
import { FORMATS } from "../../src/parsers/formats.js";
import { parseBlob } from "../../src/parsers/routing/parse-blob.js";

const FOLDER = new URL("../fixtures/formats/", import.meta.url);
const RECORD = new URL("../fixtures/outputs.txt", import.meta.url);
const HOW_TO_RECORD = "RECORD_OUTPUTS=1 npx vitest run test/parsers/versions.test.ts";
/** OCR's own output varies with its version, so an engine that always reads the same stands in. */
const ocr = { recognize: async (image: Uint8Array) => ({ text: `${image.length} bytes` }) };
const OPTIONS: ParserOptions[] = [{ ocr }, { ocr, format: "text" }, { ocr, structure: true }];

const names = readdirSync(FOLDER).filter((name) => !name.startsWith("make-"));
const lines = readFileSync(RECORD, "utf8").split("\n").filter(Boolean);
const recorded = new Map(lines.map((line) => [line.split("\t")[0]!, line.split("\t").slice(1)]));
const used = new Set<string>();

async function read(name: string) {
  const bytes = readFileSync(new URL(name, FOLDER));
  const parsedAs = new Set<string>();
  const output: unknown[] = [];
  const context = resolveContext({ warn() {}, parsedAs: (format) => parsedAs.add(format) });
  for (const options of OPTIONS) {
    try {
      for await (const document of parseBlob(Blob.fromData(bytes, { source: name }), createParser(options), context))
        output.push(document);
    } catch (error: any) {
      output.push(error.code);
    }
  }
  const formats = FORMATS.filter((format) => parsedAs.has(format.name));
  for (const format of formats) used.add(format.name);
  const versions = formats.map((format) => `${format.name}/${format.version}`).join(" ");
  return { input: `${sha256(bytes).slice(0, 8)} ${versions}`, output: sha256(JSON.stringify(output)).slice(0, 16) };
}

// sync parses a file again only when the version of one of its formats has changed.
test.each(names)("%s gives other documents only under another format version", async (name) => {
  const { input, output } = await read(name);
  const [inputBefore, outputBefore] = recorded.get(name) ?? [];
  if (input === inputBefore)
    expect(output, `Raise the version of the format that changed: ${input}`).toBe(outputBefore);
  else if (process.env.RECORD_OUTPUTS) recorded.set(name, [input, output]);
  else expect(input, `The fixture or a version is new. Run: ${HOW_TO_RECORD}`).toBe(inputBefore);
});

test("every format has a fixture", () => {
  expect(FORMATS.map(({ name }) => name).filter((name) => !used.has(name))).toEqual([]);
});

afterAll(() => {
  if (!process.env.RECORD_OUTPUTS) return;
  writeFileSync(RECORD, names.map((name) => `${[name, ...recorded.get(name)!].join("\t")}\n`).join(""));
});
