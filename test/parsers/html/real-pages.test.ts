import { expect, test } from "vitest";
import type { LoadOptions } from "../../../src/index.js";
import { failure, loadAs } from "../../support/load.js";

const read = async (html: string | Buffer, options?: LoadOptions) =>
  (await loadAs("a.html", html, options)).texts.join();
const metadataOf = async (html: string) => (await loadAs("a.html", `${html}<p>a`)).documents[0]!.metadata;
const jsonLd = (value: unknown) => `<script type="application/ld+json">${JSON.stringify(value)}</script>`;
const LONG = "The flight is shut. ".repeat(20).trim();

test("meta tags give the description, date, language and address", async () => {
  const head = `<html lang="de_de"><base href="https://canals.example/"><link rel="Canonical" href="/locks">
    <meta name="Description" content=" Locks  &amp; weirs"><meta property="og:description" content="no">
    <meta property="article:published_time" content="2020-03-03T23:30:00.000-0500">`;
  expect(await metadataOf(head)).toMatchObject({
    description: "Locks & weirs",
    published: "2020-03-03T23:30:00-05:00",
    language: "de-DE",
    canonical_url: "https://canals.example/locks",
  });
});

test("JSON-LD gives them too, from the article and not from its site", async () => {
  const site = { "@type": "WebSite", description: "no", url: "https://canals.example/" };
  const article = {
    "@type": ["NewsArticle"],
    description: "Locks",
    datePublished: "2020-03-03",
    inLanguage: "fr",
    mainEntityOfPage: { "@id": "https://canals.example/a" },
  };
  const broken = '<script type="application/ld+json">{</script>';
  expect(await metadataOf(broken + jsonLd(null) + jsonLd({ "@graph": [site, article] }))).toMatchObject({
    description: "Locks",
    published: "2020-03-03",
    language: "fr",
    canonical_url: "https://canals.example/a",
  });
});

test.each([
  ["2020/03/04", "2020-03-04"],
  ["March 4, 2020", "2020-03-04"],
  ["Wed, 04 Mar 2020 23:00:00 -0800", "2020-03-04"],
  ["03/04/2020", undefined],
  ["0000-00-00", undefined],
])("the date %s is %s", async (written, published) => {
  expect((await metadataOf(`<meta name="date" content="${written}">`)).published).toBe(published);
});

test("a stray byte is replaced with a warning, unless encodingErrors is set", async () => {
  const page = Buffer.concat([
    Buffer.from('<meta charset="utf-8"><p>Café naïve — a'),
    Buffer.from([0xff]),
    Buffer.from("b"),
  ]);
  expect(await loadAs("a.html", page)).toMatchObject({
    texts: ["Café naïve — a\ufffdb"],
    warnings: [{ code: "BYTES_REPLACED" }],
  });
  expect(await loadAs("a.html", page, { encodingErrors: "ignore" })).toMatchObject({
    texts: ["Café naïve — ab"],
    warnings: [],
  });
  expect((await failure(read(page, { encodingErrors: "strict" }))).code).toBe("DECODE_FAILED");
  expect((await failure(read(Buffer.from([1, 0, 0, 2, 0, 0, 0, 3, 0xff, 4, 5])))).code).toBe("DECODE_FAILED");
});

test.each([
  ["a class", `<style>.page{display:none}</style><div class="page">${LONG}<p hidden>no</div>`, LONG],
  ["two wrappers", '<div hidden><div style="visibility:hidden">Shut.</div></div>', "Shut."],
  ["a spinner beside it", `<p>Loading</p><div style="display:none">${LONG}</div>`, `Loading\n\n${LONG}`],
  ["menus around it", `<p>${LONG}</p><div hidden><h1>T</h1>${LONG}</div>`, `${LONG}\n\n# T\n\n${LONG}`],
  ["noscript", '<div id="app"></div><noscript><h1>T</h1><p>a &amp; b</p></noscript>', "# T\n\na & b"],
  ["noscript in the head", "<head><noscript><p>Shut.</noscript></head>", "Shut."],
  ["a tag left open in noscript", "<noscript><div></noscript><p>Shut.", "Shut."],
])("a page that waits for a script is read: %s", async (_, html, text) => {
  expect(await read(html)).toBe(text);
});

test("hidden text beside real content stays out, and so does a request for scripts", async () => {
  expect(await read(`<p>${LONG}</p><div hidden>${"no ".repeat(2000)}</div>`)).toBe(LONG);
  const { warnings } = await loadAs("a.html", "<noscript>You need to enable JavaScript to run this app.</noscript>");
  expect(warnings).toMatchObject([{ code: "NO_TEXT" }]);
});

test.each([
  '<script><!--\nwrite("<script>no</script>no");\n//--></script>',
  "<script><!-- no </script>",
  "<script><!--><script></script>",
  '<script>"<!--" + "<script>"</script>',
])("a script ends where it does in a browser: %s", async (script) => {
  expect(await read(`${script}<p>yes`)).toBe("yes");
});

test.each([
  ["after its last row", "<table><tr><th>a</th></tr><h2>b</h2><p>c", "| a |\n| --- |\n\n## b\n\nc"],
  ["after its last cell", "<table><tr><th>a</th><p>b", "| a |\n| --- |\n\nb"],
  [
    "up to the next table",
    "<table><tr><th>a</tr><p>b</p><table><tr><th>c</table>d",
    "| a |\n| --- |\n\nb\n\n| c |\n| --- |\n\nd",
  ],
])("what follows an unclosed table keeps its order, %s", async (_, html, text) => {
  expect(await read(html)).toBe(text);
});

test("the rows of a long table, which are parsed again to save memory, read as the first ones do", async () => {
  const row = '<tr><td><a href="/a">a</a><td class="x">no<td><s>b</s> &amp; c</tr><tr hidden><td>no</tr>';
  const lines = (await read(`<table>${row.repeat(1100)}</table><style>.x{display:none}</style>`)).split("\n");
  expect(lines).toHaveLength(1101);
  expect(new Set(lines)).toEqual(new Set(["| [a](/a) | ~~b~~ & c |", "| --- | --- |"]));
});
