import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { collect } from "../../src/core/iterables.js";
import { fromBlocks, locate, MarkdownSplitter, RecursiveSplitter, StructureSplitter } from "../../src/index.js";
import { lines, makePdf, PROSE, text } from "../parsers/pdf/make-pdf.js";
import { failure, loadAs } from "../support/load.js";
import { split, texts } from "./support.js";

const heading = (level, text) => ({ type: "heading", level, text });
const paragraph = (text, role?) => ({ type: "paragraph", text, role });
const prose = (topic, count) => Array.from({ length: count }, (_, at) => `The ${topic} has part ${at} here.`).join(" ");
const rows = (from, to) => Array.from({ length: to - from }, (_, at) => [`P-${from + at}`, `${from + at}.50`]);
const table = (body, more = {}) => ({ type: "table", rows: [["Code", "Price"], ...body], ...more });
const pages = (...blocks) =>
  blocks.map((own, at) => fromBlocks(own, { metadata: { source: "a.pdf", page_number: at + 1 } }));
const chunksOf = (documents, options = {}) => collect(new StructureSplitter(options).transform([documents].flat()));
const textsOf = async (documents, options?) => (await chunksOf(documents, options)).map((chunk) => chunk.pageContent);

describe("context", () => {
  const guide = fromBlocks([heading(1, "Guide"), heading(2, "Gates *and* 1.5"), paragraph(prose("gate", 12))]);

  test("each chunk starts with its headings, which count towards the size and are plain in metadata", async () => {
    const chunks = await chunksOf(guide, { chunkSize: 200 });
    expect(chunks).toHaveLength(2);
    for (const [index, { pageContent, metadata }] of chunks.entries()) {
      expect(pageContent).toMatch(/^# Guide\n\n## Gates \\\*and\\\* 1.5\n\nThe gate.*\.$/);
      expect(pageContent.length).toBeLessThanOrEqual(200);
      expect(metadata).toEqual({ chunk_index: index, headings: ["Guide", "Gates *and* 1.5"], locations: "[]" });
    }
  });

  test("context: false repeats nothing", async () => {
    expect((await textsOf(guide, { chunkSize: 200, context: false })).join(" ")).toBe(guide.pageContent);
  });

  test("a path that would fill the chunk loses its outermost headings", async () => {
    const long = fromBlocks([heading(1, "Long ".repeat(20)), heading(2, "Near"), paragraph(prose("gate", 20))]);
    const last = (await chunksOf(long, { chunkSize: 200 })).at(-1)!;
    expect(last.pageContent).toMatch(/^## Near\n\nThe/);
    expect(last.metadata.headings).toHaveLength(2);
  });

  test.each([
    ["markdown", /^# Prices\n\n\| Code \| Price \|\n\| --- \| --- \|(\n\| P-\d+ \| [\d.]+ \|)+$/],
    ["text", /^Prices\n\nCode\tPrice(\nP-\d+\t[\d.]+)+$/],
  ])("each part of a table in %s has the header and whole rows", async (format, shape) => {
    const parts = await textsOf(fromBlocks([heading(1, "Prices"), table(rows(0, 40))], { format }), { chunkSize: 200 });
    expect(parts.length).toBeGreaterThan(2);
    for (const part of parts) expect(part).toMatch(shape);
    expect(parts.join().match(/P-\d+/g)).toEqual(rows(0, 40).map(([code]) => code));
  });

  test("a header of two rows is repeated whole", async () => {
    const parts = await textsOf(fromBlocks([table([["", "EUR"], ...rows(0, 30)], { headerRows: 2 })]), {
      chunkSize: 200,
    });
    for (const part of parts) expect(part).toMatch(/^\| Code \| Price \|\n.*\n\| {2}\| EUR \|\n\| P-/);
  });

  test("a fence and struck text are closed and opened again", async () => {
    const code = { type: "code", language: "py", text: `if a:\n${"    step(1, 2, 3)\n".repeat(20)}` };
    for (const part of await textsOf(fromBlocks([code]), { chunkSize: 150 }))
      expect(part).toMatch(/^```py\n(if a:\n)?( {4}step\(1, 2, 3\)\n)+```$/);
    const struck = await textsOf(fromBlocks([paragraph([{ type: "strike", text: prose("fee", 12) }])]), {
      chunkSize: 150,
    });
    expect(struck.length).toBeGreaterThan(1);
    for (const part of struck) expect(part).toMatch(/^~~The[^~]+\.~~$/);
  });

  test("a note at the end of a document has the headings of the text that cites it", async () => {
    const document = fromBlocks([
      heading(1, "Fees"),
      paragraph([prose("fee", 5), { type: "footnote", label: "1" }]),
      heading(1, "Law"),
      paragraph(prose("law", 5)),
      { type: "footnote", label: "1", text: prose("note", 5) },
    ]);
    expect((await chunksOf(document)).map(({ metadata }) => metadata.headings)).toEqual([["Fees"], ["Law"], ["Fees"]]);
  });
});

describe("small sections", () => {
  test("join a neighbour, under the headings that they share", async () => {
    const chunks = await chunksOf(
      fromBlocks([
        ...[heading(1, "Locks"), heading(2, "Short"), paragraph("Tiny."), heading(2, "Long"), paragraph(prose("a", 6))],
        ...[heading(2, "Last"), paragraph(prose("b", 6)), heading(2, "End"), paragraph("Tiny.")],
        ...[heading(1, "Weirs"), paragraph(prose("c", 6)), heading(1, "Empty")],
      ]),
    );
    expect(chunks.map(({ metadata }) => metadata.headings)).toEqual([["Locks"], ["Locks"], ["Weirs"]]);
    expect(chunks.map(({ pageContent }) => pageContent.match(/(?<=# )\w+/g))).toEqual([
      ["Locks", "Short", "Long"],
      ["Locks", "Last", "End"],
      ["Weirs", "Empty"],
    ]);
  });

  test("neither a heading nor the last few words are left alone", async () => {
    const parts = await textsOf(fromBlocks([heading(1, "Title"), paragraph(prose("gate", 15)), paragraph("End.")]), {
      chunkSize: 400,
    });
    expect(parts.map((part) => part.length >= 100)).toEqual([true, true]);
  });

  test("files, slides and rows are never joined, and have no headings of others", async () => {
    const documents = [
      fromBlocks([heading(1, "A"), paragraph("one")], { metadata: { source: "a.pdf", page_number: 1 } }),
      fromBlocks([paragraph("two")], { metadata: { source: "b.pdf", page_number: 2 } }),
      ...[1, 2].map((slide_number) => fromBlocks([paragraph("slide")], { metadata: { source: "c", slide_number } })),
      ...[0, 1].map((row_index) => ({ pageContent: "a: 1", metadata: { source: "d.csv", row_index } })),
    ];
    const chunks = await chunksOf(documents);
    expect(chunks.map((chunk) => chunk.pageContent)).toEqual(documents.map((document) => document.pageContent));
    expect(chunks.filter(({ metadata }) => "headings" in metadata)).toHaveLength(1);
    expect(new Set(chunks.map(({ id }) => id)).size).toBe(6);
  });
});

describe("across pages", () => {
  test.each([
    ["The keeper opens the sluice before the main-", "tenance starts.", "before the maintenance starts."],
    ["The keeper opens the sluice so that boats", "can go through.", "so that boats can go through."],
    ["The fee is paid to the", "Canal Trust.", "to the Canal Trust."],
    [
      "The keeper opens the sluice each morning.",
      "iPads are lent.",
      "morning.\n\n[^1]: A note.\n\nFoot\n\nHead\n\niPads",
    ],
  ])("%j and %j read %j", async (before, after, expected) => {
    const note = { type: "footnote", label: "1", text: "A note." };
    const [chunk, ...others] = await chunksOf(
      pages(
        [heading(1, "Locks"), paragraph(before), note, paragraph("Foot", "footer")],
        [paragraph("Head", "header"), paragraph(after)],
      ),
    );
    expect(others).toEqual([]);
    expect(chunk!.pageContent).toContain(expected);
    expect(chunk!.pageContent).toContain("A note.\n\nFoot\n\nHead");
    expect(chunk!.metadata).toMatchObject({ headings: ["Locks"], page_number: 1, end_page_number: 2 });
  });

  test.each([
    ["repeats its header", table(rows(2, 4), { continued: true })],
    ["has no header", { type: "table", rows: rows(2, 4), headerRows: 0, continued: true }],
    ["starts with data", { type: "table", rows: rows(2, 4), continued: true }],
  ])("a table that goes on and %s is one", async (_, rest) => {
    expect(await textsOf(pages([table(rows(0, 2))], [rest]))).toEqual([fromBlocks([table(rows(0, 4))]).pageContent]);
  });

  test.each([2, 8, 60])("a page put among pages of %i sentences changes only the chunks near it", async (count) => {
    const content = Array.from({ length: 60 }, (_, at) => [paragraph(prose(`lock ${at}`, count))]);
    const before = new Set(await textsOf(pages(...content)));
    const after = await textsOf(pages(...content.toSpliced(3, 0, [paragraph(prose("weir", count))])));
    expect(after.filter((chunk) => !before.has(chunk) && !chunk.includes("weir")).length).toBeLessThanOrEqual(1);
  });

  test("MarkdownSplitter carries headings to the next page, but not to the next file", async () => {
    const documents = [
      ...pages([heading(1, "A*B"), paragraph("one")], [paragraph("two")]),
      ...pages([paragraph("three")]),
    ];
    const chunks = await collect(new MarkdownSplitter().transform(documents));
    expect(chunks.map(({ metadata }) => metadata.headings)).toEqual([["A*B"], ["A*B"], []]);
  });
});

describe("in a loader", () => {
  const pdf = makePdf([
    text(50, 100, "Opening the lock", { size: 18, font: "bold" }) + lines(50, 200, PROSE.slice(0, 2)),
    lines(50, 200, PROSE.slice(2)),
  ]);

  test.each(["page", "file"])(
    "chunks of a PDF read by %s know their pages, and with structure their boxes",
    async (split) => {
      const options = { pdf: { split }, transformers: [new StructureSplitter()] };
      const [bare] = (await loadAs("a.pdf", pdf, options)).documents;
      expect(bare!.pageContent.replace(/\s+/g, " ")).toBe(`# Opening the lock ${PROSE.join(" ")}`);
      expect(bare!.metadata).toMatchObject({ page_number: 1, end_page_number: 2, headings: ["Opening the lock"] });
      expect(Object.keys(bare!)).toEqual(["id", "pageContent", "metadata"]);
      expect(bare!.metadata).not.toHaveProperty("locations");
      const [located] = (await loadAs("a.pdf", pdf, { ...options, structure: true })).documents;
      expect(locate(located!, "canal, so that the gates")).toMatchObject([{ page: 1 }, { page: 2 }]);
    },
  );

  test("code is cut between methods, with its lines, symbol and indentation", async () => {
    const method = (name) => `    def ${name}(self):\n${`        self.${name}_count += 1\n`.repeat(7)}`;
    const source = `class Cart:\n${["add", "remove", "total"].map(method).join("\n")}`;
    const { documents } = await loadAs("cart.py", source, {
      transformers: [new StructureSplitter({ chunkSize: 300 })],
    });
    expect(documents.map(({ metadata }) => metadata.symbol)).toEqual(["Cart", "Cart.remove", "Cart.total"]);
    for (const { pageContent, metadata } of documents)
      expect(pageContent).toBe(
        source
          .split("\n")
          .slice(metadata.start_line! - 1, metadata.end_line)
          .join("\n"),
      );
  });

  test("the lines of a Markdown file count its front matter", async () => {
    const source = `---\ntitle: T\n---\n# One\n${prose("a", 6)}\n\n# Two\n${prose("b", 6)}\n`;
    const { documents } = await loadAs("a.md", source, { transformers: [new StructureSplitter()] });
    expect(documents.map(({ metadata }) => [metadata.start_line, metadata.end_line])).toEqual([
      [4, 5],
      [7, 8],
    ]);
  });

  test("exact slices get their locations too", async () => {
    const options = { structure: true, transformers: [new RecursiveSplitter({ chunkSize: 8 })] };
    const { documents } = await loadAs("a.txt", "one\n\ntwo\nthree", options);
    expect(locate(documents.at(-1)!, "three")).toEqual([{ type: "lines", start: 4, end: 4, range: [0, 5] }]);
  });
});

test("plain text is cut as RecursiveSplitter cuts it", async () => {
  const source = `# No heading\n\n${prose("a", 9)}\nShort.\n\n${prose("b", 3)}`;
  const sizes = { chunkSize: 90, chunkOverlap: 20 };
  const chunks = await split(new StructureSplitter(sizes), source, { mime_type: "text/plain" });
  expect(chunks.map((chunk) => chunk.pageContent)).toEqual(await texts(new RecursiveSplitter(sizes), source));
});

test("a text that was changed after it was written is read again", async () => {
  const document = fromBlocks([paragraph("Old")]);
  const [chunk] = await chunksOf({ ...document, pageContent: "# New\n\nOther text" });
  expect(chunk).toMatchObject({ pageContent: "# New\n\nOther text", metadata: { headings: ["New"] } });
});

test("a wrong option is refused", async () => {
  expect((await failure(() => new StructureSplitter({ context: "yes" }))).code).toBe("INVALID_OPTION");
  expect((await failure(() => new RecursiveSplitter({ context: true }))).code).toBe("INVALID_OPTION");
});

const words = fc
  .array(fc.constantFrom("lock", "Weir.", "東京。", "👍🏽", "a", "x".repeat(40), "|", "~~", "\n", "well-"), {
    minLength: 1,
    maxLength: 25,
    size: "max",
  })
  .map((parts) => parts.join(" "));
const anyBlock = fc.oneof(
  fc.tuple(fc.integer({ min: 1, max: 3 }), words).map(([level, text]) => heading(level, text)),
  words.map((text) => paragraph(text)),
  words.map((text) => paragraph([{ type: "strike", text }])),
  words.map((text) => paragraph(text, "footer")),
  fc.record({ type: fc.constant("item"), depth: fc.nat(2), text: words }),
  fc.record({ type: fc.constant("code"), text: words }),
  fc.record({
    type: fc.constant("table"),
    headerRows: fc.nat(2),
    continued: fc.boolean(),
    rows: fc.array(fc.tuple(words, words), { maxLength: 4 }),
  }),
);

test.each([
  ["characters", undefined],
  ["bytes", (text) => Buffer.byteLength(text)],
])("chunks of any blocks fit and lose nothing, in %s", async (_, length) => {
  const count = (text, letter) => text.split(letter).length - 1;
  const input = [
    fc.array(fc.array(anyBlock, { maxLength: 6 }), { maxLength: 3 }),
    fc.integer({ min: 8, max: 400 }),
    fc.nat(1),
    fc.boolean(),
  ] as const;
  const property = fc.asyncProperty(...input, async (content, chunkSize, overlaps, context) => {
    const documents = pages(...content);
    const parts = await textsOf(documents, { chunkSize, chunkOverlap: overlaps * (chunkSize >> 2), length, context });
    for (const part of parts) {
      expect(length?.(part) ?? part.length).toBeLessThanOrEqual(chunkSize);
      expect(part.isWellFormed() && /\S/.test(part)).toBe(true);
    }
    // A repeated header is the one thing that may go.
    if (content.flat().some((block) => block.continued)) return;
    const [all, original] = [parts.join(), documents.map((document) => document.pageContent).join()];
    for (const letter of ["k", "W", "京", "👍", "x"]) {
      if (context || overlaps) expect(count(all, letter)).toBeGreaterThanOrEqual(count(original, letter));
      else expect(count(all, letter)).toBe(count(original, letter));
    }
  });
  await fc.assert(property, { seed: 13, numRuns: Number(process.env.RUNS ?? 100) });
});
