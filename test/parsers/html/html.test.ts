import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { Blob, type LoadOptions } from "../../../src/index.js";
import { fixture } from "../../support/archives.js";
import { failure, load, loadAs } from "../../support/load.js";

const read = async (html: string | Buffer, options?: LoadOptions) =>
  (await loadAs("a.html", html, options)).texts.join();

test("a page keeps its structure, and says its title and author", async () => {
  const { documents } = await loadAs("page.html", fixture("page.html"));
  expect(documents).toMatchObject([{ metadata: { title: "Canal locks & weirs", author: "Zoë Müller" } }]);
  expect(documents[0]!.pageContent.split("\n\n")).toEqual([
    "[Home](https://canals.example/) [Maps](https://canals.example/guide/maps.html)",
    "# Locks",
    "A lock raises a boat by 10^2 cm. See the [café by the weir](https://canals.example/weirs.html).",
    "3. Open the paddles\n   - Ground first\n4. Push the beam",
    "Flights",
    "| Canal | Flight | Locks |\n| --- | --- | --- |\n| Kennet | Caen Hill | 29 |\n| Kennet | Crofton \\| east | 9 |",
    '```python\nif full:\n    open("gate")\n```',
    "> Mind the cill.",
    "A gate",
    "© The canal trust",
  ]);
});

test.each([
  ["white space", "<p> a\n <b>b </b> c<i>d</i>&nbsp;e so&shy;ft<br>f</p>", "a b cd e soft\nf"],
  ["blocks side by side", '<div>a</div>b<span style="display:block">c</span>', "a\n\nb\n\nc"],
  ["text that looks like markup", "<p># a &lt;b&gt;", "\\# a \\<b>"],
  ["kept line ends", '<div style="white-space: pre-wrap">a\nb</div>', "a\nb"],
  [
    "lettered and reversed lists",
    '<ol type="a"><li>x</ol><hr><ol reversed><li>y<li>z</ol>',
    "- a. x\n\n---\n\n2. y\n1. z",
  ],
  ["definitions", "<dl><dt>Cill<dd>A ledge<dt>Pound</dl>", "- Cill\n  - A ledge\n- Pound"],
  ["tasks", '<ul><li><input type="checkbox" checked> done</ul>', "- [x] done"],
  ["a link around blocks", '<a href="/a"><h2>T</h2><p>b</p></a>', "## [T](/a)\n\n[b](/a)"],
  ["links that lead nowhere", '<a href="java\nscript:x()">a</a> <a href="data:,b">b</a> <a href="#c">c</a>', "a b c"],
  ["inline code", "<p>Run <code>a *b*</code>.", "Run `a *b*`."],
  [
    "lines of code in elements",
    '<pre><div><span class="linenos">1</span>a</div><div> b</div></pre>',
    "```\na\n b\n```",
  ],
  ["a copy button", "<pre><code>a</code><code>b</code><button>copy</button></pre>", "```\na\nb\n```"],
  ["MathML", "<math><mfrac><mi>a</mi><msup><mi>b</mi><mn>2</mn></msup></mfrac></math>", "$\\frac{a}{b^{2}}$"],
  ["a drawing's labels", "<svg><title>icon</title><path/><text>a</text><text>b</text></svg>c", "a b c"],
  ["controls", '<select><option>a<option>b</select><button>c</button><input type="hidden" value="d">', "a b c"],
  ["a head that is not closed", "<head><title>t</title><p>a", "a"],
  ["text after the end", "<body>a</body></html><p>b", "a\n\nb"],
  ["tags that overlap", "<b><p>a</b> b</p>", "a b"],
  ["a hidden item that is not closed", "<ul><li hidden><b>a<li>b</ul>", "- b"],
  [
    "cells that are not closed",
    "<table><tr><td><font>a<th>b<tr><td><p>c<td>d</table>",
    "| a | b |\n| --- | --- |\n| c | d |",
  ],
  ["text between cells", "<table>x<form><tr><th>a</th>y</tr></form></table>", "xy\n\n| a |\n| --- |"],
  [
    "a span past the last column",
    '<table><tr><th>a<th>b<tr><td>c<td colspan="99">d</table>',
    "| a | b |\n| --- | --- |\n| c | d |",
  ],
  ["a footer written first", "<table><tfoot><tr><td>z</tfoot><thead><tr><th>a</table>", "| a |\n| --- |\n| z |"],
  ["breaks in a cell", "<table><tr><th>a<br>b<ul><li>c</ul></table>", "| a<br>b<br>- c |\n| --- |"],
  ["a table that lays out a page", "<table><tr><td>menu<td><h1>T</h1><p>a</table>", "menu\n\n# T\n\na"],
])("%s", async (_, html, markdown) => {
  expect(await read(html)).toBe(markdown);
});

test.each([
  "<script>no</script><style>no</style><template><p>no</template><noscript>no</noscript><!-- no -->",
  '<p hidden>no</p><p style="color:red; DISPLAY : none">no</p><p style="visibility:hidden">no</p><dialog>no</dialog>',
  '<style>/* x */ .a, #b { display: none }</style><p class="x a">no</p><p id="b">no</p>',
  '<img src="data:image/png;base64,AAAA">',
])("what is not seen is left out: %s", async (html) => {
  expect(await read(`${html}<p>yes`)).toBe("yes");
});

test.each([
  '<style>@media print { .a { display: none } }</style><p class="a">yes',
  '<style>.a { display: none } .a.open { display: block }</style><p class="a open">yes',
  '<body style="display:none"><p hidden="until-found">yes',
  "<details><p>yes</details>",
])("what may be seen is kept: %s", async (html) => {
  expect(await read(html)).toBe("yes");
});

