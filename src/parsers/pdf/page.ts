/** What an engine supplies and the layout reads. Lengths are in points, and y grows down the page. */

import type { Box, Matrix } from "./matrix.js";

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
}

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
}

/** Every run is made here. Objects of one shape keep the layout's loops fast. */
export function makeRun(text: string, left: number, right: number, baseline: number, style: Style): TextRun {
  return { text, left, right, baseline, style, spaceAfter: false, isMirrored: false };
}

export interface Fill extends Box {
  color: number;
}

export interface Graphics {
  /** Level and upright lines. One that is a thin filled shape has its colour. */
  rules: (Box & { color?: number })[];
  /** Shaded rectangles. */
  fills: Fill[];
  /** Curves and slanted lines. */
  drawings: Box[];
  images: Box[];
}

/** A filled form field, or a note typed on the page. */
export interface FormField extends Box {
  text: string;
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
}
