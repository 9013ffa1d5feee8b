import type { Bitmap } from "../pictures/png.js";

/** Paper is lighter than this, and a few letters have more dark pixels than that. */
const PAPER_LEVEL = 200;
const MIN_INK_PIXELS = 50;

export function isBlank({ pixels }: Bitmap): boolean {
  let ink = 0;
  for (let at = 0; at < pixels.length && ink < MIN_INK_PIXELS; at++) if ((pixels[at] as number) < PAPER_LEVEL) ink++;
  return ink < MIN_INK_PIXELS;
}
