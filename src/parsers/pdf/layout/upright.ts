import { isUnspacedAt, RIGHT_TO_LEFT } from "../../../core/scripts.js";
import type { Box } from "../matrix.js";
import { invertTurn, type Matrix, mapBox, multiply, uprightMatrix } from "../matrix.js";
import type { FormField, Graphics, Page, Style, TextRun } from "../page.js";
import { makeRun } from "../page.js";
import { addTo, commonest, heightOf, middleY, overlapX, widthOf } from "./geometry.js";
import { buildLines, type Line } from "./lines.js";
import { addUnderscores } from "./underscores.js";

/** A page, turned so that most of its text is upright and mirrored if that reads from the right. */
export interface UprightPage extends Graphics {
  frame: Box;
  /** Back to the page as a viewer shows it. */
  toShown: Matrix;
  lines: Line[];
  /** Lines at other angles, such as a chart's axis title, with the boxes that they take on this page. */
  turned: Line[];
}

const MIRROR: Matrix = [-1, 0, 0, 1, 0, 0];
/** A drop cap is at least this many times the size of its paragraph. */
const MIN_DROP_CAP_RATIO = 1.9;
const MIN_STACKED_GLYPHS = 3;

export function toUpright(page: Page): UprightPage {
  const groups = new Map<number, TextRun[]>();
  const weights = new Map<number, number>();
  for (const [angle, runs] of byAngle(turnVerticalWriting(page.runs))) {
    groups.set(angle, runs);
    addTo(weights, angle, lengthOf(runs));
  }
  const angle = commonest(weights) ?? 0;
  const main = groups.get(angle) ?? [];
  const isMirrored = readsFromRight(main);
  const toMain = isMirrored ? multiply(uprightMatrix(angle), MIRROR) : uprightMatrix(angle);
  const place = <Shape extends Box>(shapes: Shape[]): Shape[] =>
    angle === 0 && !isMirrored
      ? shapes
      : shapes.map((shape) => ({ ...shape, ...mapBox(toMain, shape.left, shape.top, shape.right, shape.bottom) }));

  const frame = mapBox(toMain, 0, 0, page.width, page.height);
  // What lies wholly beyond the edge was cropped away, as is the other half of a spread.
  const shows = (line: Line): boolean =>
    line.right > frame.left && line.left < frame.right && line.bottom > frame.top && line.top < frame.bottom;
  const rules = place(page.rules);
  const words = isMirrored ? main.map(mirror) : addUnderscores(main, rules);
  const runs = addFields(lowerDropCaps(words), place(page.fields));
  const turned = [...groups]
    .filter(([other]) => other !== angle)
    .flatMap(([other, runs]) => {
      const matrix = multiply(uprightMatrix(-other), toMain);
      return buildLines(runs).map((line) =>
        Object.assign(line, mapBox(matrix, line.left, line.top, line.right, line.bottom)),
      );
    });
  return {
    frame,
    toShown: multiply(invertTurn(toMain), page.toShown),
    lines: buildLines(runs).filter(shows),
    turned: turned.filter(shows),
    rules,
    fills: place(page.fills),
    drawings: place(page.drawings),
    images: place(page.images),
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

const lengthOf = (runs: TextRun[]): number => runs.reduce((sum, run) => sum + run.text.length, 0);

function readsFromRight(runs: TextRun[]): boolean {
  const fromRight = runs.filter(({ text }) => text >= "\u0590" && RIGHT_TO_LEFT.test(text));
  return fromRight.length > 0 && 2 * lengthOf(fromRight) > lengthOf(runs.filter(({ text }) => /\p{L}/u.test(text)));
}

const mirror = ({ text, left, right, baseline, style }: TextRun): TextRun =>
  Object.assign(makeRun(text, -right, -left, baseline, style), { isMirrored: true });

/** Characters that are drawn one below the other are a line that runs down the page. */
function turnVerticalWriting(runs: TextRun[]): TextRun[] {
  let result = runs;
  for (let start = 0, end = 1; start < runs.length; start = end++) {
    while (end < runs.length && isStacked(runs[end - 1] as TextRun, runs[end] as TextRun)) end++;
    if (end - start < MIN_STACKED_GLYPHS) continue;
    if (result === runs) result = [...runs];
    const first = runs[start] as TextRun;
    const style = { font: first.style.font, size: first.style.size, color: first.style.color, angle: 90 };
    for (let at = start; at < end; at++) {
      const { text, baseline } = runs[at] as TextRun;
      result[at] = makeRun(text, baseline - style.size, baseline, -first.left, style);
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
    return makeRun(run.text, run.left, next.left, next.baseline, next.style);
  });
}

const FIELD_FONT = { name: "", bold: false, italic: false, monospace: false };
const USUAL_FIELD_SIZE = 10;
/** A character is about this many ems wide. */
const CHARACTER_WIDTH = 0.5;

/** Puts each field's value where it shows, and in drawing order after its label. */
function addFields(runs: TextRun[], fields: FormField[]): TextRun[] {
  if (fields.length === 0) return runs;
  const after = new Map<TextRun | undefined, TextRun[]>();
  for (const field of fields.toSorted((a, b) => a.left - b.left)) {
    const label = nearestRun(runs, field);
    const size = Math.max(1, Math.min(label?.style.size ?? USUAL_FIELD_SIZE, heightOf(field)));
    const style: Style = { font: FIELD_FONT, size, color: 0, angle: 0 };
    const text = field.text.replace(/\s+/g, " ").trim();
    const isBeside = label && label.baseline > field.top && label.baseline < field.bottom + size / 2;
    const baseline = isBeside ? label.baseline : Math.min(middleY(field) + size / 3, field.top + 1.5 * size);
    const right = field.left + Math.min(widthOf(field), text.length * size * CHARACTER_WIDTH);
    const value = makeRun(text, field.left + size / 4, right, baseline, style);
    value.spaceAfter = true;
    after.set(label, [...(after.get(label) ?? []), value]);
  }
  return [...(after.get(undefined) ?? []), ...runs.flatMap((run) => [run, ...(after.get(run) ?? [])])];
}

function nearestRun(runs: TextRun[], field: FormField): TextRun | undefined {
  let nearest: TextRun | undefined;
  let least = Infinity;
  for (const run of runs) {
    if (run.baseline > field.bottom + run.style.size / 2) continue;
    // A label is on the field's own line if anything is.
    const distance = Math.max(0, -overlapX(run, field)) + 50 * Math.max(0, field.top - run.baseline);
    if (distance >= least) continue;
    nearest = run;
    least = distance;
  }
  return nearest;
}
