import { expect, test } from "vitest";
import { failure, loadAs } from "../../support/load.js";

const r = String.raw;
const read = async (body: string, name = "a.rtf") =>
  (await loadAs(name, Buffer.from(r`{\rtf1${body}}`, "latin1"))).texts[0];
const U = "\\u";
const row = (...cells: string[]) => r`\trowd\cellx1000\cellx2000\pard\intbl ${cells.join("\\cell ")}\cell\row `;

test.each([
  ["the document's code page", r`\ansi\ansicpg1251 \'cc\'e8\'f0`, "Мир"],
  ["the Mac's", r`\mac caf\'8e`, "café"],
  ["a font's, with two bytes to a character", r`{\fonttbl{\f1\fcharset128 Mincho;}}\'e9{\f1 \'90\'85\'83\\}`, "é水ソ"],
  ["Unicode and its stand-ins", r`${U}8364?5 {\uc2${U}27700\'90\'85}${U}-10187?${U}-9060?`, "€5 水𝒜"],
  ["the Symbol font", r`{\fonttbl{\f1\fcharset2 Symbol;}}5 {\f1 m}g`, "5 μg"],
  ["escapes and named characters", r`\{a\}\emdash\ldblquote b\rdblquote`, "{a}—“b”"],
  ["struck, hidden and deleted text", r`{\strike 30} 25{\v  secret}{\deleted  old}{\revised  new}`, "~~30~~ 25 new"],
  ["groups that are not known", r`a{\*\future b}{\pict\bin3 }}}}c`, "ac"],
  ["a link", r`{\field{\*\fldinst HYPERLINK "https://example.com/a"}{\fldrslt map}}`, "[map](https://example.com/a)"],
  ["a field's result", r`{\field{\*\fldinst DATE}{\fldrslt 1 May}}`, "1 May"],
  ["a check box", r`Paid {\field{\*\fldinst FORMCHECKBOX{\*\formfield{\fftype1\ffres1}}}{\fldrslt}}`, "Paid ☒"],
  [
    "headings by style and by level",
    r`{\stylesheet{\s1 heading 1;}}\s1 A\par\pard\outlinelevel1 B\par\pard c`,
    "# A\n\n## B\n\nc",
  ],
  [
    "lists as WordPad writes them",
    r`{\pntext 1.\tab}a\par{\pntext 2.\tab}b\par\pard c\par{\pntext\'b7\tab}d\par`,
    "1. a\n2. b\n\nc\n\n- d",
  ],
  ["a table", `${row("a", "b")}${row("1", "2")}\\pard end`, "| a | b |\n| --- | --- |\n| 1 | 2 |\n\nend"],
  ["a footnote", r`a{\super\chftn}{\footnote\chftn  In oak.}`, "a[^1]\n\n[^1]: In oak."],
  ["an equation", r`{\mmath{\*\moMath{\mf{\mnum{\mr a}}{\mden{\mr b}}}}}`, r`$\frac{a}{b}$`],
  ["text after a brace too many", r`a\par}b\par`, "a\n\nb"],
])("%s", async (_, body, text) => {
  expect(await read(body)).toBe(text);
});

test.each(["a.doc", "a.txt", "a"])("it is known by its content as %s", async (name) => {
  expect(await read(r` Hello\par`, name)).toBe("Hello");
});

test("a cut file gives its text, and fails", async () => {
  const codes: string[] = [];
  const { texts } = await loadAs("a.rtf", r`{\rtf1 One\par Tw`, { onError: ({ code }) => codes.push(code) });
  expect([texts, codes]).toEqual([["One\n\nTw"], ["MALFORMED"]]);
});

test("an embedded object is left out with a warning, and a linked one is not missed", async () => {
  const object = (kind: string) => r`{\object${kind}{\*\objclass Excel.Sheet.8}{\*\objdata 0105}{\result Tolls}}`;
  expect(await loadAs("a.rtf", r`{\rtf1 ${object(r`\objemb`)} and ${object(r`\objautlink`)}}`)).toMatchObject({
    texts: ["Tolls and Tolls"],
    warnings: [{ code: "UNSUPPORTED_TYPE", message: expect.stringContaining("1 embedded object,") }],
  });
});

test("groups nest only up to the limit", async () => {
  expect((await failure(read("{".repeat(100_000)))).code).toBe("LIMIT_EXCEEDED");
});
