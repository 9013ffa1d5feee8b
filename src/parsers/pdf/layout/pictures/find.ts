import { isFigureCaption } from "../../../../kit/pictures/captions.js";
import type { Box } from "../../matrix.js";
import type { PlacedImage } from "../../page.js";
import { areaOf, boundsOf, countOf, heightOf, holdsMiddle, overlapX, widthOf } from "../geometry.js";
import type { BodyStyle } from "../headings.js";
import type { Line } from "../lines.js";
import { CAPTION } from "../marks.js";
import type { RuledPage } from "../regions.js";
import { type Cluster, clustersOf, gapBetween } from "./clusters.js";
import { BACKGROUND_SHARE, coverOf, isProseLine, type PictureShape, shapesOf } from "./shapes.js";

export interface PagePicture extends Box {
  images: PlacedImage[];
  /** The text that is set in it or around its edge. */
  labels: Line[];
  /** The first line of its caption. */
  caption?: Line;
}

/** In points: between the parts of a drawing, the strips of an image, and the panels over one caption. */
const MAX_PART_GAP = 8;
const MAX_STRIP_GAP = 2;
const MAX_PANEL_GAP = 45;
const MAX_CAPTION_GAP = 45;
/** What is smaller, in points and square points, is a bullet or an icon. */
const MIN_SIDE = { image: 20, drawn: 35 };
const MIN_AREA = { image: 2000, drawn: 4000 };
/** A drawing has at least so many curves and bars, or a curve that takes this share of it. */
const MIN_MARKS = 3;
const MIN_CURVE_SHARE = 0.25;
/** Words cover at most this share of a picture, and whole sentences that one. */
const MAX_TEXT_COVER = 0.3;
const MAX_PROSE_COVER = 0.12;
/** A label is within this many ems of its picture, or of a label that is. Ticks, an axis's title and a key make three. */
const MAX_LABEL_GAP = 1.3;
const LABEL_ROUNDS = 3;
const MAX_LABEL_SIZE = 1.05;
/** A picture without a caption that lies within this share of the page from its top or bottom is a logo. */
const MARGIN_SHARE = 0.14;

/** The pictures of a page: images, and charts and diagrams that are drawn with lines. */
export function findPictures(page: RuledPage, body: BodyStyle): PagePicture[] {
  const { frame } = page;
  const lines = [...page.lines, ...page.turned];
  const prose = page.lines.filter(isProseLine);
  const captions = page.lines.filter(({ text }) => isFigureCaption(text));
  const isClear = (box: Box): boolean =>
    coverOf(box, prose) <= MAX_PROSE_COVER && !captions.some((caption) => holdsMiddle(box, caption));
  const areNear = (a: Cluster<PictureShape>, b: Cluster<PictureShape>): boolean =>
    gapBetween(a, b) <= (a.items[0]?.kind === "image" && b.items[0]?.kind === "image" ? MAX_STRIP_GAP : MAX_PART_GAP);
  const groups = clustersOf(shapesOf(page), areNear).flatMap((group) =>
    isDrawing(group) && isClear(group) && coverOf(group, lines) <= MAX_TEXT_COVER
      ? group
      : clustersOf(imagesOf(group), areNear),
  );
  const captionOf = (box: Box): Line | undefined => nearestCaption(box, captions, prose);
  // The bars of a chart without an axis, and the panels of one figure, stand further apart.
  const joined = clustersOf(groups, (a, b) => {
    if (gapBetween(a, b) > MAX_PANEL_GAP) return false;
    const [both, own] = [boundsOf([a, b]), [captionOf(a), captionOf(b)].filter(Boolean)];
    const caption = captionOf(both);
    return isClear(both) && caption !== undefined && own.every((one) => one === caption);
  });
  const taken = new Set<Line>();
  return joined.flatMap(({ items, ...box }) => {
    const shapes = items.flatMap((group) => group.items);
    const images = shapes.filter(({ kind }) => kind === "image");
    const kind = images.length > 0 ? "image" : "drawn";
    if (Math.min(widthOf(box), heightOf(box)) < MIN_SIDE[kind] || areaOf(box) < MIN_AREA[kind]) return [];
    if (areaOf(box) > BACKGROUND_SHARE * areaOf(frame) && prose.some((line) => holdsMiddle(box, line))) return [];
    const free = lines.filter((line) => !taken.has(line) && !CAPTION.test(line.text));
    const isImageAlone = images.some((image) => areaOf(image) > areaOf(box) * 0.8);
    const labels = labelsOf(box, free, body, isImageAlone ? 0 : LABEL_ROUNDS);
    const whole = boundsOf([box, ...labels]);
    const caption = captionOf(whole);
    const reach = MARGIN_SHARE * heightOf(frame);
    if (!caption && (box.bottom < frame.top + reach || box.top > frame.bottom - reach)) return [];
    for (const label of labels) taken.add(label);
    return { ...whole, images, labels, caption };
  });
}

const imagesOf = ({ items }: Cluster<PictureShape>): PictureShape[] => items.filter(({ kind }) => kind === "image");

function isDrawing(group: Cluster<PictureShape>): boolean {
  const marks = group.items.filter(({ kind }) => kind === "curve" || kind === "bar");
  const isLarge = (shape: PictureShape): boolean =>
    shape.kind === "curve" && areaOf(shape) > MIN_CURVE_SHARE * areaOf(group);
  return marks.length >= MIN_MARKS || (marks.some(isLarge) && group.items.length > 1);
}

/** One below counts before one above, and none beyond running text. */
function nearestCaption(box: Box, captions: Line[], prose: Line[]): Line | undefined {
  const distanceOf = (caption: Line): number => {
    const gap = gapBetween(box, caption);
    const [top, bottom] = caption.top > box.top ? [box.bottom, caption.top] : [caption.bottom, box.top];
    const between = countOf(prose, (line) => line.top > top && line.bottom < bottom && overlapX(line, box) > 0);
    // A caption above goes on below its first line.
    if (gap > MAX_CAPTION_GAP || between > (caption.top > box.top ? 0 : 2)) return Infinity;
    return gap + (overlapX(box, caption) > 0 ? 0 : MAX_CAPTION_GAP) + (caption.top > box.top ? 0 : MAX_PART_GAP);
  };
  return captions.filter((caption) => distanceOf(caption) < Infinity).sort((a, b) => distanceOf(a) - distanceOf(b))[0];
}

function labelsOf(box: Box, lines: Line[], body: BodyStyle, rounds: number): Line[] {
  const isSmall = (line: Line): boolean => line.size <= body.size * MAX_LABEL_SIZE;
  // A title over a photograph is the page's own text.
  const labels = new Set(lines.filter((line) => holdsMiddle(box, line) && (rounds > 0 || isSmall(line))));
  const sentences = lines.filter((line) => isProseLine(line) && !labels.has(line));
  const endsParagraph = (line: Line): boolean =>
    sentences.some((other) => overlapX(other, line) > 0 && gapBetween(other, line) < line.size / 2);
  const loose = lines.filter(
    (line) => isSmall(line) && !isProseLine(line) && !/^(?:sources?|notes?)\b|\p{L}[.:]$/iu.test(line.text),
  );
  for (let round = 0; round < rounds; round++) {
    const reach = boundsOf([box, ...labels]);
    for (const line of loose) {
      const isTitle = line.isBold && line.size * MAX_LABEL_SIZE >= body.size;
      if (gapBetween(reach, line) <= MAX_LABEL_GAP * line.size && !isTitle && !endsParagraph(line)) labels.add(line);
    }
  }
  return [...labels];
}
