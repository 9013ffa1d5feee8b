import fc from "fast-check";
import { expect, test } from "vitest";
import { cellsOfRecord } from "../../../src/parsers/csv/cells.js";
import { RecordCutter } from "../../../src/parsers/csv/records.js";

const sign = fc.constantFrom(
  "a",
  "é",
  "a",
  ",",
  ",",
  "\t",
  " ",
  "\u00A0",
  '"',
  '"a,b"',
  '""',
  "\n",
  "\n",
  "\r",
  "\r\n",
);

test("a record that is cut and split in one go is what the two steps give", () => {
  const text = fc.array(sign, { maxLength: 60, size: "max" }).map((signs) => signs.join(""));
  const dialects = fc.record({ delimiter: fc.constantFrom(",", "\t"), quote: fc.constantFrom('"', '"', undefined) });
  let plain = 0;
  fc.assert(
    fc.property(text, dialects, fc.nat(60), (csv, dialect, cut) => {
      // With no backslash in the text, this setting only turns the quick way off.
      const [quick, general] = [false, true].map((hasBackslashes) => {
        const cutter = new RecordCutter({ ...dialect, hasBackslashes }, Infinity);
        const records = [csv.slice(0, cut), csv.slice(cut), undefined].flatMap((piece) => cutter.cut(piece));
        plain += records.filter(({ cells, mendedAt }) => cells && !mendedAt).length;
        return records.map((record) => ({ ...record, cells: cellsOfRecord(record, dialect) }));
      });
      expect(quick).toEqual(general);
    }),
    { numRuns: 3000 },
  );
  expect(plain).toBeGreaterThan(3000);
});
