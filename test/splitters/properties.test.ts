import fc from "fast-check";
import { countTokens as cl100k } from "gpt-tokenizer/encoding/cl100k_base";
import { countTokens as o200k } from "gpt-tokenizer/encoding/o200k_base";
import { describe, expect, test } from "vitest";
import { MarkdownSplitter, RecursiveSplitter } from "../../src/splitters/splitters.js";
import { tokenLength } from "../../src/splitters/tokens.js";
import { split } from "./support.js";

const numRuns = Number(process.env.RUNS ?? 300);
const PIECES = [
  ...["word", "again and again", "a", "Mr. X", "x".repeat(30), ". ", "? ", "東京", "。", "、", "」", "<|endoftext|>"],
  ...[" ", " ", "   ", "\t", "\n", "\n", "\n\n", "\r\n", "\r\n\r\n", "\r", "\f", "\u00a0", "\u3000", "\ufeff"],
  ...["😀", "👨‍👩‍👧‍👦", "🇩🇪🇫🇷", "e\u0301", "\u0301", "\u200d", "\u0600", "각", "क्षि", "👍🏽"],
  ...["\n# Title\n", "\n## ", "\n```\n", "\n| a | b |\n|---|---|\n", "| 1 | 2 |\n", "\n---\n", "\n> ", "\n- "],
];
const anyText = fc
  .array(fc.oneof({ weight: 9, arbitrary: fc.constantFrom(...PIECES) }, fc.string({ unit: "binary", maxLength: 4 })), {
    maxLength: 80,
    size: "max",
  })
  .map((pieces) => pieces.join(""));
const anySizes = fc
  .tuple(fc.integer({ min: 1, max: 90 }), fc.oneof(fc.constant(0), fc.nat(89)))
  .map(([chunkSize, overlap]) => ({ chunkSize, chunkOverlap: overlap % chunkSize }));

const LENGTHS = {
  characters: undefined,
  bytes: (text: string) => Buffer.byteLength(text),
  tokens: await tokenLength(),
};
const lineOf = (text: string, index: number) => text.slice(0, index).split(/\r\n|\r|\n/).length;
const graphemes = new Intl.Segmenter("en", { granularity: "grapheme" });

describe.each([RecursiveSplitter, MarkdownSplitter])("%o", (Splitter) => {
  test.each(Object.entries(LENGTHS))("chunks are exact, fit and lose nothing, in %s", async (_, length) => {
    const measure = length ?? ((text: string) => text.length);
    const property = fc.asyncProperty(anyText, anySizes, async (text, sizes) => {
      const chunks = await split(new Splitter({ ...sizes, length }), text);
      const segments = graphemes.segment(text);
      let [lastStart, covered] = [-1, 0];
      for (const [index, { pageContent, metadata }] of chunks.entries()) {
        const { start_index: start, end_index: end } = metadata;
        expect(pageContent).toBe(text.slice(start, end));
        expect(pageContent).toMatch(/\S/);
        expect(pageContent.isWellFormed()).toBe(true);
        if ([...pageContent].length > 1) expect(measure(pageContent)).toBeLessThanOrEqual(sizes.chunkSize);
        expect(start).toBeGreaterThan(lastStart);
        expect(end).toBeGreaterThan(covered);
        expect(text.slice(covered, start).trim()).toBe("");
        expect(measure(text.slice(start, covered))).toBeLessThanOrEqual(sizes.chunkOverlap);
        for (const cut of [start, end]) {
          const around = segments.containing(cut);
          if (around && around.index !== cut) expect(measure(around.segment)).toBeGreaterThan(sizes.chunkSize);
        }
        expect(metadata).toMatchObject({
          chunk_index: index,
          start_line: lineOf(text, start),
          end_line: lineOf(text, end),
        });
        [lastStart, covered] = [start, end];
      }
      expect(text.slice(covered).trim()).toBe("");
    });
    await fc.assert(property, { numRuns });
  });

  test("a chunk repeats as many whole words of the one before as fit in the overlap", async () => {
    const words = fc.array(fc.tuple(fc.stringMatching(/^[a-z]{1,8}\.?$/), fc.constantFrom(" ", " ", "\n", "\n\n")), {
      minLength: 40,
      maxLength: 120,
    });
    const property = fc.asyncProperty(words, fc.integer({ min: 9, max: 40 }), async (pairs, chunkOverlap) => {
      const text = pairs.flat().join("");
      const chunks = await split(new Splitter({ chunkSize: 60, chunkOverlap }), text);
      const wordStarts = [...text.matchAll(/\S+/g)].map((match) => match.index);
      for (const [index, { metadata }] of chunks.slice(1).entries()) {
        const before = chunks[index]!.metadata;
        const first = wordStarts.find((at) => at > before.start_index && at >= before.end_index - chunkOverlap)!;
        if (first < before.end_index) expect(metadata.start_index).toBe(first);
      }
    });
    await fc.assert(property, { numRuns });
  });

  test("ids are unique, and the same on every run", async () => {
    const property = fc.asyncProperty(anyText, anySizes, async (text, sizes) => {
      const idsOf = async () => (await split(new Splitter(sizes), text)).map((chunk) => chunk.id);
      const ids = await idsOf();
      expect(new Set(ids).size).toBe(ids.length);
      expect(await idsOf()).toEqual(ids);
    });
    await fc.assert(property, { numRuns: 50 });
  });
});

test.each(Object.entries(LENGTHS))(
  "a table or fence is cut only if too large, then at lines, in %s",
  async (_, length) => {
    const measure = length ?? ((text: string) => text.length);
    const rows = fc.array(fc.stringMatching(/^[a-z][a-z. ]{0,20}[a-z]$/), { minLength: 1, maxLength: 12 });
    const block = fc.oneof(
      rows.map((cells) => `| name | n |\n|---|---|\n${cells.map((cell, n) => `| ${cell} | ${n} |`).join("\n")}`),
      rows.map((lines) => `\`\`\`sh\n# ${lines.join("\n\n")}\n\`\`\``),
      rows.map((sentences) => sentences.join(". ")),
      fc.constant("## Part"),
    );
    const property = fc.asyncProperty(fc.array(block), anySizes, async (blocks, sizes) => {
      const chunks = await split(new MarkdownSplitter({ ...sizes, length }), blocks.join("\n\n"));
      for (const guarded of blocks.filter((one) => /^[|`]/.test(one))) {
        for (const part of [guarded, ...guarded.split("\n")].filter((one) => measure(one) <= sizes.chunkSize)) {
          expect(chunks.some((chunk) => chunk.pageContent.includes(part))).toBe(true);
        }
      }
    });
    await fc.assert(property, { numRuns });
  },
);

test.each([
  ["cl100k_base", cl100k],
  ["o200k_base", o200k],
] as const)("tokenLength agrees with the tokenizer in %s", async (encoding, countTokens) => {
  const length = await tokenLength(encoding);
  const property = fc.property(
    fc.oneof(anyText, fc.string({ unit: fc.constantFrom(..."a's 1./\n\u0085") })),
    (text) => {
      expect(length(text)).toBe(countTokens(text, { disallowedSpecial: new Set() }));
    },
  );
  fc.assert(property, { numRuns });
});
