import type { Box } from "../../matrix.js";
import type { PlacedImage } from "../../page.js";
import { areaOf, countOf, heightOf, holdsMiddle, overlapX, overlapY, widthOf } from "../geometry.js";
import type { Line } from "../lines.js";
import type { RuledPage } from "../regions.js";
import { WORD } from "../tables/table.js";

/** Images, curves and bars make a picture. Lines, and the boxes around words, only hold one together. */
export interface PictureShape extends PlacedImage {
  kind: "image" | "curve" | "bar" | "frame";
}

/** What covers this share of the page, with text on it, is its background. */
export const BACKGROUND_SHARE = 0.7;
/** A shape is a panel if sentences cover this share of it. */
const PANEL_SHARE = 0.12;
/** An image is the ground of a heading if one line takes this share of its height. */
const BANNER_SHARE = 0.3;
/** A line of running text has at least so many words, or characters if it has no spaces. */
const MIN_PROSE_WORDS = 7;
const MIN_PROSE_CHARACTERS = 25;
/** A line across this share of the page parts its sections. */
const SEPARATOR_SHARE = 0.75;
/** Grouping is quadratic at worst, and the largest shapes of a map or a plot give its outline. */
const MAX_SHAPES = 1500;

export const isProseLine = ({ text }: Line): boolean =>
  countOf(text.split(" "), (word) => /\p{L}{2}/u.test(word)) >= MIN_PROSE_WORDS ||
  (text.length >= MIN_PROSE_CHARACTERS && /[\u0e00-\u0e7f\u3040-\ud7a3]{4}/.test(text));

export const coverOf = (box: Box, lines: readonly Line[]): number =>
  lines.reduce((sum, line) => sum + (holdsMiddle(box, line) ? areaOf(line) : 0), 0) / areaOf(box);

/** What is drawn on a page, without its background, its panels of text and its tables. */
export function shapesOf({ images, drawings, fills, rules, frame, lines, tables }: RuledPage): PictureShape[] {
  const prose = lines.filter(isProseLine);
  const tableLines = tables.flatMap(({ cells }) => cells.flatMap((cell) => cell.lines));
  const holdsText = (box: Box): boolean =>
    lines.some((line) => holdsMiddle(box, line) && widthOf(line) > widthOf(box) / 3 && WORD.test(line.text));
  const isBanner = (box: Box): boolean =>
    lines.some((line) => holdsMiddle(box, line) && heightOf(line) > BANNER_SHARE * heightOf(box));
  const isInTable = (box: Box): boolean =>
    tables.some((table) => overlapX(table, box) > -8 && overlapY(table, box) > -8);
  const vectors = [
    ...drawings.map((box) => ({ ...box, kind: "curve" as const })),
    ...fills.map((box) => ({ ...box, kind: "bar" as const })),
    ...rules.flatMap((box) =>
      widthOf(box) < SEPARATOR_SHARE * widthOf(frame) ? { ...box, kind: "frame" as const } : [],
    ),
  ];
  const size = (box: Box): number => widthOf(box) + heightOf(box);
  const largest =
    vectors.length > MAX_SHAPES ? vectors.sort((a, b) => size(b) - size(a)).slice(0, MAX_SHAPES) : vectors;
  return [
    ...images
      .slice(0, MAX_SHAPES)
      .filter((image) => !isBanner(image))
      .map((image): PictureShape => ({ ...image, kind: "image" })),
    ...largest
      .filter((shape) => !isInTable(shape))
      .map((shape): PictureShape => (holdsText(shape) ? { ...shape, kind: "frame" } : shape)),
  ]
    .map((shape) => ({
      ...shape,
      left: Math.max(shape.left, frame.left),
      top: Math.max(shape.top, frame.top),
      right: Math.min(shape.right, frame.right),
      bottom: Math.min(shape.bottom, frame.bottom),
    }))
    .filter((shape) => {
      if (widthOf(shape) < 0 || heightOf(shape) < 0) return false;
      if (areaOf(shape) > BACKGROUND_SHARE * areaOf(frame))
        return shape.kind === "image" && tables.length === 0 && countOf(lines, (line) => holdsMiddle(shape, line)) < 3;
      return !(coverOf(shape, prose) + coverOf(shape, tableLines) > PANEL_SHARE);
    });
}
