import type { Limits } from "../../../core/limits.js";
import type { Block } from "../../markdown/blocks.js";
import { layOutGrid } from "../../markdown/grid.js";
import type { Page } from "../page.js";
import { toBlock, toGridRows } from "./blocks.js";
import { findHeadings, toFlow } from "./flow.js";
import { type BodyStyle, findBodyStyle } from "./headings.js";
import { vocabularyOf } from "./hyphens.js";
import type { Line } from "./lines.js";
import { detachedBand, findMargins, type Margins, type Mark, markOf, repeats } from "./margins.js";
import { Outline } from "./outline.js";
import { buildParagraphs } from "./paragraphs.js";
import { findFigures, findRegions, type RuledSheet, takeRuledTables } from "./regions.js";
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
    const { sheet, body, margins } = draft;
    const isKnown = vocabularyOf(() => sheet.lines.map((line) => line.text));
    const lines = this.#keepHeaders ? sheet.lines : this.#withoutRunning(draft);
    const header = detachedBand(margins.header, "top");
    const footer = detachedBand(margins.footer, "bottom");
    const within = (band: Line[]): Line[] => band.filter((line) => lines.includes(line));
    const middle = lines.filter((line) => !header.includes(line) && !footer.includes(line));
    const flow = [
      ...buildParagraphs(within(header), isKnown),
      ...toFlow(findRegions(middle, sheet), body, sheet.frame, isKnown),
      ...buildParagraphs(within(footer), isKnown),
    ];
    const { parts, headings } = findHeadings(flow, body, sheet.frame, findFigures(sheet), margins.header);
    const indents: number[] = [];
    const blocks = parts.map((part): Block => {
      if (!isTable(part) && !headings.has(part)) return toBlock(part, body, indents);
      indents.length = 0;
      if (!isTable(part))
        return { type: "heading", level: this.#outline.add(part), text: part.text.replaceAll("\n", " ") };
      return { type: "table", rows: layOutGrid(toGridRows(part, isKnown), this.#source, this.#limits) };
    });
    return [...blocks, { type: "paragraph", text: sheet.turned.map((line) => line.text).join("\n") }];
  }

  #withoutRunning({ sheet, marks, body }: Draft): Line[] {
    const kept = sheet.lines.filter((line) => {
      const mark = marks.get(line);
      if (!mark || (line.size > body.size * MAX_RUNNING_SIZE && mark.pattern !== "#")) return true;
      return !this.#marks.some((other) => repeats(mark, other));
    });
    // A page's only text is its content, wherever it stands.
    return kept.length + sheet.tables.length > 0 ? kept : sheet.lines;
  }
}

const linesOf = (table: Table): Line[] => table.cells.flatMap((cell) => cell.lines);