test.each([
  ['<meta charset="koi8-r">', "koi8-r", "Шлюз"],
  [
    '<!-- <meta charset="big5"> --><meta http-equiv="Content-Type" content="text/html; charset=Shift_JIS">',
    "shift_jis",
    "運河",
  ],
  ['<meta charset="iso-8859-1">', "windows-1252", "“5 €”"],
  ['<meta charset="utf-16">', "utf-8", "café"],
  ['<meta charset="no-such">', "utf-8", "café"],
  ['\ufeff<meta charset="koi8-r">', "utf-16le", "café"],
])("%s in %s", async (head, encoding, text) => {
  expect(await read(iconv.encode(`${head}<p>${text}`, encoding))).toBe(text);
});

test("the charset that a server gives comes first, and links resolve against its address", async () => {
  const bytes = iconv.encode('<meta charset="big5"><a href="../b?c">Шлюз</a>', "koi8-r");
  const blob = Blob.fromData(bytes, {
    source: "https://canals.example/x/y/a",
    contentType: "text/html; charset=koi8-r",
  });
  expect((await load(blob)).texts).toEqual(["[Шлюз](https://canals.example/x/b?c)"]);
  expect((await load(blob, { html: { baseUrl: "https://b.example/" } })).texts).toEqual([
    "[Шлюз](https://b.example/b?c)",
  ]);
});

test("format works at the top, and the parser's own wins", async () => {
  const html = '<h1>T</h1><a href="/a">b</a>';
  expect(await read(html, { format: "text" })).toBe("T\n\nb");
  expect(await read(html, { format: "text", html: { format: "markdown" } })).toBe("# T\n\n[b](/a)");
});

test("a selector reads each match once, in order", async () => {
  const html =
    '<p>no<div class="a">1<div class="a">2</div></div><div hidden><b>no</b></div><table><tr><td><b>3</b></table>';
  expect(await read(html, { html: { selector: "body > table > tbody b, .a, div b" } })).toBe("1\n\n2\n\n3");
});

test("a selector that matches nothing warns, and one that is none is refused", async () => {
  const { texts, warnings } = await loadAs("a.html", "<p>a", { html: { selector: "main" } });
  expect({ texts, warnings }).toMatchObject({ texts: [], warnings: [{ code: "NO_MATCH" }] });
  expect((await failure(read("<p>a", { html: { selector: "p[" } }))).code).toBe("INVALID_OPTION");
});

test("mainContent leaves out the furniture, and keeps what an article has of its own", async () => {
  const options = { html: { mainContent: true } };
  expect(await read(fixture("page.html"), options)).toMatch(/^# Locks.*A gate$/s);
  const html = `<header>no</header><div class="cookie-notice">no</div><ul role="navigation"><li>no</ul>
    <div class="has-sidebar"><article><header><h1>Title</h1></header><div id="related-work">The body of it.</div></article></div>
    <aside>no</aside><div id="footer">no</div>`;
  expect(await read(html, options)).toBe("# Title\n\nThe body of it.");
});

test("a page that only scripts fill gives a warning", async () => {
  expect((await loadAs("a.html", '<div id="app"></div><script>run()</script>')).warnings).toMatchObject([
    { code: "NO_TEXT" },
  ]);
});

test("a link that is never closed does not take the whole page", async () => {
  const text = await read(`<a href="/a">${"<p>word".repeat(100)}`);
  expect([text.match(/word/g)!.length, text.match(/\/a/g)!.length]).toEqual([100, 8]);
});

test("spans past the limit are refused, in one table or over many", async () => {
  expect((await failure(read('<table><tr><th colspan="2000000000">a</table>'))).code).toBe("LIMIT_EXCEEDED");
  const many = '<table><tr><th colspan="60">a</table>'.repeat(2);
  expect((await failure(read(many, { limits: { maxTableCells: 100 } }))).message).toContain("maxTableCells");
});

test.each(["<div>", "<font>", "<blockquote>", "<ul><li>", "<table><tr><td>", "<b><div></b>"])(
  "%s left open 5,000 times loses nothing",
  async (tags) => {
    expect((await read(`${tags}w `.repeat(5000))).match(/w/g)).toHaveLength(5000);
  },
);

test("no word is lost or doubled, whatever the tags", async () => {
  const tags = "p div b a ul ol li dl dt dd table tr td th caption thead h1 pre code blockquote form br svg".split(" ");
  const tag = fc
    .tuple(fc.constantFrom("<", "<", "</"), fc.constantFrom(...tags))
    .map(([open, name]) => `${open}${name}>`);
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(tag, fc.boolean()), { maxLength: 40, size: "max" }), async (parts) => {
      const html = parts.map(([markup, hasWord], at) => markup + (hasWord ? ` w${at} ` : "")).join("");
      const words = (text: string) => [...(text.match(/w\d+/g) ?? [])].sort();
      expect(words(await read(html))).toEqual(words(html));
    }),
    { numRuns: 300 },
  );
});

test.each([
  ['10<sup><span lang="en"><b>6</b></span></sup>', "10^6"],
  ['a<sup><a href="https://n.example/">1</a></sup>', "a[1](https://n.example/)"],
  ["10<sup><span hidden>6</span></sup>", "10"],
])("a raised number in %s reads as %s", async (html, expected) => {
  expect(await read(html)).toBe(expected);
});

test("a second html tag adds to what the first says, and changes none of it", async () => {
  const languageOf = async (html: string) => (await loadAs("page.html", html)).documents[0]?.metadata.language;
  expect(await languageOf('<html lang="de"><p>Hallo</p><html lang="en"><p>Widget</p>')).toBe("de");
  expect(await languageOf('<html><p>Hallo</p><html lang="de">')).toBe("de");
});
