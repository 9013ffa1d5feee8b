import { expect, test } from "vitest";
import { StructureSplitter } from "../../../src/index.js";
import { colored, lines, PROSE, text } from "./make-pdf.js";
import { body, readPdf, SENTENCE, textOf } from "./read-pdf.js";

const small = (x: number, y: number, words: string) => text(x, y, words, { size: 7 });
const pagesWith = (margin: (page: number) => string, count = 3) =>
  Array.from({ length: count }, (_, at) => body(200) + margin(at + 1));

test("a running header stays where it first stands, and again when it changes", async () => {
  const pages = pagesWith((page) => text(50, 40, `Account ${page < 4 ? "4411-20" : "9003-71"}`), 5);
  const { documents, texts } = await readPdf(pages, {}, { structure: true });
  expect(texts.map((words) => /^Account (.*)/.exec(words)?.[1])).toEqual([
    "4411-20",
    undefined,
    undefined,
    "9003-71",
    undefined,
  ]);
  expect(documents[0]?.structure?.blocks[0]?.role).toBe("header");
});

test.each<[string, (page: number) => string]>([
  ["alone", (page) => text(300, 770, `${page}`)],
  ["in dashes", (page) => text(300, 770, `- ${page + 40} -`)],
  ["in Roman numerals", (page) => text(300, 770, "i".repeat(page))],
  ["with a total", (page) => text(300, 30, `Page ${page} of 3`)],
  ["of an annex", (page) => text(300, 770, `A-${page}`)],
  ["wherever the text ends", (page) => text(300, 250 + 70 * page, `${page}`)],
])("page numbers go: %s", async (_, margin) => {
  expect((await readPdf(pagesWith(margin))).texts).toEqual([SENTENCE, SENTENCE, SENTENCE]);
});

test("an invoice's number is no page number", async () => {
  const { texts } = await readPdf(pagesWith((page) => text(50, 770, `Invoice no. ${1000 + page}`)));
  expect(texts[2]).toContain("Invoice no. 1003");
});

test("the numbers of lines go, and those of a list stay", async () => {
  const numbers = lines(25, 200, [..."123456789"]);
  expect(await textOf([numbers + lines(50, 200, [...PROSE, ...PROSE, ...PROSE])])).not.toMatch(/\d/);
  expect(await textOf([numbers + lines(50, 200, Array(9).fill("Upper gate"))])).toMatch(/9.*Upper gate/);
});

test.each([
  ["slanted", text(60, 260, "DRAFT", { size: 60, angle: 40 })],
  ["pale", colored("0.85 0.85 0.85", text(60, 224, "DRAFT", { size: 60 }))],
])("a %s watermark stands once, outside the sentences", async (_, stamp) => {
  expect((await readPdf(pagesWith(() => stamp, 2))).texts).toEqual([`DRAFT\n\n${SENTENCE}`, SENTENCE]);
});

const marked = (words: string) => text(50, 260, words, { font: "mono" }) + small(50 + 6 * words.length, 256, "1");
const NOTE = small(50, 700, "1 Measured at the lower gate in May.");

test.each([
  ["a word", "It is deep", NOTE, "It is deep[^1]"],
  ["a number", "It cost 250", NOTE, "It cost 250[^1]"],
  ["a sentence, with its note elsewhere", "It is deep.", "", "It is deep.[^1]"],
  ["a unit", "It holds 9 m", NOTE, "It holds 9 m1"],
])("a raised number after %s", async (_, words, note, expected) => {
  expect((await textOf([body(200) + marked(words) + note])).split("\n\n")[1]).toBe(expected);
});

test("in one document, the notes of two pages keep apart", async () => {
  const page = (note: string) =>
    body(200) + marked("It is deep.") + small(50, 700, `1 Measured at the ${note} gate in May.`);
  const whole = await textOf([page("lower"), page("upper")], { split: "file" });
  expect(whole).toContain("deep.[^1-p2]\n\n[^1-p2]: Measured at the upper gate");
});

const CUT = [
  marked("It is deep.") +
    lines(50, 600, [PROSE[0]!, "chamber fill until the water stands level with the canal, care-"]) +
    NOTE +
    text(300, 770, "1"),
  lines(50, 200, ["fully and slowly."]) + text(300, 770, "2"),
];

test("a word goes on over a page, past a footnote and a footer", async () => {
  expect(await textOf(CUT, { split: "file" })).toMatch(/canal, carefully and slowly\.\n\n\[\^1\]: Measured/);
  expect(await textOf(CUT, {}, { transformers: [new StructureSplitter()] })).toContain("canal, carefully and slowly.");
});

test("a list goes on over a page at its depth, and a finished sentence does not", async () => {
  const pages = [
    text(50, 600, "• Gates") + text(70, 612, "• Upper"),
    text(70, 200, "• Lower") + text(50, 212, "• Paddles"),
  ];
  expect(await textOf(pages, { split: "file" })).toBe("- Gates\n  - Upper\n  - Lower\n- Paddles");
  expect(await textOf([body(600), body(200)], { split: "file" })).toBe(`${SENTENCE}\n\n${SENTENCE}`);
});
