import type { Limits } from "../../../core/limits.js";
import type { Block } from "../../markdown/blocks.js";
import { layOutGrid } from "../../markdown/grid.js";
import type { Page } from "../page.js";
import { toBlock, toGridRows } from "./blocks.js";
import { type BodyStyle, findBodyStyle, isHeading, Outline } from "./headings.js";
import { joinWrapped, type Vocabulary, vocabularyOf } from "./hyphens.js";
import type { Line } from "./lines.js";
import { findMargins, type Margins, type Mark, markOf, repeats } from "./margins.js";
import { buildParagraphs, carriesOn, type Paragraph } from "./paragraphs.js";
import { findFigures, findRegions, type Region, type RuledSheet, takeRuledTables } from "./regions.js";
import { isTable, type Table } from "./tables/table.js";
import { toSheet } from "./upright.js";

/** A page that waits for its neighbours to be read. */
export interface Draft {
  number: number;
  sheet: RuledSheet;
  margins: Margins;
  marks: Map<Line, Mark>;
  body: BodyStyle;
}

/** Left and right pages differ, so a header is next seen two pages on. */
export const PAGES_AHEAD = 2;
/** How many lines of margins are remembered: those of the last dozen pages or so. */
const MAX_MARKS = 64;
/** A repeated line this many times the body's size is a title, as on slides. */
const MAX_RUNNING_SIZE = 1.2;
/** A page with fewer characters does not show what the file's running text looks like. */
const MIN_BODY_LENGTH = 400;

/** Lays out the pages of one file. Each is drafted as it is read, and finished once `PAGES_AHEAD` more are. */
export class Layout {
  readonly #source: string;
  readonly #limits: Limits;
  readonly #keepHeaders: boolean;
  readonly #outline = new Outline();
  #marks: Mark[] = [];
  #lastBody: BodyStyle | undefined;

  constructor(source: string, limits: Limits, keepHeaders: boolean) {
    this.#source = source;
    this.#limits = limits;
    this.#keepHeaders = keepHeaders;
  }

  draft(page: Page, number: number): Draft {
    const sheet = takeRuledTables(toSheet(page));
    const margins = findMargins(sheet.lines, sheet.tables, sheet.frame);
    const marks = new Map(
      [...margins.header, ...margins.footer].map((line) => [line, markOf(line, sheet.frame, number)]),
    );
    this.#marks = [...this.#marks, ...marks.values()].slice(-MAX_MARKS);
    const isFull = sheet.lines.reduce((sum, line) => sum + line.text.length, 0) >= MIN_BODY_LENGTH;
    const sample = isFull ? sheet.lines : [...sheet.lines, ...sheet.tables.flatMap(linesOf)];
    const body = (isFull ? undefined : this.#lastBody) ?? findBodyStyle(sample);
    if (isFull) this.#lastBody = body;
    return { number, sheet, margins, marks, body };
  }

  finish(draft: Draft): Block[] {
    const { sheet, body } = draft;
    const isKnown = vocabularyOf(() => sheet.lines.map((line) => line.text));
    const parts = joinColumns(this.#regionsOf(draft), isKnown);
    const figures = findFigures(sheet);
    const headings = new Set<Paragraph>();
    parts.forEach((part, at) => {
      const after = parts[at + 1];
      const next = after && !isTable(after) ? after : undefined;
      if (isTable(part) || !isHeading(part, { body, frame: sheet.frame, figures, next })) return;
      headings.add(part);
      this.#outline.add(part);
    });
    const indents: number[] = [];
    const blocks = parts.map((part): Block => {
      if (!isTable(part) && !headings.has(part)) return toBlock(part, body, indents);
      indents.length = 0;
      if (!isTable(part)) return { type: "heading", level: this.#outline.levelOf(part), text: part.text };
      return { type: "table", rows: layOutGrid(toGridRows(part, isKnown), this.#source, this.#limits) };
    });
    if (sheet.turned.length > 0)
      blocks.push({ type: "paragraph", text: sheet.turned.map((line) => line.text).join("\n") });
    return blocks;
  }

  #regionsOf({ sheet, marks, body }: Draft): Region[] {
    const isRunning = (line: Line): boolean => {
      const mark = marks.get(line);
      if (!mark || (line.size > body.size * MAX_RUNNING_SIZE && mark.pattern !== "#")) return false;
      return this.#marks.some((other) => repeats(mark, other));
    };
    const kept = this.#keepHeaders ? sheet.lines : sheet.lines.filter((line) => !isRunning(line));
    // A page's only text is its content, wherever it stands.
    return findRegions(kept.length + sheet.tables.length > 0 ? kept : sheet.lines, sheet);
  }
}

const linesOf = (table: Table): Line[] => table.cells.flatMap((cell) => cell.lines);

function joinColumns(regions: Region[], isKnown: Vocabulary): (Paragraph | Table)[] {
  const parts: (Paragraph | Table)[] = [];
  for (const region of regions) {
    const added = Array.isArray(region) ? buildParagraphs(region, isKnown) : [region];
    const [last, first] = [parts.at(-1), added[0]];
    if (last && first && !isTable(last) && !isTable(first) && carriesOn(last, first)) {
      last.text = joinWrapped(last.text, first.text, isKnown);
      last.lines = [...last.lines, ...first.lines];
      last.column = first.column;
      added.shift();
    }
    for (const part of added) parts.push(part);
  }
  return parts;
}
