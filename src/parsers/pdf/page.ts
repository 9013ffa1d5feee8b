/** What an engine supplies and the layout reads. Lengths are in points, and y grows down the page. */

import { type Box, type Matrix, mapBox, uprightMatrix } from "./matrix.js";

export interface Font {
  /** Without its subset prefix. */
  name: string;
  bold: boolean;
  italic: boolean;
  monospace: boolean;
}

export interface Style {
  font: Font;
  size: number;
  /** 0xRRGGBB. */
  color: number;
  /** The direction of writing, in whole degrees clockwise. */
  angle: number;
  /** Whether it leaves no ink, as the OCR layer of a scan does. */
  isInvisible?: boolean;
  /** Whether it is in a layer that a viewer can switch off. */
  isOptional?: boolean;
}

/** What is drawn over a run, or laid on it. */
export interface RunMarkup {
  url?: string;
  isStruck?: boolean;
  /** The labels of the footnotes that the run is the mark of. */
  notes?: string[];
  /** The labels of the comments that end at it. */
  comments?: string[];
  /** For the value of a field that was moved to its caption. */
  shownAt?: Box;
}

/** Gives a run more markup. Its copies share the old one, so that stays as it is. */
export function markUp(run: TextRun, more: RunMarkup): void {
  const { url, isStruck, notes, comments, shownAt } = run.markup ?? {};
  run.markup = Object.assign({ url, isStruck, notes, comments, shownAt }, more);
}

/** For content that is in no tag, and for content that the file calls a watermark. */
export const UNTAGGED = -1;
export const WATERMARK = -2;

/** A word, or the part of one that has one style. Its place is on the page as turned to make it upright. */
export interface TextRun {
  /** In logical order. */
  text: string;
  left: number;
  right: number;
  baseline: number;
  style: Style;
  /** Whether the file has a space after it. A wide gap parts words too. */
  spaceAfter: boolean;
  /** Set by the layout, which mirrors a right-to-left page so that every step can work from the left. */
  isMirrored: boolean;
  /** What has a higher layer is drawn over it. */
  layer: number;
  /** The number by which a `Tag` names it. */
  tag: number;
  /** Where its characters start in the page's `glyphLefts`, or -1 if they have no places of their own. */
  firstGlyph: number;
  markup: RunMarkup | undefined;
}

/** Every run is made here. Objects of one shape keep the layout's loops fast. */
export function makeRun(text: string, left: number, right: number, baseline: number, style: Style): TextRun {
  return {
    text,
    left,
    right,
    baseline,
    style,
    spaceAfter: false,
    isMirrored: false,
    layer: 0,
    tag: UNTAGGED,
    firstGlyph: -1,
    markup: undefined,
  };
}

/** A copy with other text or another place, which keeps what the file says of the run. */
export function remakeRun(
  run: TextRun,
  text: string,
  left: number,
  right: number,
  baseline = run.baseline,
  style = run.style,
): TextRun {
  const copy = makeRun(text, left, right, baseline, style);
  copy.layer = run.layer;
  copy.tag = run.tag;
  copy.markup = run.markup;
  return copy;
}

/** Most of a word's ink lies within this many ems above its baseline. */
const INK_HEIGHT = 0.7;

/** Where a run's ink is on the page. */
export function boxOfRun({ left, right, baseline, style: { size, angle } }: TextRun): Box {
  const top = baseline - INK_HEIGHT * size;
  return angle === 0
    ? { left, top, right, bottom: baseline }
    : mapBox(uprightMatrix(-angle), left, top, right, baseline);
}

export interface Fill extends Box {
  color: number;
}

export function withColor<Color>({ left, top, right, bottom }: Box, color: Color): Box & { color: Color } {
  return { left, top, right, bottom, color };
}

export interface Graphics {
  /** Level and upright lines. One that is a thin filled shape has its colour. */
  rules: (Box & { color?: number })[];
  /** Shaded rectangles. */
  fills: Fill[];
  /** Curves and slanted lines. */
  drawings: Box[];
  images: PlacedImage[];
}

export interface PlacedImage extends Box {
  /** Those of all of it, also of what is cropped away. */
  pixels?: { width: number; height: number; perPoint: number };
  alt?: string;
}

/** A filled form field, or a note typed on the page. */
export interface FormField extends Box {
  text: string;
  /** What the form calls it for a screen reader. */
  tooltip?: string;
}

/** A filled shape, an image or a gradient: what text can stand on, or lie under. */
export interface Paint extends Box {
  layer: number;
  tag: number;
  /** Only for a shape of one colour. */
  color: number | undefined;
  /** Whether it is known to fill its whole box, with nothing showing through. */
  isSolid: boolean;
  isImage: boolean;
}

/** `boxes` has one for each line of text that it is on. */
export type Annotation = { boxes: Box[] } & (
  | { type: "link"; url: string }
  | { type: "comment"; text: string; author: string }
  | { type: "strike" | "file" }
);

/** An element of the tag tree, such as "H1" or "TD". A number stands for the content that has it as its `tag`. */
export interface Tag {
  role: string;
  alt: string;
  children: (Tag | number)[];
}

export interface Bookmark {
  title: string;
  /** From 1. */
  level: number;
  page: number;
}

export type HiddenReason = "invisible" | "tiny" | "covered" | "unseen colour";

export interface HiddenRun {
  run: TextRun;
  box: Box;
  why: HiddenReason;
}

export interface Page extends Graphics {
  width: number;
  height: number;
  /** From these lengths to the page as a viewer shows it. */
  toShown: Matrix;
  /** In the order in which the file draws them. */
  runs: TextRun[];
  fields: FormField[];
  /** How many glyphs stand for no known character. */
  unmapped: number;
  /** The left edge of each character of the runs. */
  glyphLefts?: ArrayLike<number>;
  /** In drawing order. */
  paints?: Paint[];
  annotations?: Annotation[];
  tags?: Tag[];
  /** Those of the runs that nobody can see. */
  hidden?: HiddenRun[];
  /** Its number as the file names it, such as "iv" or "A-3". */
  label?: string;
  /** Those that lead to this page. */
  bookmarks?: Bookmark[];
}
