import fc from "fast-check";
import { expect, test } from "vitest";
import { resolveContext } from "../../../src/core/context.js";
import { Blob } from "../../../src/index.js";
import { Package } from "../../../src/kit/office/package.js";
import { Merges } from "../../../src/kit/sheet/merges.js";
import { RowReader } from "../../../src/parsers/xlsx/rows.js";
import { type RecordReader, RecordScanner } from "../../../src/parsers/xlsx/scanner.js";
import { stringReader } from "../../../src/parsers/xlsx/strings.js";
import { sheetXml, zip } from "../../kit/office/build.js";

const file = await Package.open(Blob.fromData(zip({ a: "" })), resolveContext() as any);
const tables = {
  strings: ["zero", "one"],
  is1904: false,
  formatOf: (style: number) => ({ number: (value: string) => `${style}:${value}` }),
};

/** Gives how many records the scan took. */
function run(xml: string, size: number, reader: RecordReader, scans: boolean) {
  let scanned = 0;
  const scan = (text: string, start: number, end: number) => {
    const isTaken = scans && reader.scan(text, start, end);
    scanned += Number(isTaken);
    return isTaken;
  };
  const scanner = new RecordScanner(file, { name: reader.name, read: (record) => reader.read(record), scan });
  for (let at = 0; at < xml.length; at += size) scanner.write(xml.slice(at, at + size));
  scanner.end();
  return scanned;
}

const joined = (part: fc.Arbitrary<string>, maxLength: number) =>
  fc.array(part, { maxLength }).map((parts) => parts.join(""));
const text = joined(
  fc.constantFrom(
    "a",
    "7",
    " ",
    "\r\n",
    "é",
    ">",
    "&amp;",
    "&lt;",
    "&#65;",
    "&nbsp;",
    "_x000A_",
    "<![CDATA[</row></si>]]>",
  ),
  2,
);
const inside = fc.oneof(
  fc.constantFrom(
    "/>",
    ' s="2"/>',
    "></c>",
    ' t="s"><v>1</v></c>',
    ' s="1" t="b"><v>0</v></c>',
    ' t="n" s="3"><v>5</v></c>',
    " s='4'><v>6</v></c>",
  ),
  fc.constantFrom(
    "><f>A1&gt;2</f><v>3</v></c>",
    '><f t="shared" si="0"/><v>4</v></c>',
    "><f>A1</f></c>",
    "><f>A1</f><v></v></c>",
    "><is><t>1</t></is></c>",
  ),
  text.map((value) => ` t="str"><v>${value}</v></c>`),
  text.map((value) => ` t="inlineStr"><is><t xml:space="preserve">${value}</t></is></c>`),
);
const cell = fc
  .tuple(fc.constantFrom('<c r="A1"', '<c r="B1"', '<c r="C9"', '<c r="AA1"', "<c"), inside)
  .map((parts) => parts.join(""));
const row = fc.oneof(
  {
    weight: 5,
    arbitrary: fc
      .tuple(fc.constantFrom('<row r="3">', '\n<row r="8" spans="1:3" x:y="1">', "<row>"), joined(cell, 3))
      .map(([tag, cells]) => `${tag}${cells}</row>`),
  },
  fc.constantFrom('<row r="5"/>', '<!-- </row><row r="1"><c r="A1"><v>9</v></c></row> -->'),
);
const pieceSize = fc.constantFrom(1, 7, 100, 10_000);

test("the scan of rows equals the general XML pass", async () => {
  let scanned = 0;
  await fc.assert(
    fc.asyncProperty(joined(row, 8), pieceSize, async (rows, size) => {
      const xml = sheetXml("worksheet", `<sheetData>${rows}</sheetData>`);
      const [fast, general] = [0, 1].map(() => new RowReader(file, tables, new Merges([], () => {}))) as [
        RowReader,
        RowReader,
      ];
      scanned += run(xml, size, fast, true);
      run(xml, xml.length, general, false);
      expect([fast.rows, fast.uncomputed]).toEqual([general.rows, general.uncomputed]);
    }),
    { numRuns: 500 },
  );
  expect(scanned).toBeGreaterThan(200);
});

test("the scan of shared strings equals the general XML pass", async () => {
  const item = fc.oneof(
    text.map((value) => `<si><t>${value}</t></si>`),
    fc.constantFrom("<si/>", "<si><t/></si>", "<si><t>a</t><rPh><t>b</t></rPh></si>"),
  );
  let scanned = 0;
  await fc.assert(
    fc.asyncProperty(joined(item, 8), pieceSize, async (items, size) => {
      const [fast, general]: [string[], string[]] = [[], []];
      scanned += run(sheetXml("sst", items), size, stringReader(fast), true);
      run(sheetXml("sst", items), 10_000, stringReader(general), false);
      expect(fast).toEqual(general);
    }),
    { numRuns: 300 },
  );
  expect(scanned).toBeGreaterThan(100);
});
