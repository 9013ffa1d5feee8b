import type { Bitmap } from "../pictures/png.js";
import type { Ink, PixelBox } from "./ink.js";

/** A rule is this much darker, of 255, than what lies on both sides of it. Paper's grain is less. */
const MIN_CONTRAST = 24;
/** Its sides are looked at this many letters' heights away, which is past the thickest rule and short of the text. */
const SIDE = 0.3;
/** Letters that touch, and the bar that joins a Hindi word, are shorter than this many letters' heights. */
const MIN_RULE = 8;
/** An upright rule that meets a level one may be as short as a row. The stem of a letter is shorter. */
const MIN_POST = 2.5;
/** At least this share of a rule has nothing beside it. The rest are crossings and letters that hang through it. */
const MIN_BARE_SHARE = 0.8;

/** Dark pixels in a row, or in a column, with the place of the row or column. */
interface Streak {
  at: number;
  from: number;
  to: number;
}

/** How to walk the pixels along a rule and across it. */
interface Direction {
  length: number;
  count: number;
  along: number;
  across: number;
}

/** Finds the level and upright lines of a straight scan, and paints them out, since OCR takes them for letters. */
export function takeRules(bitmap: Bitmap, { letter, paper }: Ink): PixelBox[] {
  const { width, height, pixels } = bitmap;
  const side = Math.ceil(SIDE * letter);
  const rows: Direction = { length: width, count: height, along: 1, across: width };
  const columns: Direction = { length: height, count: width, along: width, across: 1 };
  const bars = findStreaks(pixels, rows, side, paper, MIN_RULE * letter);
  const meets = (post: Streak, end: number): boolean =>
    bars.some((bar) => Math.abs(bar.at - end) <= side && bar.from - side <= post.at && post.at <= bar.to + side);
  const posts = findStreaks(pixels, columns, side, paper, MIN_POST * letter).filter(
    (post) => post.to - post.from >= MIN_RULE * letter || (meets(post, post.from) && meets(post, post.to)),
  );
  paintOut(pixels, bars, rows, side);
  paintOut(pixels, posts, columns, side);
  return [
    ...bars.map(({ at, from, to }) => ({ left: from, top: at, right: to, bottom: at + 1 })),
    ...posts.map(({ at, from, to }) => ({ left: at, top: from, right: at + 1, bottom: to })),
  ];
}

function findStreaks(pixels: Uint8Array, way: Direction, side: number, paper: number, minLength: number): Streak[] {
  const { length, count, along, across } = way;
  const streaks: Streak[] = [];
  const beside = side * across;
  for (let at = side; at < count - side; at++) {
    let [from, bare] = [0, 0];
    for (let step = 0, index = at * across; step <= length; step++, index += along) {
      const limit = step < length ? (pixels[index] as number) + MIN_CONTRAST : Infinity;
      if (limit <= paper) {
        if (limit <= (pixels[index - beside] as number) && limit <= (pixels[index + beside] as number)) bare++;
        continue;
      }
      if (step - from >= minLength && bare >= MIN_BARE_SHARE * (step - from)) streaks.push({ at, from, to: step });
      from = step + 1;
      bare = 0;
    }
  }
  return streaks;
}

/** With the darker of what lies on either side, so that a letter which crosses a rule stays whole. */
function paintOut(pixels: Uint8Array, streaks: Streak[], { along, across }: Direction, side: number): void {
  const beside = side * across;
  for (const { at, from, to } of streaks) {
    for (let index = at * across + from * along; index < at * across + to * along; index += along) {
      const ground = Math.min(pixels[index - beside] as number, pixels[index + beside] as number);
      // Its blurred edges go with it.
      for (let near = index - across; near <= index + across; near += across)
        pixels[near] = Math.max(pixels[near] as number, ground);
    }
  }
}
