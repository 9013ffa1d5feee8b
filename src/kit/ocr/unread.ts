import type { Bitmap } from "../pictures/png.js";
import { type Blot, forEachRun, type Ink, isLetter, type PixelBox } from "./ink.js";

/** A blot that is larger than any letter and fills this share of its box is a picture. A frame fills far less. */
const MIN_PICTURE_SHARE = 0.2;
/** More unread blots than a full page has letters are the grain of a picture. */
const MAX_UNREAD = 5000;
/** A letter's blurred edge reaches this many pixels past its ink. */
const BLUR = 1;

/**
 * The scan with only the letters that lie in none of the `words`, if there are any. Tesseract looks for columns of
 * prose, and passes over figures that stand alone in a table's cells.
 */
export function unreadPart(bitmap: Bitmap, { blots, letter, paper }: Ink, words: PixelBox[]): Bitmap | undefined {
  const { width, height } = bitmap;
  const isTall = (blot: Blot): boolean => blot.bottom - blot.top > letter / 2;
  const isLarge = (blot: Blot): boolean => blot.right - blot.left > letter && !isLetter(blot, letter);
  const isPicture = (blot: Blot): boolean =>
    isLarge(blot) && blot.area > MIN_PICTURE_SHARE * (blot.right - blot.left) * (blot.bottom - blot.top);
  const isRead = new Uint8Array(width * height);
  for (const { left, top, right, bottom } of [...words, ...blots.filter(isPicture)])
    for (let y = top; y < bottom; y++) isRead.fill(1, y * width + left, y * width + right);
  const unread = blots.filter(
    (blot) => !isLarge(blot) && !isRead[((blot.top + blot.bottom) >> 1) * width + ((blot.left + blot.right) >> 1)],
  );
  if (unread.length > MAX_UNREAD || !unread.some((blot) => isTall(blot) && isLetter(blot, letter))) return undefined;
  const pixels = isRead.fill(paper);
  for (const blot of unread) {
    forEachRun(blot, (y, from, to) => {
      for (let row = Math.max(0, y - BLUR); row <= y + BLUR && row < height; row++) {
        const start = row * width + Math.max(0, from - BLUR);
        pixels.set(bitmap.pixels.subarray(start, row * width + to + BLUR), start);
      }
    });
  }
  return { width, height, pixels };
}
