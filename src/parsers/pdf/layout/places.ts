import type { LocationInit, Place } from "../../../model/locations.js";
import { type Box, type Matrix, mapBox } from "../matrix.js";
import { boundsOf } from "./geometry.js";
import type { Line } from "./lines.js";

/** Where a box of the upright page is for a person who looks at the page. */
export type PlaceOf = (box: Box) => Place;

const rounded = (length: number): number => Math.round(length * 10) / 10 || 0;

export const placesOn =
  (page: number, toShown: Matrix): PlaceOf =>
  (box) => {
    const { left, top, right, bottom } = mapBox(toShown, box.left, box.top, box.right, box.bottom);
    return { type: "page", page, box: [rounded(left), rounded(top), rounded(right), rounded(bottom)] };
  };

export const lineLocations = (lines: readonly Line[], placeOf: PlaceOf): LocationInit[] =>
  lines.map((line) =>
    Object.assign(placeOf(boundsOf([line, ...line.runs.flatMap((run) => run.markup?.shownAt ?? [])])), {
      text: line.text,
    }),
  );
