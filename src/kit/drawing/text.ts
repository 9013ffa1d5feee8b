import type { BlockInit, Inline } from "../../model/blocks.js";
import { flattenBlocks } from "../../model/flatten.js";
import type { GridCell } from "../../model/grid.js";
import { EMPHASIS, hasText, STRIKE, STRONG, type Styling } from "../../model/inline.js";
import { circled, latin, type Numerals, roman, upper } from "../numerals.js";
import { InlineBuilder } from "../office/inline-builder.js";
import type { Package } from "../office/package.js";
import { alternative, type Relationships } from "../office/relationships.js";
import { child, children, integer, textOf, type XmlElement } from "../xml/tree.js";
import { readEquations } from "./equation.js";

const NUMERALS: [RegExp, Numerals][] = [
  [/^alphaLc/, latin],
  [/^alphaUc/, upper(latin)],
  [/^romanLc/, roman],
  [/^romanUc/, upper(roman)],
  [/^circleNum/, circled],
];
const BULLETS = new Set(["a:buNone", "a:buChar", "a:buBlip", "a:buAutoNum"]);
const MAX_LEVEL = 8;

/** The paragraphs of a shape's text. `inherited` is the list styles behind its own, nearest first. */
export function readTextBody(
  body: XmlElement | undefined,
  links?: Relationships,
  inherited: (XmlElement | undefined)[] = [],
): BlockInit[] {
  const styles = [child(body, "a:lstStyle"), ...inherited];
  const counters: ({ scheme: string; value: number } | undefined)[] = [];
  const blocks: BlockInit[] = [];
  for (const paragraph of children(body, "a:p")) {
    const builder = new InlineBuilder();
    addRuns(paragraph, builder, links);
    const text = builder.build();
    if (!hasText(text)) continue;
    const properties = child(paragraph, "a:pPr");
    const depth = Math.min(Math.max(integer(properties, "lvl") ?? 0, 0), MAX_LEVEL);
    const bullet = bulletOf(properties, styles, depth);
    const previous = counters[depth];
    counters.length = depth;
    if (bullet?.name === "a:buAutoNum") {
      const start = integer(bullet, "startAt") ?? 1;
      const type = bullet.attributes.type ?? "arabicPeriod";
      const scheme = `${type} ${start}`;
      const value = previous?.scheme === scheme ? previous.value + 1 : start;
      counters[depth] = { scheme, value };
      blocks.push({ type: "item", depth, marker: markerOf(type, value), text });
    } else if (bullet && bullet.name !== "a:buNone") blocks.push({ type: "item", depth, text });
    else blocks.push({ type: "paragraph", text });
  }
  return blocks;
}

/** The paragraph's own, or else that of the nearest style that has one at this depth. */
function bulletOf(
  properties: XmlElement | undefined,
  styles: (XmlElement | undefined)[],
  depth: number,
): XmlElement | undefined {
  const bulletIn = (level: XmlElement | undefined) => children(level).find(({ name }) => BULLETS.has(name));
  let bullet = bulletIn(properties);
  for (const style of styles) if (style?.children.length) bullet ??= bulletIn(child(style, `a:lvl${depth + 1}pPr`));
  return bullet;
}

export const readInline = (body: XmlElement | undefined, links?: Relationships): Inline =>
  flattenBlocks(readTextBody(body, links));

/** `type` is a scheme of numbering, such as "romanLcParenR". */
export function markerOf(type: string, value: number): string {
  const number = (NUMERALS.find(([pattern]) => pattern.test(type))?.[1] ?? String)(value);
  if (type.endsWith("ParenBoth")) return `(${number})`;
  return number + (type.endsWith("ParenR") ? ")" : type.endsWith("Plain") ? "" : ".");
}

function addRuns(parent: XmlElement | undefined, builder: InlineBuilder, links?: Relationships): void {
  for (const run of children(parent)) {
    if (run.name === "a:r" || run.name === "a:fld") {
      const properties = child(run, "a:rPr");
      const url = links?.url(child(properties, "a:hlinkClick")?.attributes["r:id"]);
      const text = textOf(child(run, "a:t")).replaceAll("_x000B_", "\n");
      builder.styling = stylingOfRun(properties);
      if ((integer(properties, "baseline") ?? 0) > 0) builder.superscript(text, url);
      else builder.text(text, url);
      builder.styling = 0;
    } else if (run.name === "a:br") builder.text("\n");
    else if (run.name === "m:oMath" || run.name === "m:oMathPara")
      for (const span of readEquations(run)) builder.span(span);
    else addRuns(run.name === "mc:AlternateContent" ? alternative(run) : run, builder, links);
  }
}

function stylingOfRun(properties: XmlElement | undefined): Styling {
  const { b, i, strike = "noStrike" } = properties?.attributes ?? {};
  return (isTrue(b) ? STRONG : 0) | (isTrue(i) ? EMPHASIS : 0) | (strike === "noStrike" ? 0 : STRIKE);
}

export function readTable(table: XmlElement, file: Package, links: Relationships): BlockInit {
  const isCovered = ({ attributes }: XmlElement): boolean => isTrue(attributes.hMerge) || isTrue(attributes.vMerge);
  const toCell = (cell: XmlElement): GridCell => ({
    text: readInline(child(cell, "a:txBody"), links),
    columnSpan: integer(cell, "gridSpan"),
    rowSpan: integer(cell, "rowSpan"),
  });
  const rows = children(table, "a:tr").map((row) => children(row, "a:tc").filter((cell) => !isCovered(cell)));
  return file.table(rows.map((row) => row.map(toCell)));
}

export const isTrue = (value: string | undefined): boolean => value === "1" || value === "true";

/** What the author wrote to describe a picture or shape. */
export function descriptionOf(properties: XmlElement | undefined): string {
  const { title = "", descr = "" } = properties?.attributes ?? {};
  return title || descr ? describe(title, descr) : "";
}

/** Many programs fill a description with the picture's file name, which describes nothing. */
export function describe(...texts: string[]): string {
  const words = texts
    .map((text) => text.trim())
    .filter((text) => text && !/\.(?:png|jpe?g|gif|bmp|tiff?|[ew]mf|svg)$/i.test(text));
  return [...new Set(words)].join(": ");
}
