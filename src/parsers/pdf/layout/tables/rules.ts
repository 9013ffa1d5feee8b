import { WHITE } from "../../colors.js";
import type { Box } from "../../matrix.js";
import { type Fill, type Graphics, withColor } from "../../page.js";
import { areaOf, encloses, heightOf, middleX, middleY, widthOf } from "../geometry.js";
import type { Line } from "../lines.js";

/** A level rule at height `at`, or an upright one that far from the left. */
export interface Ruling {
  at: number;
  from: number;
  to: number;
}

export interface Rulings {
  level: Ruling[];
  upright: Ruling[];
}

/** Rules this many points apart are one: a double line, or the two edges of a thick one. */
export const SNAP = 3;
/** Rules up to this many points long may be tick marks or the sides of a check box. */
const MAX_CHECK_BOX = 16;
/** The rule under a heading is within this many ems of it. */
const MAX_RULE_DROP = 0.8;
const BLACK = 0;
/** More shaded boxes than this are a picture. */
const MAX_FILLS = 2000;

/** The page's lines and the edges of its shaded boxes, with the pieces of each line joined. */
export function findRules({ rules, fills }: Graphics): Rulings {
  const level: Ruling[] = [];
  const upright: Ruling[] = [];
  for (const box of rules) {
    if (widthOf(box) >= heightOf(box)) level.push({ at: middleY(box), from: box.left, to: box.right });
    else upright.push({ at: middleX(box), from: box.top, to: box.bottom });
  }
  for (const { left, top, right, bottom } of fills) {
    level.push({ at: top, from: left, to: right }, { at: bottom, from: left, to: right });
    upright.push({ at: left, from: top, to: bottom }, { at: right, from: top, to: bottom });
  }
  const bars = joinPieces(level).filter((bar) => bar.to - bar.from > MAX_CHECK_BOX);
  const touches = (post: Ruling, y: number): boolean =>
    bars.some((bar) => Math.abs(bar.at - y) <= SNAP && bar.from - SNAP <= post.at && post.at <= bar.to + SNAP);
  const partsCells = (post: Ruling): boolean =>
    post.to - post.from > MAX_CHECK_BOX || (touches(post, post.from) && touches(post, post.to));
  return { level: bars, upright: joinPieces(upright).filter(partsCells) };
}

/** The level rules of a page, and those of them that are drawn as lines. */
export interface LevelRules {
  level: Ruling[];
  inked(): Ruling[];
}

/** The narrow cells that space a statement's columns and rows are shaded as their neighbours are, and are no lines. */
export function inkedRules({ rules, fills }: Graphics): Box[] {
  const shades = new Set([WHITE, ...fills.map(({ color }) => color).filter((color) => color !== BLACK)]);
  return rules.filter(({ color = BLACK }) => !shades.has(color));
}

export function toLevelRules(boxes: Box[]): Ruling[] {
  const level = boxes.filter((box) => widthOf(box) >= heightOf(box));
  return joinPieces(level.map((box) => ({ at: middleY(box), from: box.left, to: box.right })));
}

/** Word processors shade a cell, and then each line of text in it again. Only the cell's edges show. */
export function visibleFills(fills: Fill[], frame: Box): Fill[] {
  if (fills.length > MAX_FILLS) return [];
  const shades: Fill[] = [];
  for (const fill of fills) {
    if (areaOf(fill) > areaOf(frame) * 0.8) continue;
    if (!shades.findLast((outer) => outer.color === fill.color && encloses(outer, fill, 1))) shades.push(fill);
  }
  return shades;
}

/** A shaded row is often drawn a cell at a time. */
export function joinFills(fills: Fill[]): Fill[] {
  const joined: Fill[] = [];
  for (const fill of fills.toSorted((a, b) => Math.round(a.top) - Math.round(b.top) || a.left - b.left)) {
    const last = joined.at(-1);
    const isLevel = last && Math.abs(last.top - fill.top) + Math.abs(last.bottom - fill.bottom) < SNAP;
    if (isLevel && last.color === fill.color && fill.left < last.right + SNAP)
      last.right = Math.max(last.right, fill.right);
    else joined.push(withColor(fill, fill.color));
  }
  return joined;
}

function joinPieces(pieces: Ruling[]): Ruling[] {
  const joined: Ruling[] = [];
  pieces.sort((a, b) => a.at - b.at);
  for (let start = 0, end = 1; start < pieces.length; start = end++) {
    const first = pieces[start] as Ruling;
    while (end < pieces.length && (pieces[end] as Ruling).at - first.at <= SNAP) end++;
    const at = (first.at + (pieces[end - 1] as Ruling).at) / 2;
    let last: Ruling | undefined;
    for (const { from, to } of pieces.slice(start, end).sort((a, b) => a.from - b.from)) {
      if (last && from <= last.to + SNAP) last.to = Math.max(last.to, to);
      else {
        last = { at, from, to };
        joined.push(last);
      }
    }
  }
  return joined;
}

export const covers = (rule: Ruling, place: number): boolean => rule.from <= place && place <= rule.to;

/** The nearest rule under a heading, which shows the columns that it is for. */
export function ruleUnder(line: Line, level: Ruling[]): Ruling | undefined {
  const reach = line.bottom + MAX_RULE_DROP * line.size;
  return level.find((rule) => rule.at > line.baseline && rule.at < reach && covers(rule, middleX(line)));
}
