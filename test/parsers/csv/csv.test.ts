import { parse } from "csv-parse/sync";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { cutAfter, cuts, outcomeOf } from "../../kit/table/outcome.js";
import { cutBlob, failure, loadAs } from "../../support/load.js";

const CLEAN = "name,zip,city\nRenée,00501,Köln\nJosé,10115,São Paulo\n";
const TEXTS = ["name: Renée, zip: 00501, city: Köln", "name: José, zip: 10115, city: São Paulo"];

test("a document for each row, with values as typed", async () => {
  const { documents, texts } = await loadAs("a.csv", CLEAN);
  expect(texts).toEqual(TEXTS);
  expect(documents[1]!.metadata).toMatchObject({ row_index: 1, mime_type: "text/csv" });
});

describe("as people save it", () => {
  test.each<[string, string | Buffer]>([
    ["a byte-order mark", `\uFEFF${CLEAN}`],
    ["UTF-16 with tabs", Buffer.from(CLEAN.replaceAll(",", "\t"), "utf16le")],
    ["Windows-1252", iconv.encode(CLEAN, "windows-1252")],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["CR", CLEAN.replaceAll("\n", "\r")],
    ["mixed line ends", CLEAN.replace("\n", "\r").replace("\n", "\r\n")],
    ["no last line end", CLEAN.trimEnd()],
    ["semicolons", CLEAN.replaceAll(",", ";")],
    ["pipes", CLEAN.replaceAll(",", "|")],
    ["a sep line", `sep=;\r\n${CLEAN.replaceAll(",", ";")}`],
    ["a sep line for a rare sign", `\uFEFFsep=^\n${CLEAN.replaceAll(",", "^")}`],
    ["empty rows", `\n,,\n${CLEAN.replaceAll("\n", "\n,,\n\n")}`],
    ["empty columns at the end", CLEAN.replaceAll("\n", ",,\n")],
    ["a delimiter after each row but the header", CLEAN.replace(/(Köln|Paulo)/g, "$1,")],
    ["an empty first column", CLEAN.replace(/^(?=.)/gm, ",")],
    ["all quoted", CLEAN.replace(/[^,\n]+/g, '"$&"')],
    ["padded quotes", CLEAN.replace(/[^,\n]+/g, ' "$&" ')],
    ["a code fence", `\`\`\`csv\n${CLEAN}\`\`\`\n`],
    ["a DOS end of file", `${CLEAN}\x1a`],
  ])("%s", async (_, content) => {
    expect(await loadAs("A.CSV", content)).toMatchObject({ texts: TEXTS, warnings: [] });
  });

  test.each([
    ["decimal commas", "item;price\nRope;1,50\nPin;12,00\n", ["item: Rope, price: 1,50", "item: Pin, price: 12,00"]],
    ["commas in every cell", "a, m;b, m\n1,5;2,5\n3,5;4,5\n", ["a, m: 1,5, b, m: 2,5", "a, m: 3,5, b, m: 4,5"]],
    ["lists in a cell", "id,tags\n1,a;b;c\n2,d;e;f\n", ["id: 1, tags: a;b;c", "id: 2, tags: d;e;f"]],
    ["one column", "name\nAda\nGrace\n", ["name: Ada", "name: Grace"]],
    ["one column of decimals", "price\n1,50\n2,75\n3,10\n", ["price: 1,50", "price: 2,75", "price: 3,10"]],
    ["one column of prose", "note\nLate, again\nFine\n", ["note: Late, again", "note: Fine"]],
    [
      "one column of names",
      "name\nKing, Ada\nHopper, Grace\nMoss, Al\n",
      ["name: King, Ada", "name: Hopper, Grace", "name: Moss, Al"],
    ],
    ["one quoted column", 'name\n"King, Ada"\n', ["name: King, Ada"]],
    ["blank and repeated names", "a,,a,a_2\nw,x,y,z\n", ["a: w, column_2: x, a_2_: y, a_2: z"]],
    ["inch marks", 'item,n\n12" pipe,1\n3" nail,2\n', ['item: 12" pipe, n: 1', 'item: 3" nail, n: 2']],
    ["text after a quote", 'a,b\n"Hi, you" she said,2\n', ['a: "Hi, you" she said, b: 2']],
    ["doubled quotes", 'a,b\n"{""x"": [1, 2]}",""\n', ['a: {"x": [1, 2]}']],
    ["line breaks in a cell", 'a,b\r\n"one\r\ntwo\nthree",x\r\n', ["a: one\r\ntwo\nthree, b: x"]],
    ["empty cells between tabs", 'a\tb\tc\n\t\t"z"\n"x"\t\t\n', ["c: z", "a: x"]],
  ])("%s", async (_, content, texts) => {
    expect(await loadAs("a.csv", content)).toMatchObject({ texts, warnings: [] });
  });

  test("short and long rows keep every cell, and warn", async () => {
    const { texts, warnings } = await loadAs("a.csv", "a,b,c\n1,2,3\n4,5\n6,7,8,9\n1,2,3\n");
    expect(texts.slice(1, 3)).toEqual(["a: 4, b: 5", "a: 6, b: 7, c: 8, column_4: 9"]);
    expect(warnings).toMatchObject([{ code: "RAGGED_ROW", message: expect.stringContaining("line 3 has 2 cells") }]);
  });

  test.each(["", "\n\n", ",,\n"])("nothing in %j", async (content) => {
    expect((await loadAs("a.csv", content)).texts).toEqual([]);
  });
});

