import type { Bitmap } from "../pictures/png.js";

/** In pixels. The right and bottom edges lie outside it. */
export interface PixelBox {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** Dark pixels that touch: a letter, a rule, a shaded box or a speck. */
export interface Blot extends PixelBox {
  /** Its stretches from the top left, as three numbers each: the row, the first column and the one after the last. */
  runs: number[];
  area: number;
}

export interface Ink {
  blots: Blot[];
  /** The usual height of a letter in pixels, which is the unit of all lengths on a scan. 0 if there is none. */
  letter: number;
  /** The grey of the paper. */
  paper: number;
}

/** Lower blots are specks and dots, even at 75 dots an inch. */
const MIN_LETTER_PIXELS = 5;
/** A letter, or a few that touch, is between so many times the usual height across and down. */
const MIN_LETTER = 0.6;
const MAX_LETTER = 6;
/** A page has some thousands of letters. With this many stretches of ink it is a photograph or dithered. */
const MAX_RUNS = 2_000_000;

export function findInk(bitmap: Bitmap): Ink {
  const counts = new Uint32Array(256);
  for (let at = 0; at < bitmap.pixels.length; at++) (counts[bitmap.pixels[at] as number] as number)++;
  const level = inkLevel(counts);
  const blots = findBlots(bitmap, level);
  const heights = blots.map(({ top, bottom }) => bottom - top).filter((height) => height >= MIN_LETTER_PIXELS);
  const letter = heights.sort((a, b) => a - b)[heights.length >> 1] ?? 0;
  return { blots, letter, paper: counts.indexOf(Math.max(...counts.subarray(level + 1)), level + 1) };
}

export function isLetter({ left, top, right, bottom }: Blot, letter: number): boolean {
  const side = Math.max(right - left, bottom - top);
  return side >= MIN_LETTER * letter && side <= MAX_LETTER * letter;
}

/** The lightest grey that is ink, by Otsu's method: it parts the pixels into the two groups that differ most. */
function inkLevel(counts: Uint32Array): number {
  const total = counts.reduce((sum, count) => sum + count, 0);
  const totalGrey = counts.reduce((sum, count, grey) => sum + count * grey, 0);
  let [level, best, dark, darkGrey] = [0, 0, 0, 0];
  counts.forEach((count, grey) => {
    dark += count;
    darkGrey += count * grey;
    const spread = dark * (total - dark) * (darkGrey / dark - (totalGrey - darkGrey) / (total - dark)) ** 2;
    if (spread > best) [level, best] = [grey, spread];
  });
  return level;
}

function findBlots({ width, height, pixels }: Bitmap, level: number): Blot[] {
  const runs: number[] = [];
  // Each stretch points towards the first one of its blot.
  const parents: number[] = [];
  const rootOf = (run: number): number => {
    let at = run;
    while (parents[at] !== at) at = parents[at] = parents[parents[at] as number] as number;
    return at;
  };
  for (let y = 0, above = 0; y < height; y++) {
    const first = parents.length;
    if (first > MAX_RUNS) return [];
    for (let x = 0, start = y * width; x < width; x++) {
      if ((pixels[start + x] as number) > level) continue;
      const from = x;
      while (x < width && (pixels[start + x] as number) <= level) x++;
      const run = parents.push(parents.length) - 1;
      runs.push(y, from, x);
      while (above < first && (runs[3 * above + 2] as number) < from) above++;
      for (let other = above; other < first && (runs[3 * other + 1] as number) <= x; other++) {
        const [a, b] = [rootOf(run), rootOf(other)];
        parents[Math.max(a, b)] = Math.min(a, b);
      }
    }
    above = first;
  }
  const blots = new Map<number, Blot>();
  for (let run = 0; run < parents.length; run++) {
    const [y, from, to] = [runs[3 * run] as number, runs[3 * run + 1] as number, runs[3 * run + 2] as number];
    const blot = blots.get(rootOf(run)) ?? { left: from, top: y, right: to, bottom: y, runs: [], area: 0 };
    if (blot.area === 0) blots.set(run, blot);
    blot.left = Math.min(blot.left, from);
    blot.right = Math.max(blot.right, to);
    blot.bottom = y + 1;
    blot.area += to - from;
    blot.runs.push(y, from, to);
  }
  return [...blots.values()];
}

export function forEachRun({ runs }: Blot, visit: (y: number, from: number, to: number) => void): void {
  for (let at = 0; at < runs.length; at += 3) visit(runs[at] as number, runs[at + 1] as number, runs[at + 2] as number);
}
