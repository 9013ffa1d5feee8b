import type { OcrResult } from "../../kit/ocr/options.js";
import { areaOf, median } from "./layout/geometry.js";
import { type Matrix, mapBox, multiply, scaleMatrix, uprightMatrix } from "./matrix.js";
import { SIZE_NOISE } from "./ocr-layer.js";
import type { Page, Style, TextRun } from "./page.js";
import { makeRun } from "./page.js";

/** An image that covers this share of the page may be a scan of it. */
export const MIN_SCAN_SHARE = 0.7;
/** A stamp on a scan, such as a page or case number, lies within this share of the height from an edge. */
const STAMP_MARGIN = 0.08;
/** Text is garbage if more than this share of its glyphs stand for no character. Bullets and symbols are fewer. */
const MAX_UNMAPPED_SHARE = 0.12;
const MIN_UNMAPPED_GLYPHS = 20;

/** Why a page's text cannot be had without OCR, as the end of a sentence. A blank page lacks nothing. */
export function textLayerFault({ runs, fields, unmapped, images, drawings, width, height }: Page): string | undefined {
  if (unmapped >= MIN_UNMAPPED_GLYPHS || (unmapped > 0 && runs.length === 0)) {
    const length = runs.reduce((sum, run) => sum + run.text.length, 0);
    if (unmapped > length * MAX_UNMAPPED_SHARE) return "has text in fonts that do not say which characters they show";
  }
  if (runs.length === 0) return images.length + drawings.length > 0 ? "has no text layer" : undefined;
  const isScan = fields.length === 0 && images.some((image) => areaOf(image) > width * height * MIN_SCAN_SHARE);
  const isStamp = ({ baseline, style }: TextRun): boolean =>
    style.angle === 0 && (baseline < height * STAMP_MARGIN || baseline > height * (1 - STAMP_MARGIN));
  return isScan && runs.every(isStamp) ? "is an image with no text layer but a header or footer" : undefined;
}

const OCR_FONT = { name: "", bold: false, italic: false, monospace: false };
/** Scans are scaled so that their usual type is this many points, for which the layout's lengths are meant. */
const USUAL_SIZE = 10;
/** A space is up to this many times the usual gap between words, and up to that many ems. */
const MAX_SPACE_RATIO = 3;
const MAX_SPACE = 2.5;
/** How much wider than its text a scanned page is taken to be. */
const MARGIN = 40;

/** What OCR read in an image of a page. */
export interface Scan extends OcrResult {
  /** In pixels. */
  width: number;
  height: number;
  /** How long a pixel is in the units of a location's box. */
  pixel: number;
}

/** What OCR found, as an engine would supply it. */
export function toPage({ lines = [], rules = [], turn, pixel }: Scan): Page {
  const usual = median(lines.flatMap((line) => line.words.map(() => line.size))) || USUAL_SIZE;
  const scale = USUAL_SIZE / usual;
  const gaps = lines.flatMap(({ words }) => words.slice(1).map((word, at) => word.left - (words[at]?.right ?? 0)));
  const widestSpace = Math.min(MAX_SPACE * usual, Math.max(usual, MAX_SPACE_RATIO * median(gaps)));
  const runs = lines.flatMap(({ baseline, size, words }) => {
    const isUsual = !(size > usual * SIZE_NOISE || size < usual / SIZE_NOISE);
    const style: Style = { font: OCR_FONT, size: isUsual ? USUAL_SIZE : Math.max(1, size * scale), color: 0, angle: 0 };
    return words.flatMap(({ text, left, right }, at) => {
      const next = words[at + 1]?.left ?? Infinity;
      // Boxes hug the ink, so a typewriter's spaces would pass for the gaps between columns.
      const end = next - right < widestSpace ? Math.max(right, next - usual / 3) : right;
      const run = makeRun(text, left * scale, end * scale, baseline * scale, style);
      return text.trim() === "" ? [] : [Object.assign(run, { spaceAfter: true })];
    });
  });
  const left = runs.reduce((least, run) => Math.min(least, run.left), Infinity) - MARGIN;
  const top = runs.reduce((least, run) => Math.min(least, run.baseline), Infinity) - MARGIN;
  for (const run of runs)
    Object.assign(run, { left: run.left - left, right: run.right - left, baseline: run.baseline - top });
  const width = runs.reduce((most, run) => Math.max(most, run.right), 0) + MARGIN;
  const height = runs.reduce((most, run) => Math.max(most, run.baseline), 0) + MARGIN;
  const steps: Matrix[] = [
    [1 / scale, 0, 0, 1 / scale, left / scale, top / scale],
    uprightMatrix((-(turn?.angle ?? 0) * 180) / Math.PI),
    [1, 0, 0, 1, turn?.left ?? 0, turn?.top ?? 0],
    scaleMatrix(pixel),
  ];
  return {
    width,
    height,
    toShown: steps.reduce(multiply),
    runs,
    fields: [],
    unmapped: 0,
    rules: rules.map((box) => mapBox([scale, 0, 0, scale, -left, -top], box.left, box.top, box.right, box.bottom)),
    fills: [],
    drawings: [],
    images: [],
  };
}
