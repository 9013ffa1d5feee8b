import { expect, test } from "vitest";
import { loadAs } from "../../support/load.js";

const read = async (html: string, selector?: string) =>
  (await loadAs("a.html", html, { html: { mainContent: true, selector } })).texts.join();

const prose = (word: string, sentences = 3) =>
  `<p>${`The ${word} is checked against the gauge before the boat goes on to the next lock. `.repeat(sentences)}</p>`;
const links = (word: string, count = 6) => `<ul>${`<li><a href="/x">${word} of the canal</a>`.repeat(count)}</ul>`;
const site = (content: string) =>
  `<title>Winter works | Canals</title><div>${links("NO")}</div>${content}<div>${links("NO")}<p>NO rights reserved</div>`;
const H1 = "<h1>Winter works</h1>";
const BODY = prose("paddle") + prose("beam") + prose("LAST");

test.each([
  ["no markup at all", `<div>${H1}${BODY}</div>`],
  ["a main element that holds a greeting", `<main><p>NO, welcome.</p></main><div>${H1}${BODY}</div>`],
  ["a wrapper that is named for its sidebar", `<div class="sidebar-layout">${H1}${BODY}</div>`],
  ["an article in a form, in a header", `<header><form>${H1}${BODY}</form></header>`],
  ["an article in a nav that was left open", `<nav>${links("NO")}<div>${H1}${BODY}</div>`],
  ["comments longer than the post", `<div>${H1}${BODY}</div><div id="comments">${prose("NO", 20)}</div>`],
  ["a box in the text", `<div>${H1}${prose("cill")}<div class="newsletterBox">${prose("NO")}</div>${BODY}</div>`],
  [
    "teasers without a name",
    `<div>${H1}${BODY}<div>${`<div><h3><a href="/t">NO, another story of a lock</a></h3>${prose("NO", 2)}</div>`.repeat(3)}</div></div>`,
  ],
  ["tags and a heading over links", `<div>${H1}${BODY}<h2>NO more</h2>${links("NO", 2)}<div>NO tags</div></div>`],
  ["a pointer and a credit", `<div>${H1}<p>NO: <a href="/y">another long story</a><p>© NO Pictures</p>${BODY}</div>`],
  ["controls", `<div>${H1}<button>NO</button><span class="sr-only">NO</span>${BODY}</div>`],
  [
    "a table that lays out the page",
    `<table><tr><td>${links("NO")}<td>${H1}${BODY.replaceAll("<p>", "<br><br>")}</table>`,
  ],
  [
    "an article that adverts break up",
    `<div>${H1}<div><div class="part">${prose("cill", 9)}</div></div>${links("NO", 30).replace("<ul", '<ul class="ad"')}<div><div class="part">${prose("LAST", 2)}</div></div></div>`,
  ],
])("the article is found, with %s", async (_, content) => {
  const text = await read(site(content));
  expect(text).toMatch(/^# Winter works.*LAST/s);
  expect(text).not.toContain("NO");
});

test("the lead between the headline and the body is kept, and the date line is not", async () => {
  const text = await read(
    site(`<div>${H1}<div>NO 3 March</div><div>${prose("LEAD", 1)}</div><div>${BODY.repeat(4)}</div></div>`),
  );
  expect(text).toMatch(/^# Winter works\n\nThe LEAD/);
});

test("a word that is a button or has a furniture's name stays in its sentence", async () => {
  const sentence = '<p>Open the <button>paddle</button> as <span class="author">Ada</span> showed you.</p>';
  expect(await read(site(`<div>${H1}${sentence}${BODY}</div>`))).toContain("Open the paddle as Ada showed you.");
});

test("documentation keeps its code, tables, notes, lists of links and short sections", async () => {
  const text = await read(
    site(`<div>${H1}<section id="usage">${BODY.repeat(3)}<pre><span class="comment"># drain</span>\nopen()</pre></section>
      <section id="search"><h2>Search</h2><aside class="note">Slow.</aside>
      <table><tr><td>depth<td><a href="/n">number</a><tr><td>name<td><a href="/s">string</a></table>
      <h2>See also</h2>${links("Gates", 2)}</section></div>`),
  );
  for (const part of ["# drain\nopen()", "## Search\n\nSlow.", "| name | [string](/s) |", "## See also\n\n- [Gates"])
    expect(text).toContain(part);
  expect(text).not.toContain("NO");
});

test("text without spaces or Latin punctuation is judged as prose", async () => {
  const text = await read(
    site(`<div>${"<p>閘門は水位の異なる水路の間で船を上下させるための装置である。".repeat(4)}</div>`),
  );
  expect(text).toMatch(/^閘門[^N]*$/);
});

test("a short post of pictures wins over a long notice far from its headline", async () => {
  const text = await read(
    site(`<article>${H1}<p>Caen Hill<p>Crofton</article>${links("NO", 200)}<div>${prose("NO", 2)}</div>`),
  );
  expect(text).toBe("# Winter works\n\nCaen Hill\n\nCrofton");
});

test("a page that is a list of links falls back to all but its furniture", async () => {
  const text = await read(`<nav>${links("NO")}</nav><div><p>Pick one.</div><div>${links("Lock", 40)}</div>`);
  expect(text.match(/Lock|NO/g)).toEqual(Array(40).fill("Lock"));
});

test("with a selector, only marked furniture within the match is left out", async () => {
  const html = `<p>NO<div id="a"><nav>NO</nav><p>Short.</p>${links("Lock", 1)}</div>`;
  expect(await read(html, "#a")).toBe("Short.\n\n- [Lock of the canal](/x)");
});
