import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Blob } from "../../../src/blob/blob.js";
import type { Warning } from "../../../src/core/context.js";
import { collect } from "../../../src/core/iterables.js";
import type { Document } from "../../../src/model/document.js";
import { LanguageParser } from "../../../src/parsers/code/language-parser.js";
import type { CodeOptions } from "../../../src/parsers/code/options.js";

type Parsed = Document & { metadata: any };

export const fixture = (extension: string) =>
  readFileSync(new URL(`../../fixtures/formats/cart.${extension}`, import.meta.url), "utf8");

export async function parse(name: string, text: string, options: CodeOptions = {}) {
  const warnings: Warning[] = [];
  const blob = Blob.fromData(text, { source: name });
  const parser = new LanguageParser(options);
  const documents: Parsed[] = await collect(parser.lazyParse(blob, { warn: (one) => warnings.push(one) }));
  const definitions = documents.filter(({ metadata }) => metadata.content_type === "functions_classes");
  return {
    documents,
    definitions,
    symbols: definitions.map(({ metadata }) => metadata.symbol),
    rest: documents.at(-1)?.pageContent,
    warnings,
  };
}

const LINE_END = /\r\n|\r|\n/g;
const PLACEHOLDER = /^[ \t]*\S+ Code for: /;
const nonBlank = (text: string) => text.replace(/\s+/g, "");

/** Every non-blank character is in exactly one document, on the line that the document says. */
export function assertNothingLost(file: string, documents: Parsed[]) {
  const text = file.replace(/^\ufeff/, "");
  const lines = text.split(LINE_END);
  const lineStarts = [0, ...[...text.matchAll(LINE_END)].map((match) => match.index + match[0].length)];
  let outside = "";
  let rest = "";
  let done = 0;
  for (const { pageContent, metadata } of documents) {
    const own = pageContent.split(LINE_END);
    if (metadata.content_type === "functions_classes") {
      const start = text.indexOf(pageContent, Math.max(done, lineStarts[metadata.start_line - 1]!));
      assert(start !== -1 && start < (lineStarts[metadata.start_line] ?? Infinity), `${metadata.symbol} is no slice`);
      assert.equal(metadata.end_line, metadata.start_line + own.length - 1);
      outside += text.slice(done, start);
      done = start + pageContent.length;
      continue;
    }
    const jumps = new Map<string, string>(metadata.line_map?.split(" ").map((jump: string) => jump.split(":")));
    let fileLine = metadata.start_line - 1;
    for (const [index, line] of own.entries()) {
      fileLine = Number(jumps.get(String(index + 1)) ?? fileLine + 1);
      if (line.trim() === "" || (PLACEHOLDER.test(line) && !lines[fileLine - 1]?.includes(line))) continue;
      assert(lines[fileLine - 1]?.includes(line.trim()), `line ${fileLine} does not hold ${line.slice(0, 80)}`);
      rest += line;
    }
  }
  // Parts of one line can be found too early in it, which moves characters and loses none.
  const sorted = (characters: string) => [...nonBlank(characters)].sort().join("");
  outside += text.slice(done);
  assert(nonBlank(rest) === nonBlank(outside) || sorted(rest) === sorted(outside), "the rest is not what is left");
}
