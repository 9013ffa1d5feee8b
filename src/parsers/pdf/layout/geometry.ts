import type { Box } from "../matrix.js";

export const widthOf = (box: Box): number => box.right - box.left;
export const heightOf = (box: Box): number => box.bottom - box.top;
export const areaOf = (box: Box): number => widthOf(box) * heightOf(box);
export const middleX = (box: Box): number => (box.left + box.right) / 2;
export const middleY = (box: Box): number => (box.top + box.bottom) / 2;

export type Interval = Pick<Box, "left" | "right">;

/** Negative for a gap. */
export const overlapX = (a: Interval, b: Interval): number => Math.min(a.right, b.right) - Math.max(a.left, b.left);
export const overlapY = (a: Box, b: Box): number => Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);

export const byLeft = (a: Interval, b: Interval): number => a.left - b.left;
const byTop = (a: Box, b: Box): number => a.top - b.top;

export function holdsMiddle(outer: Box, inner: Box): boolean {
  const x = middleX(inner);
  const y = middleY(inner);
  return x >= outer.left && x <= outer.right && y >= outer.top && y <= outer.bottom;
}

export function encloses(outer: Box, inner: Box, slack: number): boolean {
  return (
    inner.left >= outer.left - slack &&
    inner.right <= outer.right + slack &&
    inner.top >= outer.top - slack &&
    inner.bottom <= outer.bottom + slack
  );
}

export function boundsOf(boxes: readonly Box[]): Box {
  const bounds = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const { left, top, right, bottom } of boxes) {
    if (left < bounds.left) bounds.left = left;
    if (top < bounds.top) bounds.top = top;
    if (right > bounds.right) bounds.right = right;
    if (bottom > bounds.bottom) bounds.bottom = bottom;
  }
  return bounds;
}

/** Items that stand side by side, from the left. */
export interface Band<Item> extends Box {
  items: Item[];
}

/** Tightly set lines may overlap by this share of their height and still be one above the other. */
const MAX_LINE_OVERLAP = 0.3;
/** In points. What is taller is a table or a picture, and may overlap no more than a line does. */
const MAX_LINE_HEIGHT = 20;

/** Most lines come in order, and checking that is quicker than sorting. */
function fromTop<Item extends Box>(items: readonly Item[]): readonly Item[] {
  for (let at = 1; at < items.length; at++) {
    if ((items[at] as Item).top < (items[at - 1] as Item).top) return items.toSorted(byTop);
  }
  return items;
}

/** Slices items into bands, from the top, wherever a level cut passes between them. */
export function toBands<Item extends Box>(items: readonly Item[]): Band<Item>[] {
  const bands: Band<Item>[] = [];
  let band: Band<Item> | undefined;
  for (const item of fromTop(items)) {
    const { left, top, right, bottom } = item;
    if (
      band &&
      band.bottom - top > MAX_LINE_OVERLAP * Math.min(bottom - top, band.bottom - band.top, MAX_LINE_HEIGHT)
    ) {
      band.items.push(item);
      band.left = Math.min(band.left, left);
      band.right = Math.max(band.right, right);
      band.bottom = Math.max(band.bottom, bottom);
    } else {
      band = { left, top, right, bottom, items: [item] };
      bands.push(band);
    }
  }
  for (const { items } of bands) if (items.length > 1) items.sort(byLeft);
  return bands;
}

export function itemsOf<Item>(bands: readonly Band<Item>[]): Item[] {
  return expand(bands, (band) => band.items);
}

/** The stretches that the items, sorted from the left, cover. */
export function coverage(items: readonly Interval[]): Interval[] {
  const spans: Interval[] = [];
  let last: Interval | undefined;
  for (const { left, right } of items) {
    if (last && left <= last.right) last.right = Math.max(last.right, right);
    else {
      last = { left, right };
      spans.push(last);
    }
  }
  return spans;
}

/** `flatMap`, for the passes over every line. The built-in one takes several times as long. */
export function expand<Item, Part>(items: readonly Item[], partsOf: (item: Item) => readonly Part[]): Part[] {
  const parts: Part[] = [];
  for (const item of items) for (const part of partsOf(item)) parts.push(part);
  return parts;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;
}

export function countOf<Item>(items: readonly Item[], test: (item: Item, index: number) => boolean): number {
  let count = 0;
  for (let index = 0; index < items.length; index++) if (test(items[index] as Item, index)) count++;
  return count;
}

export function shareOf<Item>(items: readonly Item[], test: (item: Item, index: number) => boolean): number {
  return items.length === 0 ? 0 : countOf(items, test) / items.length;
}

export function addTo<Key>(tally: Map<Key, number>, key: Key, amount: number): void {
  tally.set(key, (tally.get(key) ?? 0) + amount);
}

export function commonest<Key>(tally: Map<Key, number>): Key | undefined {
  let best: Key | undefined;
  let most = -1;
  for (const [key, count] of tally) {
    if (count <= most) continue;
    best = key;
    most = count;
  }
  return best;
}

/** The index of the stretch between sorted `edges` that holds `value`. */
export function slotOf(edges: readonly number[], value: number): number {
  let low = 0;
  let high = edges.length - 2;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (value >= (edges[middle] as number)) low = middle;
    else high = middle - 1;
  }
  return low;
}
