import type { Box } from "../matrix.js";
import type { TextRun } from "../page.js";
import { remakeRun } from "../page.js";
import { heightOf, middleY, widthOf } from "./geometry.js";

/** TeX's older fonts have no underscore, so it draws one: a rule of about this many ems, resting on the baseline. */
const WIDTH = { least: 0.25, most: 0.65 };
const MAX_RISE = 0.06;
/** It stands within this many ems of the letters on both sides. */
const MAX_CLEARANCE = 0.15;
/** In points. A page with more short rules than this has dashed lines, or a drawing. */
const MAX_LENGTH = 12;
const MAX_RULES = 300;

/** Puts the underscores that are drawn as rules into their words, so that size_t is not "size t". */
export function addUnderscores(runs: TextRun[], rules: readonly Box[]): TextRun[] {
  const dashes = rules.filter((rule) => widthOf(rule) < MAX_LENGTH && heightOf(rule) < widthOf(rule) / 4);
  if (dashes.length === 0 || dashes.length > MAX_RULES) return runs;
  return runs.map((run, at) => {
    const next = runs[at + 1];
    if (!next || !isJoinedByRule(run, next, dashes)) return run;
    return remakeRun(run, `${run.text}_`, run.left, next.left);
  });
}

function isJoinedByRule({ right, baseline, style: { size } }: TextRun, next: TextRun, dashes: Box[]): boolean {
  if (next.left - right < WIDTH.least * size || Math.abs(next.baseline - baseline) > MAX_RISE * size) return false;
  return dashes.some((dash) => {
    const rise = (baseline - middleY(dash)) / size;
    if (rise < 0 || rise > MAX_RISE) return false;
    const width = widthOf(dash) / size;
    const clearance = Math.max(Math.abs(dash.left - right), Math.abs(next.left - dash.right)) / size;
    return width >= WIDTH.least && width <= WIDTH.most && clearance < MAX_CLEARANCE;
  });
}
