import { readFile } from "node:fs/promises";
import { escapeUTF8 } from "entities/escape";
import type { Omission } from "../core/context.js";
import { missingAsset } from "../core/optional.js";
import { plural } from "../core/text.js";
import { pagePolicy, scriptData } from "../core/web-page.js";
import type { Location } from "../model/locations.js";
import type { ShownChunk } from "./chunks.js";
import type { Inspection, ShownBlock, ViewerRow } from "./inspection.js";
import { SCRIPT } from "./script.js";
import { STYLE } from "./style.js";

type Edges = readonly [left: number, top: number, right: number, bottom: number];

/** A block's number stands this many points to the left of its outline. */
const NUMBER_GAP = 3;

/** One page that needs nothing else, in pieces. All of the file's text in it is escaped. */
export async function* renderInspection(inspection: Inspection): AsyncGenerator<string> {
  const { source, documents, blocks, chunkCount, troubles } = inspection;
  const script = (await quoteFinder()) + SCRIPT;
  const counts = [plural(documents.length, "document"), plural(blocks.length, "block")];
  const chunks = chunkCount === undefined ? "give --splitter structure to see chunks" : plural(chunkCount, "chunk");
  const notes = troubles.map(({ code, message }) => `<li><b>${escapeUTF8(code)}</b> ${escapeUTF8(message)}</li>`);
  yield `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${pagePolicy(script, STYLE)}; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeUTF8(source)}</title>
<style>${STYLE}</style>
</head>
<body>
<header>
  <h1>${escapeUTF8(source)}</h1>
  <p>${counts.join(", ")}, ${chunks}</p>
  <input id="search" type="search" placeholder="Locate a quote ( / )" aria-label="Locate a quote">
  <p id="status" role="status"></p>
  <p class="keys">Enter: next match. Arrows: next block. Page Up, Page Down: next page.</p>
</header>
<main>
${notes.length > 0 ? `<details open><summary>${plural(notes.length, "warning")}</summary><ul id="warnings">${notes.join("")}</ul></details>` : ""}
`;
  const onPages = blocksByPage(blocks, source);
  for await (const row of inspection.rows)
    yield renderRow(row, onPages.get(row.page ?? 0) ?? [], chunkCount !== undefined);
  let number = 0;
  const data = documents.map(({ pageContent, metadata, structure }) => ({
    text: pageContent,
    isOnPages: metadata.source === source,
    blocks: structure?.blocks.map(({ range, locations }) => ({ number: ++number, range, locations })) ?? [],
  }));
  yield `</main>
<script id="data" type="application/json">${scriptData(data)}</script>
<script type="module">${script}</script>
</body>
</html>
`;
}

/** The blocks that have text on each page. Those of an attachment are on pages of its own. */
function blocksByPage(blocks: ShownBlock[], source: string): Map<number, ShownBlock[]> {
  const pages = new Map<number, ShownBlock[]>();
  for (const shown of blocks.filter(({ document }) => document.metadata.source === source)) {
    for (const page of new Set(shown.block.locations.map(pageOf)))
      if (!pages.get(page)?.push(shown)) pages.set(page, [shown]);
  }
  return pages;
}

/** The code behind `locate`, as the build has copied it. */
async function quoteFinder(): Promise<string> {
  try {
    return await readFile(new URL("./quotes.browser.js", import.meta.url), "utf8");
  } catch (cause) {
    throw missingAsset("The script of the page that inspect writes", cause);
  }
}

const pageOf = (location: Location): number => (location.type === "page" ? location.page : -1);
const kindOf = ({ block }: ShownBlock): string => escapeUTF8(block.role ?? block.type);

function renderRow(row: ViewerRow, outlined: ShownBlock[], hasChunks: boolean): string {
  const { title, picture, page, blocks, chunks, omissions } = row;
  const original =
    picture &&
    `<figure><img loading="lazy" decoding="async" alt="${title}" width="${Math.round(picture.width)}" height="${Math.round(picture.height)}" src="data:image/png;base64,${Buffer.from(picture.png).toString("base64")}">` +
      `<svg id="page-${page}" viewBox="0 0 ${picture.width} ${picture.height}" aria-hidden="true">${outlined.map((shown) => renderOutline(shown, page)).join("")}${omissions.map(renderOmission).join("")}</svg></figure>`;
  const leftOut = omissions.map(
    ({ why, text }) => `<li><b>${escapeUTF8(why)}</b> <q dir="auto">${escapeUTF8(text)}</q></li>`,
  );
  const text =
    (blocks.map(renderBlock).join("") || "<p>No block starts here.</p>") +
    (leftOut.length > 0 ? `<h3>Left out</h3><ul class="left-out">${leftOut.join("")}</ul>` : "");
  const split = hasChunks ? `<div class="chunks">${chunks.map(renderChunk).join("")}</div>` : "";
  return `<section><h2>${escapeUTF8(title)}</h2><div class="row">${original ?? ""}<div class="blocks">${text}</div>${split}</div></section>\n`;
}

const rectangle = ([left, top, right, bottom]: Edges): string =>
  `x="${left.toFixed(1)}" y="${top.toFixed(1)}" width="${(right - left).toFixed(1)}" height="${(bottom - top).toFixed(1)}"`;

function boxAround(a: Edges, b: Edges): Edges {
  return [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[2], b[2]), Math.max(a[3], b[3])];
}

/** One outline for each column that the block is in. */
function renderOutline(shown: ShownBlock, page: number | undefined): string {
  const boxes: Edges[] = [];
  for (const location of shown.block.locations) {
    if (location.type !== "page" || location.page !== page) continue;
    const last = boxes.at(-1);
    if (!last || (shown.block.type !== "table" && location.box[3] < last[1])) boxes.push(location.box);
    else boxes[boxes.length - 1] = boxAround(last, location.box);
  }
  const [left = 0, top = 0] = boxes[0] ?? [];
  const label = `<text x="${(left - NUMBER_GAP).toFixed(1)}" y="${top}">${shown.number}</text>`;
  return `<g class="${kindOf(shown)}" data-blocks="${shown.number}">${boxes.map((box) => `<rect ${rectangle(box)}/>`).join("")}${label}</g>`;
}

const renderOmission = ({ why, box: { left, top, right, bottom } }: Omission): string =>
  `<rect class="omitted" ${rectangle([left, top, right, bottom])}><title>Left out: ${escapeUTF8(why)}</title></rect>`;

function renderBlock(shown: ShownBlock): string {
  const { number, block, document } = shown;
  const label = [block.type, block.type === "heading" && block.level, block.role && `(${block.role})`]
    .filter(Boolean)
    .join(" ");
  const text = escapeUTF8(document.pageContent.slice(...block.range));
  return `<article id="block-${number}" class="${kindOf(shown)}" data-blocks="${number}" tabindex="0"><h3>${number} ${escapeUTF8(label)}</h3><pre dir="auto">${text}</pre></article>`;
}

const renderChunk = ({ number, text, blocks }: ShownChunk): string =>
  `<article data-blocks="${blocks.join(" ")}" tabindex="0"><h3>Chunk ${number}, ${plural(text.length, "character")}</h3><pre dir="auto">${escapeUTF8(text)}</pre></article>`;
