import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { rc4 } from "../../../src/kit/crypto/rc4.js";
import { compound, numbers } from "../../support/compound.js";
import { failure, loadAs } from "../../support/load.js";
import {
  double,
  END,
  label,
  lockedWithRc4,
  lockedWithXor,
  record,
  start,
  wide,
  workbook,
  workbookStream,
} from "./build.js";

const header = (...names: string[]) => names.map((name, column) => label(0, column, name));
const read = async (bytes: Buffer, options = {}) =>
  (await loadAs("a.xls", bytes, { xlsx: { header: true }, ...options })).texts;
const style = (font: number, pattern: number) => record(0xe0, numbers(2, font, pattern));
const font = (flags: number) => record(0x31, numbers(2, 200, flags));

test("each kind of cell is shown as the sheet shows it", async () => {
  const formula = (column: number, ...result: number[]) => record(0x06, numbers(2, 1, column, 0, ...result));
  const cells = [
    ...header("a", "b", "c", "d", "e", "f", "g", "h"),
    record(
      0xbd,
      numbers(2, 1, 0, 0),
      numbers(4, 1234 * 4 + 3),
      numbers(2, 1),
      numbers(4, 15000 * 4 + 2),
      numbers(2, 1),
    ),
    record(0x27e, numbers(2, 1, 2, 0), numbers(4, 0x3ff80000)),
    record(0x203, numbers(2, 1, 3, 2), double(1)),
    record(0x205, numbers(2, 1, 4, 0), numbers(1, 7, 1)),
    formula(5, 1, 1, 0, 0xffff),
    formula(6, 0, 0, 0, 0xffff),
    record(0x207, wide("sum")),
    record(0x203, numbers(2, 1, 7, 3), double(30)),
  ];
  // The pattern ends in a space that belongs to it, and the fifth font has the number 5.
  const globals = [
    record(0x22, numbers(2, 1)),
    ...[0, 0, 0, 0, 8].map(font),
    record(0x41e, numbers(2, 164), wide("#,##0_ ")),
    ...[style(0, 0), style(0, 164), style(0, 14), style(5, 0)],
  ];
  expect(await read(workbook(cells, globals))).toEqual([
    "a: 12.34, b: 15,000, c: 1.5, d: 1904-01-02, e: #DIV/0!, f: TRUE, g: sum, h: ~~30~~",
  ]);
});

test("a shared text goes on in the next record, in another width, with its struck runs", async () => {
  const strings = [
    record(0xfc, numbers(4, 2, 2), numbers(2, 10), numbers(1, 8), numbers(2, 2), Buffer.from("30 60 ")),
    record(0x3c, numbers(1, 1), Buffer.from("дней", "utf16le"), numbers(2, 0, 1, 2, 0), wide("next")),
  ];
  const cells = [0, 1].map((column) => record(0xfd, numbers(2, 1, column, 0), numbers(4, column)));
  expect(await read(workbook([...header("a", "b"), ...cells], [font(0), font(8), ...strings]))).toEqual([
    "a: ~~30~~ 60 дней, b: next",
  ]);
});

test("a raised number in a text stays raised", async () => {
  const raised = record(0x31, numbers(2, 200, 0, 0, 400, 1));
  const text = [numbers(2, 5), numbers(1, 8), numbers(2, 2), Buffer.from("106 t"), numbers(2, 2, 1, 3, 0)];
  const cell = record(0xfd, numbers(2, 1, 0, 0), numbers(4, 0));
  const globals = [font(0), raised, record(0xfc, numbers(4, 1, 1), ...text)];
  expect(await read(workbook([...header("mass"), cell], globals))).toEqual(["mass: 10⁶ t"]);
});

test("hidden rows, comments and charts, whose copies of cells are no cells", async () => {
  const cells = [
    ...header("lock"),
    label(1, 0, "Mill"),
    record(0x208, numbers(2, 1, 0, 0, 0, 0, 0, 0x20, 0)),
    ...[start(0x20), record(0x1002), record(0x1019), record(0x100d, numbers(2, 0), wide("Shares", 1))],
    ...[record(0x1027, numbers(2, 1)), label(1, 0, "copy"), END],
    record(0x5d, numbers(2, 0x15, 18, 0x19, 4)),
    record(0x1b6, numbers(2, 0, 0, 0, 0, 0, 5, 0)),
    record(0x3c, Buffer.from("\0Leaks")),
    record(0x1c, numbers(2, 1, 0, 0, 4), wide("Ada")),
  ];
  const { documents, texts } = await loadAs("a.xls", workbook(cells), { xlsx: { header: true } });
  expect(texts).toEqual(["lock: Mill", "## Tolls\n\nPie chart: Shares\n\nComment on A2 by Ada: Leaks"]);
  expect(documents[0]?.metadata.hidden).toBe(true);
});

test("Excel 95 has a code page, and some generators write a sheet alone", async () => {
  const narrow = (row: number, text: string) =>
    record(0x204, numbers(2, row, 0, 0, text.length), iconv.encode(text, "cp1251"));
  const cells = [narrow(0, "name"), narrow(1, "Шлюз")];
  const codePage = record(0x42, numbers(2, 1251));
  expect(await read(workbook(cells, [codePage], 0x500))).toEqual(["name: Шлюз"]);
  expect(await read(Buffer.concat([start(0x10, 0), codePage, ...cells, END]))).toEqual(["name: Шлюз"]);
});

test("a cut sheet gives its rows, and then says so", async () => {
  const errors: string[] = [];
  const stream = workbookStream([...header("a"), label(1, 0, "kept"), label(2, 0, "lost")]).subarray(0, -8);
  const onError = (error: Error) => errors.push(error.message);
  expect(await read(compound({ Workbook: stream }), { onError })).toEqual(["a: kept"]);
  expect(errors).toEqual([expect.stringMatching(/^a.xls: the sheet "Tolls".*cut short/)]);
});

test("Excel's own password opens by itself, and another is asked for", async () => {
  expect(rc4(Buffer.from("Key"), Buffer.from("Plaintext")).toString("hex")).toBe("bbf316e8d940af0ad3");
  const long = "oak ".repeat(200).trim();
  const cells = [...header("a"), label(1, 0, long)];
  expect(await read(lockedWithRc4(cells, "VelvetSweatshop"))).toEqual([`a: ${long}`]);
  expect(await read(lockedWithXor(cells))).toEqual([`a: ${long}`]);
  expect(await read(lockedWithRc4(cells, "weir"), { password: "weir" })).toEqual([`a: ${long}`]);
  expect((await failure(read(lockedWithRc4(cells, "weir")))).code).toBe("ENCRYPTED");
});

test("an embedded workbook is a member", async () => {
  const stream = (text: string) =>
    workbookStream([...header("a", "b"), label(1, 0, text), record(0x203, numbers(2, 1, 1, 0), double(2))]);
  const { documents } = await loadAs(
    "a.xls",
    compound({ Workbook: stream("outer"), MBD01: { Workbook: stream("inner ".repeat(400)) } }),
  );
  expect(documents.map(({ metadata }) => metadata.source)).toEqual(["a.xls", "a.xls!/MBD01.xls"]);
  expect(documents[1]?.pageContent).toMatch(/^a: (?:inner ){399}inner, b: 2$/);
});
