import { contrast, WHITE } from "../colors.js";
import type { Box } from "../matrix.js";
import { boxOfRun, type Page, type TextRun, WATERMARK } from "../page.js";
import { holdsMiddle, median, middleY, overlapX, overlapY } from "./geometry.js";

/** A watermark is set in at least this many points, and this many times the size of the page's text. */
const MIN_SIZE = 24;
const MIN_RATIO = 2;
/** Of 255: a level watermark differs from the paper by less, so that the text over it can be read. */
const MAX_CONTRAST = 110;
/** A level one that lies under no text is within this share of the page's height from its middle. */
const MIDDLE_SHARE = 0.15;

/** The runs that are stamped across the page, such as "DRAFT": those that the file calls so, and large, slanted or pale ones. */
export function findWatermarks(runs: TextRun[], page: Page): TextRun[] {
  const suspects = runs.filter(
    ({ tag, style }) =>
      tag === WATERMARK ||
      (style.size >= MIN_SIZE && (style.angle % 90 !== 0 || contrast(style.color, WHITE) < MAX_CONTRAST)),
  );
  if (suspects.length === 0) return suspects;
  const suspected = new Set(suspects);
  const rest = runs.filter((run) => !suspected.has(run));
  // A page's only text is its content.
  if (rest.length === 0) return [];
  const usual = median(rest.map(({ style }) => style.size));
  const isStamped = (run: TextRun): boolean =>
    run.style.size >= usual * MIN_RATIO && (run.style.angle % 90 !== 0 || liesBehind(boxOfRun(run), run, rest, page));
  // The words of one stamp go together, though only some of them cross the text.
  const styles = new Set(suspects.filter(isStamped).map(({ style }) => style));
  const stamped = suspects.filter(({ tag, style }) => tag === WATERMARK || styles.has(style));
  const isCopy = (run: TextRun): boolean =>
    stamped.some(({ text, left, baseline }) => text === run.text && left === run.left && baseline === run.baseline);
  return [...stamped, ...rest.filter(isCopy)];
}

function liesBehind(box: Box, { layer }: TextRun, rest: TextRun[], { paints = [], height }: Page): boolean {
  // Pale letters on a dark ground or a picture are a title.
  if (paints.some((paint) => paint.layer < layer && paint.color !== WHITE && holdsMiddle(paint, box))) return false;
  const inks = rest.map(boxOfRun);
  if (inks.some((ink) => overlapX(ink, box) > 0 && holdsMiddle(box, ink))) return true;
  const hasNeighbour = inks.some((ink) => overlapY(ink, box) > -(box.bottom - box.top));
  return !hasNeighbour && Math.abs(middleY(box) - height / 2) < height * MIDDLE_SHARE;
}
