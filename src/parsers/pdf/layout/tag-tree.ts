/** What a page's tags say. Many are made carelessly, so each claim is held against the page. */

import { describe } from "../../../kit/drawing/text.js";
import type { Box } from "../matrix.js";
import type { Page, PlacedImage, Tag } from "../page.js";
import { overlapX } from "./geometry.js";
import type { Line } from "./lines.js";

export interface TagIndex {
  /** The level of each piece of content in a heading. */
  levels: Map<number, number>;
  /** The place of each piece of content in the reading order. */
  order: Map<number, number>;
  tables: Tag[];
  figures: Tag[];
}

/** Checking an order is quadratic, and a page with more parts than this is a form or a drawing. */
const MAX_ORDERED_PARTS = 200;

export function indexTags(tags: readonly Tag[] = []): TagIndex {
  const index: TagIndex = { levels: new Map(), order: new Map(), tables: [], figures: [] };
  const visit = (tag: Tag, outerLevel: number | undefined): void => {
    const level = Number(/^H([1-6])$/.exec(tag.role)?.[1]) || outerLevel;
    if (tag.role === "Table") index.tables.push(tag);
    if (tag.role === "Figure") index.figures.push(tag);
    for (const child of tag.children) {
      if (typeof child !== "number") visit(child, level);
      else {
        index.order.set(child, index.order.size);
        if (level) index.levels.set(child, level);
      }
    }
  };
  for (const tag of tags) visit(tag, undefined);
  return index;
}

export const contentOf = (tag: Tag): number[] =>
  tag.children.flatMap((child) => (typeof child === "number" ? child : contentOf(child)));

/** A page's images, each with the alternative text of the figure that it is in. */
export function withAltTexts({ images, paints = [] }: Page, { figures }: TagIndex): PlacedImage[] {
  const alts = new Map(figures.flatMap((figure) => contentOf(figure).map((content) => [content, figure.alt] as const)));
  if (alts.size === 0) return images;
  const tags = paints.filter(({ isImage }) => isImage).map(({ tag }) => tag);
  return images.map((image, at) => ({ ...image, alt: describe(alts.get(tags[at] ?? -1) ?? "") }));
}

/** The parts in the order of their tags, if all have one, and if that order never runs up a column or back along a row. */
export function inTagOrder<Part extends Box>(
  parts: Part[],
  firstLineOf: (part: Part) => Line | undefined,
  { order }: TagIndex,
): Part[] {
  if (order.size === 0 || parts.length > MAX_ORDERED_PARTS) return parts;
  const placeOf = (part: Part): number | undefined => order.get(firstLineOf(part)?.runs[0]?.tag ?? -1);
  if (parts.some((part) => placeOf(part) === undefined)) return parts;
  const sorted = parts.toSorted((a, b) => (placeOf(a) as number) - (placeOf(b) as number));
  const goesBack = (earlier: Part, later: Part): boolean =>
    overlapX(earlier, later) > 0
      ? later.bottom <= earlier.top
      : later.right <= earlier.left && later.top <= earlier.top;
  return sorted.some((part, at) => sorted.slice(0, at).some((earlier) => goesBack(earlier, part))) ? parts : sorted;
}
