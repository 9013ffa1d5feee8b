import type { Box } from "./matrix.js";

/** In points: about two lines of text. */
const STRIP_HEIGHT = 24;
/** No page is taller than this many strips. Shapes may reach far beyond it. */
const MAX_STRIPS = 600;
const NONE: never[] = [];

const stripOf = (y: number): number =>
  MAX_STRIPS + Math.max(-MAX_STRIPS, Math.min(MAX_STRIPS, Math.floor(y / STRIP_HEIGHT)));

/** Gives the shapes that are at or near a height, in their order, so that each word need not try them all. */
export function byHeight<Shape extends Box>(shapes: readonly Shape[], reach = 0): (y: number) => readonly Shape[] {
  const strips = new Map<number, Shape[]>();
  for (const shape of shapes) {
    for (let strip = stripOf(shape.top - reach), last = stripOf(shape.bottom + reach); strip <= last; strip++) {
      const known = strips.get(strip);
      if (known) known.push(shape);
      else strips.set(strip, [shape]);
    }
  }
  return (y) => strips.get(stripOf(y)) ?? NONE;
}
