import { countWhile, type Extent } from "../core/extents.js";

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

/** The locations of one text, kept so that those of a part are found without reading all. */
export class LocationIndex {
  readonly #locations: Location[];
  /** How far the locations up to each one reach. */
  readonly #reaches: number[];

  constructor(locations: readonly Location[]) {
    this.#locations = locations.toSorted((a, b) => a.range[0] - b.range[0]);
    let reach = 0;
    this.#reaches = this.#locations.map(({ range }) => (reach = Math.max(reach, range[1])));
  }

  /** The locations that reach into an extent, clipped to it and moved so that it starts at `to`. */
  within({ start, end }: Extent, to = 0): Location[] {
    const locations = this.#locations;
    const first = countWhile(locations.length, (at) => (this.#reaches[at] as number) <= start);
    const last = countWhile(locations.length, (at) => (locations[at] as Location).range[0] < end);
    const clipped: Location[] = [];
    for (const location of locations.slice(first, last)) {
      const [from, until] = [Math.max(location.range[0], start), Math.min(location.range[1], end)];
      if (from < until) clipped.push({ ...location, range: [from - start + to, until - start + to] });
    }
    return clipped;
  }
}

export const isRange = (value: unknown): value is Range =>
  Array.isArray(value) && value.length === 2 && value.every(Number.isInteger) && value[0] >= 0 && value[0] <= value[1];
