import { countOf, median } from "./layout/geometry.js";
import type { Page, Style, TextRun } from "./page.js";

/** OCR's sizes vary by this ratio within one font. */
export const SIZE_NOISE = 1.25;
/** A word's baseline is off by up to this many ems from that of the word before it. */
const MAX_WOBBLE = 0.5;
/** A scan's own text is invisible, but for a stamp or a page number. */
const MIN_INVISIBLE_SHARE = 0.8;
/** A wider gap, in ems, lies between two cells or columns. */
const MAX_SPACE = 1.2;
const USUAL_SPACE = 0.3;

/**
 * A scanner's program sizes and places each invisible word to cover its ink. This gives the words of a line one size
 * and one baseline, and makes the lines of a crooked page level.
 */
export function evenOutOcrLayer({ runs, images }: Page): void {
  const isOfScan = ({ style }: TextRun): boolean => style.isInvisible === true && style.angle === 0;
  if (images.length === 0 || countOf(runs, isOfScan) <= runs.length * MIN_INVISIBLE_SHARE) return;
  const words = runs.filter(isOfScan);
  const usual = median(words.map(({ style }) => style.size));
  const lines: TextRun[][] = [];
  for (const [at, word] of words.entries()) {
    const before = words[at - 1];
    const reach = MAX_WOBBLE * Math.max(usual, word.style.size);
    if (before && word.left > before.left && Math.abs(word.baseline - before.baseline) < reach)
      lines.at(-1)?.push(word);
    else lines.push([word]);
  }
  const slope = median(lines.filter((line) => line.length > 2).map(slopeOf));
  const styles = new Map<number, Style>();
  for (const line of lines) {
    const baseline = median(line.map((word) => word.baseline - slope * word.left));
    const own = median(line.map(({ style }) => style.size));
    const size = own < usual * SIZE_NOISE && own > usual / SIZE_NOISE ? usual : own;
    const style = styles.get(size) ?? { ...(words[0] as TextRun).style, size };
    styles.set(size, style);
    for (const [at, word] of line.entries()) {
      const gap = (line[at + 1]?.left ?? Infinity) - word.right;
      // Boxes hug the ink, so the spaces look wider than they are.
      const right = word.right + (gap < MAX_SPACE * size ? Math.max(0, gap - USUAL_SPACE * size) : 0);
      Object.assign(word, { baseline, style, right });
    }
  }
}

function slopeOf(line: TextRun[]): number {
  const [first, last] = [line[0] as TextRun, line.at(-1) as TextRun];
  return (last.baseline - first.baseline) / (last.left - first.left);
}