describe("a quote that is left open", () => {
  test.each([
    ["to the end", 'a,b\n"x\ny",1\n2,"open\n3,z\n', 4, ["a: x\ny, b: 1", 'a: 2, b: "open', "a: 3, b: z"]],
    ["up to a quoted cell", 'a,b\r\n2,"open\r\n3,"z"\r\n', 2, ['a: 2, b: "open', "a: 3, b: z"]],
    [
      "up to an inch mark",
      'a,b\n1,"Rope\n2,Pin\n3,Pipe 12"\n',
      2,
      ['a: 1, b: "Rope', "a: 2, b: Pin", 'a: 3, b: Pipe 12"'],
    ],
    ["between tabs", 'a\tb\n1\t"late\n2\tnever"\n', 2, ['a: 1, b: "late', 'a: 2, b: never"']],
    [
      "around a delimiter",
      'a,b,c\n1,"Quill, Ada,7\n2,Ben,8\n',
      2,
      ['a: 1, b: "Quill, Ada, c: 7', "a: 2, b: Ben, c: 8"],
    ],
    ["around a line break", 'a,b,c\n1,"one\ntwo,7\n2,Ben,8\n', 2, ['a: 1, b: "one\ntwo, c: 7', "a: 2, b: Ben, c: 8"]],
    ["in the header", 'a,"b\n1,2\n3,4\n', 1, ['a: 1, "b: 2', 'a: 3, "b: 4']],
  ])("%s costs no row, and warns", async (_, content, line, texts) => {
    const warnings = [{ code: "SUSPECT_QUOTE", message: expect.stringContaining(`line ${line} `) }];
    expect(await loadAs("a.csv", content)).toMatchObject({ texts, warnings });
  });

  test("is given up after as much text as a row may have", async () => {
    const blob = cutBlob("a.csv", `a,b\n1,"open\n${"2,x\n".repeat(500)}`, [70]);
    const { texts, messages } = await outcomeOf(blob, { limits: { maxRecordBytes: 100 } });
    expect([texts.length, messages]).toEqual([501, [expect.stringContaining("SUSPECT_QUOTE")]]);
  });

  test("is only text with quote: false", async () => {
    expect((await loadAs("a.tsv", 'a\tb\n"open\tx\n', { csv: { quote: false } })).texts).toEqual(['a: "open, b: x']);
  });
});

test("an encoding is named unless it is UTF-8", async () => {
  const encodingOf = async (content: string | Buffer) =>
    (await loadAs("a.csv", content)).documents[0]!.metadata.encoding;
  expect([await encodingOf(CLEAN), await encodingOf(Buffer.from(`\uFEFF${CLEAN}`, "utf16le"))]).toEqual([
    undefined,
    "utf-16le",
  ]);
});

describe("the csv-parse engine", () => {
  const engine = "csv-parse";

  test("takes its own options, and the header is still found", async () => {
    const dialect = { quote: "~", comment: "%", relax_column_count: true };
    const { documents } = await loadAs("a.csv", "Fees\n% draft\nboat;fee\n~a;\nb~;4\nc;5\n", {
      csv: { engine, dialect, delimiter: ";" },
      structure: true,
    });
    expect(documents[0]).toMatchObject({
      pageContent: "boat: a;\nb, fee: 4",
      metadata: { table_title: "Fees" },
      structure: { blocks: [{ locations: [{ start: 4, end: 5 }] }] },
    });
  });

  test("is as strict as csv-parse, after the rows before a fault", async () => {
    const { texts, messages } = await outcomeOf(cutBlob("a.csv", "a,b\n1,2\n3\n", [4]), { csv: { engine } });
    expect([texts, messages]).toEqual([["a: 1, b: 2"], [expect.stringMatching(/^MALFORMED a.csv: .*line 3/)]]);
  });

  test.each<object>([
    { dialect: {} },
    { engine, quote: false },
    { engine, dialect: { columns: true } },
    { engine, dialect: { quote: 5 } },
  ])("refuses %j", async (csv) =>
    expect((await failure(() => loadAs("a.csv", CLEAN, { csv }))).code).toBe("INVALID_OPTION"),
  );
});

