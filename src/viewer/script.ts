/** The page's program. It runs in a browser, after the module that has `findQuote`. */
export const SCRIPT = `
const MAX_MATCHES = 500;
const TYPING_MS = 150;

const byId = (id) => document.getElementById(id);
const documents = JSON.parse(byId("data").textContent);
const [search, status] = [byId("search"), byId("status")];
const numbersOf = (element) => element.dataset.blocks.split(" ");

const showing = new Map();
for (const element of document.querySelectorAll("[data-blocks]")) {
  for (const number of numbersOf(element)) showing.get(number)?.push(element) ?? showing.set(number, [element]);
}

let lit = [];
function light(element) {
  for (const other of lit) other.classList.remove("lit");
  const isChunk = (one) => one.parentElement.classList.contains("chunks");
  lit = element ? numbersOf(element).flatMap((number) => showing.get(number)) : [];
  // Two chunks may share a block.
  if (element && isChunk(element)) lit = lit.filter((other) => other === element || !isChunk(other));
  for (const other of lit) other.classList.add("lit");
}
for (const type of ["pointerover", "focusin"])
  addEventListener(type, ({ target }) => light(target.closest("[data-blocks]")));
addEventListener("click", ({ target }) => {
  const outline = target.closest("g");
  if (outline) byId("block-" + outline.dataset.blocks).focus();
});

let [matches, current, marks] = [[], 0, []];
const overlaps = (range, [start, end]) => range[0] < end && start < range[1];

function describe(place) {
  if (place.type === "page") return "page " + place.page;
  if (place.type === "slide") return "slide " + place.slide;
  return place.type === "cells" ? place.sheet + " " + place.cells : "line " + place.start;
}

function markOnPage({ page, box: [left, top, right, bottom] }) {
  const drawing = byId("page-" + page);
  if (!drawing) return;
  const mark = drawing.appendChild(document.createElementNS(drawing.namespaceURI, "rect"));
  const attributes = { class: "found", x: left, y: top, width: right - left, height: bottom - top };
  for (const [name, value] of Object.entries(attributes)) mark.setAttribute(name, value);
  marks.push(mark);
}

function markInText({ number, range: [start, end] }, match) {
  const words = document.createRange();
  const text = byId("block-" + number).lastChild.firstChild;
  if (!text) return;
  words.setStart(text, Math.min(Math.max(match[0], start) - start, text.length));
  words.setEnd(text, Math.min(Math.min(match[1], end) - start, text.length));
  CSS.highlights?.get("found").add(words);
}

function showMatch() {
  for (const mark of marks.splice(0)) mark.remove();
  CSS.highlights?.set("found", new Highlight());
  const match = matches[current];
  status.textContent = search.value.trim() && !match ? "No match" : "";
  if (!match) return light();
  const blocks = match.source.blocks.filter(({ range }) => overlaps(range, match.range));
  const places = blocks.flatMap(({ locations }) => locations).filter(({ range }) => overlaps(range, match.range));
  for (const block of blocks) markInText(block, match.range);
  for (const place of places) if (place.type === "page" && match.source.isOnPages) markOnPage(place);
  const count = matches.length + (matches.length === MAX_MATCHES ? " or more" : "");
  status.textContent = current + 1 + " of " + count + (places[0] ? ", " + describe(places[0]) : "");
  const first = blocks[0] && byId("block-" + blocks[0].number);
  first?.scrollIntoView({ block: "center" });
  light(first);
}

function find() {
  [matches, current] = [[], 0];
  for (const source of documents) {
    if (matches.length === MAX_MATCHES) break;
    const seen = new Set();
    for (const range of findQuote(source.text, search.value)) {
      if (matches.length < MAX_MATCHES && !seen.has(range[0])) matches.push({ source, range });
      seen.add(range[0]);
    }
  }
  showMatch();
}

let timer;
search.addEventListener("input", () => {
  clearTimeout(timer);
  timer = setTimeout(find, TYPING_MS);
});

function step(from, by, isByPage) {
  const column = [...document.querySelectorAll("." + (from?.parentElement.className ?? "blocks") + " > article")];
  const ahead = by > 0 ? column.slice(column.indexOf(from) + 1) : column.slice(0, Math.max(0, column.indexOf(from))).reverse();
  const next = ahead.find((other) => !isByPage || other.parentElement !== from?.parentElement);
  (isByPage ? next?.parentElement.firstChild : next)?.focus();
}

addEventListener("keydown", (event) => {
  const { key, target } = event;
  const by = { ArrowDown: 1, PageDown: 1, ArrowUp: -1, PageUp: -1 }[key];
  if (target === search && key === "Enter" && matches.length > 0) {
    current = (current + (event.shiftKey ? matches.length - 1 : 1)) % matches.length;
    showMatch();
  } else if (key === "/" && target !== search) search.focus();
  else if (by && target === search) lit.find((element) => element.id)?.focus();
  else if (by && !event.altKey && !event.ctrlKey && !event.metaKey) step(target.closest("article"), by, key.startsWith("Page"));
  else return;
  event.preventDefault();
});
`;
