import { collapse } from "../../core/text.js";
import type { BlockInit, ImageInit } from "../../model/blocks.js";
import { plainText, spansOf, withoutEmphasis } from "../../model/inline.js";

const FIGURE_WORD =
  /^[[<]?(?:fig(?:ure|ura|uur|ur)?|abb(?:ildung)?|bild|chart|graph(?:ique)?|gr[aá]fi(?:co|k)|diagram|exhibit|illustration|plate|[pf]h?oto|image[mn]?|picture|map|rys(?:unek)?|рис(?:унок)?|[图圖図]|그림)\.? ?/iu;
/** "Figure 2 shows" is a sentence. A caption goes on with a sign or a capital. */
const NUMBER_AND_TITLE = /^(?:(?:[A-Z]?[.-]?\d+(?:[.-]\d+)*[a-z]?|[IVX]+)(?:$|\s*[^\s\d\p{Ll},)])|:)(?!\d)/u;
const TABLE_WORD = /^[[<]?(?:tab|listing|equation|таблица|[表표])/iu;

export function isFigureCaption(text: string): boolean {
  const word = FIGURE_WORD.exec(text)?.[0];
  return word !== undefined && NUMBER_AND_TITLE.test(text.slice(word.length));
}

/** Gives the caption to the picture. One that has a link or a note cannot be a string, and stays a block of its own. */
export function takeCaption(image: ImageInit, caption: BlockInit): boolean {
  if (caption.type !== "paragraph" && caption.type !== "heading") return false;
  const text = withoutEmphasis(caption.text);
  if (spansOf(text).some((span) => typeof span !== "string")) return false;
  image.caption = collapse(plainText(text));
  const lines = caption.locations?.filter((location) => location.text !== undefined) ?? [];
  if (image.locations) image.locations = [...image.locations, ...lines];
  return true;
}

/** Joins pictures and the captions next to them. Where several alternate, the ends show on which side captions are. */
export function withCaptions(blocks: readonly BlockInit[]): BlockInit[] {
  const kinds = blocks.map((block, at) => pictureOrCaption(block, blocks[at + 1]));
  const taken = new Set<BlockInit>();
  for (let start = 0, end = 1; start < blocks.length; start = end++) {
    while (kinds[start] && kinds[end] && kinds[end] !== kinds[end - 1]) end++;
    const side = kinds[start] === "caption" && kinds[end - 1] === "picture" ? -1 : 1;
    for (let at = start; at < end; at++) {
      const caption = at + side < end ? blocks[at + side] : undefined;
      if (kinds[at] === "picture" && caption && takeCaption(blocks[at] as ImageInit, caption)) taken.add(caption);
    }
  }
  return blocks.filter((block) => !taken.has(block));
}

function pictureOrCaption(block: BlockInit, next: BlockInit | undefined): "picture" | "caption" | undefined {
  // On a page, the caption has been found by its place.
  if (block.type === "image")
    return !block.picture || block.caption || block.locations?.[0]?.type === "page" ? undefined : "picture";
  if (block.type !== "paragraph") return undefined;
  const text = plainText(block.text).trim();
  const isMarked = block.role === "caption" && !TABLE_WORD.test(text) && next?.type !== "table";
  return isMarked || isFigureCaption(text) ? "caption" : undefined;
}
