import type { Bitmap } from "../pictures/png.js";
import { type Blot, forEachRun, type Ink } from "./ink.js";

/** A shaded cell is at least so many letters' heights wide and high. */
const MIN_WIDTH = 4;
const MIN_HEIGHT = 1.5;
/** With its letters it fills this share of its box, unless it is as wide as a table. A large letter fills less. */
const MIN_FILLED_SHARE = 0.9;
const MIN_TABLE_WIDTH = 25;
/** A light letter makes a gap in the shade of up to this many letters' heights. */
const MAX_GAP = 3;
/** Most of a shade is within so many greys of its usual one. A photograph is not. */
const MAX_GRAIN = 16;
const MIN_FLAT_SHARE = 0.7;
/** Its blurred edge reaches this many pixels further. */
const BLUR = 2;

/** Turns dark bands, such as a table's header, into paper with dark text on it. Returns whether there were any. */
export function clearShades(bitmap: Bitmap, { blots, letter, paper }: Ink): boolean {
  const { width, pixels } = bitmap;
  let hasShades = false;
  for (const blot of blots) {
    const [across, down] = [blot.right - blot.left, blot.bottom - blot.top];
    if (across < MIN_WIDTH * letter || down < MIN_HEIGHT * letter || blot.area < across * letter) continue;
    const closed = closeGaps(blot, MAX_GAP * letter);
    if (closed.area < MIN_FILLED_SHARE * across * down && across < MIN_TABLE_WIDTH * letter) continue;
    const shade = flatGreyOf(blot, bitmap);
    if (shade === undefined) continue;
    const gain = paper / Math.max(shade, paper - shade);
    forEachRun(closed, (y, from, to) => {
      const row = pixels.subarray(y * width, (y + 1) * width);
      const isEdge = y < blot.top + BLUR || y >= blot.bottom - BLUR;
      for (let x = from; x < to; x++)
        row[x] = isEdge ? paper : Math.max(0, paper - Math.abs((row[x] as number) - shade) * gain);
      row.fill(paper, Math.max(0, from - BLUR), from + BLUR).fill(paper, to - BLUR, to + BLUR);
    });
    hasShades = true;
  }
  return hasShades;
}

function closeGaps(blot: Blot, maxGap: number): Blot {
  const closed: Blot = { ...blot, runs: [] };
  const { runs } = closed;
  forEachRun(blot, (y, from, to) => {
    const gap = runs.at(-3) === y ? from - (runs.at(-1) as number) : Infinity;
    if (gap > maxGap) runs.push(y, from, to);
    else {
      runs[runs.length - 1] = to;
      closed.area += gap;
    }
  });
  return closed;
}

function flatGreyOf(blot: Blot, { width, pixels }: Bitmap): number | undefined {
  const counts = new Uint32Array(256);
  forEachRun(blot, (y, from, to) => {
    for (let at = y * width + from; at < y * width + to; at++) (counts[pixels[at] as number] as number)++;
  });
  const usual = counts.indexOf(Math.max(...counts));
  const near = counts.subarray(Math.max(0, usual - MAX_GRAIN), usual + MAX_GRAIN + 1);
  return near.reduce((sum, count) => sum + count, 0) >= MIN_FLAT_SHARE * blot.area ? usual : undefined;
}
