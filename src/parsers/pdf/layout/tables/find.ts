import { once } from "../../../../core/once.js";
import type { Box } from "../../matrix.js";
import type { Graphics } from "../../page.js";
import { countOf, heightOf, overlapY, toBands, widthOf } from "../geometry.js";
import type { Line } from "../lines.js";
import { findBarredTables } from "./barred.js";
import { isSign, isValue } from "./figures.js";
import { findGridTables } from "./grid.js";
import { isSideBySide } from "./rows.js";
import { findRules, inkedRules, type LevelRules, type Ruling, toLevelRules } from "./rules.js";
import { toSides } from "./sides.js";
import { type FoundStatement, findStatements } from "./statements.js";
import type { FoundTable } from "./table.js";

/** A statement has at least so many lines that end in a digit or one of its signs. */
const MIN_FIGURE_LINES = 2;
const ENDS_AS_FIGURE = /[\d%)\p{Sc}]$/u;

/** The tables that can be told before the page is cut into columns. `turned` lines may be headings in a grid. */
export function findPageTables(
  lines: Line[],
  turned: Line[],
  graphics: Graphics,
): { found: FoundTable[]; level: Ruling[] } {
  const rules = findRules(graphics);
  const findRuled = (taken: FoundTable[]): FoundTable[] => {
    const grids = findGridTables(without([...lines, ...turned], taken), rules, graphics);
    return [...grids, ...findBarredTables(without(lines, [...taken, ...grids]), rules.level, graphics)];
  };
  const ruled = findRuled([]);
  const inked = once(() => inkedRules(graphics));
  const boxed = ruled.length === 0 || hasLoneSigns(lines) ? [] : ruled.filter((found) => isBoxed(found, inked()));
  const levels = { level: rules.level, inked: once(() => toLevelRules(inked())) };
  const candidates = findPageStatements(without(lines, boxed), levels, graphics);
  const stated = new Set(candidates.flatMap((statement) => statement.lines));
  const statements = candidates.filter((statement) => !ruled.some((other) => knowsBetter(other, statement, stated)));
  return { found: statements.length === 0 ? ruled : [...statements, ...findRuled(statements)], level: rules.level };
}

/** Whether a ruled table has all of a statement's figures, and either further rows or as good a claim to be a table. */
function knowsBetter(ruled: FoundTable, { table, lines, hasAmounts }: FoundStatement, stated: Set<Line>): boolean {
  const its = new Set(ruled.lines);
  const lacks = lines.filter((line) => !its.has(line));
  if (lacks.length === lines.length || hasLoneSigns(lines) || lacks.some(({ text }) => isValue(text))) return false;
  const isAsGood = !hasAmounts && lacks.length === 0 && ruled.table.columnCount <= table.columnCount;
  return isAsGood || toBands(ruled.lines.filter((line) => !stated.has(line))).some(isSideBySide);
}

/** Only statements set `$` and `)` apart from their figures. */
const hasLoneSigns = (lines: Line[]): boolean =>
  countOf(lines, ({ text }) => text.length < 4 && isSign(text) && text !== "%") > 1;

/** Whether lines are drawn between most of its columns. They know better than the text where the cells are. */
function isBoxed({ table }: FoundTable, rules: Box[]): boolean {
  let length = 0;
  for (const rule of rules) {
    const isPost = heightOf(rule) > widthOf(rule) && rule.left > table.left && rule.right < table.right;
    if (isPost) length += Math.max(0, overlapY(rule, table));
  }
  return length * 2 > (table.columnCount - 1) * heightOf(table);
}

function findPageStatements(lines: Line[], rules: LevelRules, graphics: Graphics): FoundStatement[] {
  if (countOf(lines, ({ text }) => ENDS_AS_FIGURE.test(text.slice(-1))) < MIN_FIGURE_LINES) return [];
  return toSides(lines).flatMap((side) => findStatements(side, rules, graphics));
}

export function without(lines: Line[], found: FoundTable[]): Line[] {
  if (found.length === 0) return lines;
  const taken = new Set(found.flatMap((table) => table.lines));
  return lines.filter((line) => !taken.has(line));
}
