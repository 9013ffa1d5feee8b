import { extended } from "../../../core/objects.js";
import { isUnspacedAt } from "../../../core/scripts.js";
import type { Box } from "../matrix.js";
import { invertTurn, type Matrix, mapBox, multiply, uprightMatrix } from "../matrix.js";
import type { Annotation, Graphics, Page, PlacedImage, TextRun } from "../page.js";
import { remakeRun } from "../page.js";
import { addFields } from "./fields.js";
import { commonest } from "./geometry.js";
import { findLineNumbers } from "./line-numbers.js";
import { buildLines, type Line } from "./lines.js";
import { addMarkup, findStrikes } from "./markup.js";
import { addUnderscores } from "./underscores.js";
import { isRightToLeft } from "./words.js";

/** A page, turned so that most of its text is upright and mirrored if that reads from the right. */
export interface UprightPage extends Graphics {
  frame: Box;
  /** Back to the page as a viewer shows it. */
  toShown: Matrix;
  lines: Line[];
  /** Lines at other angles, such as a chart's axis title, with the boxes that they take on this page. */
  turned: Line[];
  /** What the margins and the edges of the page have that is no part of its text. */
  lineNumbers: Line[];
  offPage: Line[];
}

const MIRROR: Matrix = [-1, 0, 0, 1, 0, 0];
/** A drop cap is at least this many times the size of its paragraph. */
const MIN_DROP_CAP_RATIO = 1.9;
const MIN_STACKED_GLYPHS = 3;

/** `runs` and `images` stand in for the page's own. */
export function toUpright(page: Page, runs: TextRun[], images: PlacedImage[]): UprightPage {
  const groups = byAngle(turnVerticalWriting(runs));
  const angle = mainAngle(groups);
  const main = groups.get(angle) ?? [];
  const isMirrored = readsFromRight(main);
  const toMain = isMirrored ? multiply(uprightMatrix(angle), MIRROR) : uprightMatrix(angle);
  const place = <Shape extends Box>(shapes: Shape[]): Shape[] =>
    angle === 0 && !isMirrored
      ? shapes
      : shapes.map((shape) => extended(shape, mapBox(toMain, shape.left, shape.top, shape.right, shape.bottom)));

  const frame = mapBox(toMain, 0, 0, page.width, page.height);
  // What lies wholly beyond the edge was cropped away, as is the other half of a spread.
  const shows = (line: Line): boolean =>
    line.right > frame.left && line.left < frame.right && line.bottom > frame.top && line.top < frame.bottom;
  const drawn = place(page.rules);
  const placed = isMirrored ? main.map(mirror) : addUnderscores(main, drawn);
  const strikes = findStrikes(placed, drawn);
  const rules = strikes.size === 0 ? drawn : drawn.filter((rule) => !strikes.has(rule));
  const annotations = (page.annotations ?? []).map((one): Annotation => ({ ...one, boxes: place(one.boxes) }));
  const numbers = new Set(findLineNumbers(placed));
  const words = addMarkup(
    numbers.size === 0 ? placed : placed.filter((run) => !numbers.has(run)),
    annotations,
    strikes.values(),
    page.glyphLefts,
  );
  const lines = buildLines(addFields(lowerDropCaps(words), place(page.fields)));
  const turned = [...groups]
    .filter(([other]) => other !== angle)
    .flatMap(([other, group]) => {
      const matrix = multiply(uprightMatrix(-other), toMain);
      return buildLines(group).map((line) =>
        Object.assign(line, mapBox(matrix, line.left, line.top, line.right, line.bottom)),
      );
    });
  return {
    frame,
    toShown: multiply(invertTurn(toMain), page.toShown),
    lines: lines.filter(shows),
    lineNumbers: buildLines([...numbers]),
    offPage: [...lines, ...turned].filter((line) => !shows(line)),
    turned: turned.filter(shows),
    rules,
    fills: place(page.fills),
    drawings: place(page.drawings),
    images: place(images),
  };
}

function byAngle(runs: TextRun[]): Map<number, TextRun[]> {
  if (runs.every((run) => run.style.angle === 0)) return new Map([[0, runs]]);
  const groups = new Map<number, TextRun[]>();
  for (const run of runs) {
    const group = groups.get(run.style.angle);
    if (group) group.push(run);
    else groups.set(run.style.angle, [run]);
  }
  return groups;
}

function mainAngle(groups: Map<number, TextRun[]>): number {
  if (groups.size === 1 && groups.has(0)) return 0;
  return commonest(new Map([...groups].map(([angle, runs]) => [angle, lengthOf(runs)]))) ?? 0;
}

const lengthOf = (runs: TextRun[]): number => runs.reduce((sum, run) => sum + run.text.length, 0);

function readsFromRight(runs: TextRun[]): boolean {
  const fromRight = runs.filter(isRightToLeft);
  return fromRight.length > 0 && 2 * lengthOf(fromRight) > lengthOf(runs.filter(({ text }) => /\p{L}/u.test(text)));
}

const mirror = (run: TextRun): TextRun =>
  Object.assign(remakeRun(run, run.text, -run.right, -run.left), { isMirrored: true });

/** Characters that are drawn one below the other are a line that runs down the page. */
function turnVerticalWriting(runs: TextRun[]): TextRun[] {
  let result = runs;
  for (let start = 0, end = 1; start < runs.length; start = end++) {
    while (end < runs.length && isStacked(runs[end - 1] as TextRun, runs[end] as TextRun)) end++;
    if (end - start < MIN_STACKED_GLYPHS) continue;
    if (result === runs) result = [...runs];
    const first = runs[start] as TextRun;
    const style = { ...first.style, angle: 90 };
    for (let at = start; at < end; at++) {
      const run = runs[at] as TextRun;
      result[at] = remakeRun(run, run.text, run.baseline - style.size, run.baseline, -first.left, style);
    }
  }
  return result;
}

function isStacked(above: TextRun, run: TextRun): boolean {
  if (run.text.length > 1 || above.text.length > 1 || run.style.angle !== 0) return false;
  const step = (run.baseline - above.baseline) / run.style.size;
  const isBelow = step > 0.4 && step < 1.15 && Math.abs(run.left - above.left) < run.style.size * 0.7;
  return isBelow && isUnspacedAt(run.text, 0) && isUnspacedAt(above.text, 0);
}

/** Makes a large initial the first letter of the line that it starts. */
function lowerDropCaps(runs: TextRun[]): TextRun[] {
  return runs.map((run, at) => {
    const next = runs[at + 1];
    if (!next || run.text.length > 2 || run.style.size < MIN_DROP_CAP_RATIO * next.style.size) return run;
    const drop = run.baseline - next.baseline;
    const isBeside = Math.abs(next.left - run.right) < 1.5 * next.style.size;
    if (!isBeside || drop < next.style.size / 2 || drop > run.style.size || !/^\p{P}?\p{Lu}$/u.test(run.text))
      return run;
    return remakeRun(run, run.text, run.left, next.left, next.baseline, next.style);
  });
}
