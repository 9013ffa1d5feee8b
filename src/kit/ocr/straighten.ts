import type { Bitmap } from "../pictures/png.js";
import { forEachRun, type Ink, isLetter } from "./ink.js";

const DEGREE = Math.PI / 180;
/** A feeder or a hand tilts a sheet by less than this. */
const MAX_TILT = 15 * DEGREE;
/** Lines of text still stand out when the angle is off by half the first step. The second is a pixel across a page. */
const COARSE_STEP = 0.5 * DEGREE;
const FINE_STEP = 0.04 * DEGREE;
/** Less than this moves the end of a line by a pixel or two, and is not worth the blur of turning it. */
const MIN_TILT = 0.1 * DEGREE;
/** Fewer letters than this line up by chance. */
const MIN_LETTERS = 20;
/** So many points of ink show the lines as well as all do. */
const MAX_POINTS = 40_000;
/** Ink is counted in strips of this share of a letter's height. */
const STRIP = 0.25;

/** The angle, clockwise in radians, by which the lines of text miss running across or down the image. */
export function findTilt({ blots, letter }: Ink, { width, height }: Bitmap): number {
  const letters = blots.filter((blot) => isLetter(blot, letter));
  if (letters.length < MIN_LETTERS) return 0;
  const every = Math.ceil(letters.reduce((sum, { runs }) => sum + runs.length / 3, 0) / MAX_POINTS);
  const points: number[] = [];
  let seen = 0;
  for (const blot of letters)
    forEachRun(blot, (y, from, to) => seen++ % every === 0 && points.push((from + to) / 2, y));
  const strip = Math.max(1, STRIP * letter);
  const reach = Math.ceil((width + height) / strip);
  const counts = new Int32Array(4 * reach);
  // At the right angle, strips that are full of ink lie beside strips that have none.
  const sharpnessAt = (angle: number): number => {
    const [cos, sin] = [Math.cos(angle) / strip, Math.sin(angle) / strip];
    counts.fill(0);
    for (let at = 0; at < points.length; at += 2) {
      const [x, y] = [points[at] as number, points[at + 1] as number];
      (counts[Math.floor(y * cos - x * sin + reach)] as number)++;
      (counts[Math.floor(x * cos + y * sin + 3 * reach)] as number)++;
    }
    return counts.reduce((sum, count, at) => sum + (count - (counts[at - 2] ?? 0)) ** 2, 0);
  };
  const sharpest = (middle: number, range: number, step: number): number => {
    const half = Math.round(range / step);
    const scores = Array.from({ length: 2 * half + 1 }, (_, at) => sharpnessAt(middle + (at - half) * step));
    return middle + (scores.indexOf(Math.max(...scores)) - half) * step;
  };
  const tilt = sharpest(sharpest(0, MAX_TILT, COARSE_STEP), COARSE_STEP, FINE_STEP);
  return Math.abs(tilt) < MIN_TILT ? 0 : tilt;
}

export interface Straightened extends Bitmap {
  /** A point of it is turned clockwise by `angle` and then moved by `left` and `top` to find its place in the source. */
  turn: { angle: number; left: number; top: number };
}

/** A copy in which what ran at `angle` runs across. It grows so that no corner is lost. */
export function straighten(source: Bitmap, angle: number, paper: number): Straightened {
  if (angle === 0) return { ...source, pixels: source.pixels.slice(), turn: { angle, left: 0, top: 0 } };
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const { width: across, height: down, pixels: from } = source;
  const width = Math.round(Math.abs(across * cos) + Math.abs(down * sin));
  const height = Math.round(Math.abs(across * sin) + Math.abs(down * cos));
  const left = (across - width * cos + height * sin) / 2;
  const top = (down - width * sin - height * cos) / 2;
  const pixels = new Uint8Array(width * height).fill(paper);
  for (let row = 0; row < height; row++) {
    let x = left + (cos - 1) / 2 - (row + 0.5) * sin;
    let y = top + (sin - 1) / 2 + (row + 0.5) * cos;
    for (let at = row * width; at < (row + 1) * width; at++, x += cos, y += sin) {
      if (x < 0 || y < 0 || x >= across - 1 || y >= down - 1) continue;
      const near = (y | 0) * across + (x | 0);
      const right = x - (x | 0);
      const upper = (from[near] as number) * (1 - right) + (from[near + 1] as number) * right;
      const lower = (from[near + across] as number) * (1 - right) + (from[near + across + 1] as number) * right;
      pixels[at] = upper + (lower - upper) * (y - (y | 0)) + 0.5;
    }
  }
  return { width, height, pixels, turn: { angle, left, top } };
}
