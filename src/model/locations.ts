import type { Extent } from "../core/extents.js";

/** A part of `pageContent`, in UTF-16 code units. */
export type Range = [start: number, end: number];

/** Where a person finds something in the original. */
export type Place =
  /** The box is in points, or pixels for an image, from the top left of the page as a viewer shows it. */
  | { type: "page"; page: number; box: [left: number, top: number, right: number, bottom: number] }
  | { type: "slide"; slide: number }
  /** Such as `"B7"` or `"A7:F7"`. */
  | { type: "cells"; sheet: string; cells: string }
  /** In the file, from 1. */
  | { type: "lines"; start: number; end: number };

export type Location = { range: Range } & Place;

/** A place of a block. With `text`, it is the place of those words of the block alone, such as one line. */
export type LocationInit = Place & { text?: string };

/** The locations that reach into an extent, clipped to it and moved so that it starts at `to`. */
export function clipLocations(locations: readonly Location[], { start, end }: Extent, to: number): Location[] {
  const clipped: Location[] = [];
  for (const location of locations) {
    const [from, until] = [Math.max(location.range[0], start), Math.min(location.range[1], end)];
    if (from < until) clipped.push({ ...location, range: [from - start + to, until - start + to] });
  }
  return clipped;
}