test("a delimiter may be given, and be long", async () => {
  expect((await loadAs("a.csv", 'a::b\n"x::y"::z,1\n', { csv: { delimiter: "::" } })).texts).toEqual([
    "a: x::y, b: z,1",
  ]);
  expect((await failure(loadAs("a.csv", CLEAN, { csv: { delimiter: '"' } }))).code).toBe("INVALID_OPTION");
});

test.each(["x", '"x\n'])("an endless row is refused early: %j", async (start) => {
  const blob = cutBlob("a.csv", `a,b\n1,2\n3,${start}${"x".repeat(500_000)}`, [1000]);
  const { texts, messages } = await outcomeOf(blob, { limits: { maxRecordBytes: 1000 } });
  expect(texts).toEqual(["a: 1, b: 2"]);
  expect(messages).toEqual([expect.stringMatching(/^LIMIT_EXCEEDED .*line 3.*maxRecordBytes/)]);
});

describe("properties", () => {
  const soup = (maxLength: number) =>
    fc.string({ unit: fc.constantFrom(...'ab1é😀 ,,;\t""\n\r'), maxLength, size: "max" });

  test("a well-formed file has the cells that csv-parse finds", async () => {
    const cell = fc.tuple(soup(6), fc.boolean());
    const rows = fc.array(fc.tuple(cell, cell, cell), { minLength: 1, maxLength: 5 });
    await fc.assert(
      fc.asyncProperty(
        rows,
        fc.constantFrom(",", ";", "\t"),
        fc.constantFrom("\n", "\r\n"),
        async (table, delimiter, end) => {
          const write = ([text, quoted]: [string, boolean]) =>
            quoted || /["\r\n]/.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
          const content = table.map((row, at) => [at, ...row.map(write)].join(delimiter) + end).join("");
          const header = ["id", "x", "y", "z"];
          const { documents } = await loadAs("a.csv", content, {
            csv: { delimiter, header, metadataColumns: header.slice(1) },
          });
          expect(documents.map(({ metadata: { x = "", y = "", z = "" } }) => [x, y, z])).toEqual(
            parse(content, { delimiter }).map((row) => row.slice(1).map((text) => text.trim())),
          );
        },
      ),
    );
  });

  test("where the bytes are cut changes nothing, well formed or not", async () => {
    const starts = fc.constantFrom("", `a,b\n${`é,${"x".repeat(900)}\n`.repeat(80)}`);
    const limits = fc.constantFrom({}, { maxRecordBytes: 12 });
    await fc.assert(
      fc.asyncProperty(starts, soup(60), cuts, limits, async (start, rest, sizes, limit) => {
        const options = { limits: start ? {} : limit };
        expect(await outcomeOf(cutBlob("a.csv", start + rest, cutAfter(start, sizes)), options)).toEqual(
          await outcomeOf(cutBlob("a.csv", start + rest, [1e6]), options),
        );
      }),
      { numRuns: 100 },
    );
  });
});

describe("a title over a header with no rows", () => {
  test.each([
    "title\na,b,c\n",
    "Sales report 2024\r\nname,region,amount\r\n",
    "Sales report\n\nname, region, amount",
    "Sales report,,\nname,region,amount\n",
    "Sales report\nMay 2024\nname;region;amount",
    "Herd\nbreed\tpaddock\tsire\n",
  ])("%j is told of, as a header alone is", async (text) => {
    const { texts, warnings } = await loadAs("a.csv", text);
    expect(texts).toEqual([]);
    expect(warnings).toMatchObject([{ code: "NO_TEXT", message: expect.stringContaining("a header and no rows") }]);
  });

  test("is a paragraph and an empty table in a whole file", async () => {
    const { texts } = await loadAs("a.csv", "Sales report\nname,amount\n", { csv: { split: "file" } });
    expect(texts).toEqual(["Sales report\n\n| name | amount |\n| --- | --- |"]);
  });

  test("is not found in a longer column of letters", async () => {
    expect((await loadAs("a.csv", "grade\nA\nA,B\n")).texts).toEqual(["grade: A", "grade: A,B"]);
  });

  test.each([
    ["name\nKing, Ada\n", "name: King, Ada", undefined],
    ["tags\nred,green,blue\n", "tags: red,green,blue", undefined],
    ["Motto\nveni, vidi, vici\n", "Motto: veni, vidi, vici", undefined],
    ["title\na,b,c\n", "title: a,b,c", true],
  ])("is not found in the one column of %j", async (text, row, header) => {
    expect((await loadAs("a.csv", text, { csv: { header } })).texts).toEqual([row]);
  });
});
