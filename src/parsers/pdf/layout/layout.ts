import type { Limits } from "../../../core/limits.js";
import type { Block } from "../../../model/blocks.js";
import { layOutGrid } from "../../../model/grid.js";
import type { Page } from "../page.js";
import { toBlock, toGridRows } from "./blocks.js";
import { findHeadings, toFlow } from "./flow.js";
import { type BodyStyle, findBodyStyle } from "./headings.js";
import { vocabularyOf } from "./hyphens.js";
import type { Line } from "./lines.js";
import { detachedBand, findMargins, type Margins, type Mark, markOf, repeats } from "./margins.js";
import { HeadingOutline } from "./outline.js";
import { buildParagraphs } from "./paragraphs.js";
import { findFigures, findRegions, type RuledPage, takeRuledTables } from "./regions.js";
import { isTable, type LayoutTable } from "./tables/table.js";
import { toUpright } from "./upright.js";

/** A page that waits for its neighbours to be read. */
export interface Draft {
  number: number;
  upright: RuledPage;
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
export class PageLayout {
  readonly #source: string;
  readonly #limits: Limits;
  readonly #keepHeaders: boolean;
  readonly #outline = new HeadingOutline();
  #marks: Mark[] = [];
  #lastBody: BodyStyle | undefined;

  constructor(source: string, limits: Limits, keepHeaders: boolean) {
    this.#source = source;
    this.#limits = limits;
    this.#keepHeaders = keepHeaders;
  }

  draft(page: Page, number: number): Draft {
    const upright = takeRuledTables(toUpright(page));
    const margins = findMargins(upright.lines, upright.tables, upright.frame);
    const marks = new Map(
      [...margins.header, ...margins.footer].map((line) => [line, markOf(line, upright.frame, number)]),
    );
    this.#marks = [...this.#marks, ...marks.values()].slice(-MAX_MARKS);
    const isFull = upright.lines.reduce((sum, line) => sum + line.text.length, 0) >= MIN_BODY_LENGTH;
    const sample = isFull ? upright.lines : [...upright.lines, ...upright.tables.flatMap(linesOf)];
    const body = (isFull ? undefined : this.#lastBody) ?? findBodyStyle(sample);
    if (isFull) this.#lastBody = body;
    return { number, upright, margins, marks, body };
  }

  finish(draft: Draft): Block[] {
    const { upright, body, margins } = draft;
    const isKnown = vocabularyOf(() => upright.lines.map((line) => line.text));
    const lines = this.#keepHeaders ? upright.lines : this.#withoutRunning(draft);
    const header = detachedBand(margins.header, "top");
    const footer = detachedBand(margins.footer, "bottom");
    const within = (band: Line[]): Line[] => band.filter((line) => lines.includes(line));
    const middle = lines.filter((line) => !header.includes(line) && !footer.includes(line));
    const flow = [
      ...buildParagraphs(within(header), isKnown),
      ...toFlow(findRegions(middle, upright), body, upright.frame, isKnown),
      ...buildParagraphs(within(footer), isKnown),
    ];
    const { parts, headings } = findHeadings(flow, body, upright.frame, findFigures(upright), margins.header);
    const indents: number[] = [];
    const blocks = parts.map((part): Block => {
      if (!isTable(part) && !headings.has(part)) return toBlock(part, body, indents);
      indents.length = 0;
      if (!isTable(part))
        return { type: "heading", level: this.#outline.add(part), text: part.text.replaceAll("\n", " ") };
      return { type: "table", rows: layOutGrid(toGridRows(part, isKnown), this.#source, this.#limits) };
    });
    return [...blocks, { type: "paragraph", text: upright.turned.map((line) => line.text).join("\n") }];
  }

  #withoutRunning({ upright, marks, body }: Draft): Line[] {
    const kept = upright.lines.filter((line) => {
      const mark = marks.get(line);
      if (!mark || (line.size > body.size * MAX_RUNNING_SIZE && mark.pattern !== "#")) return true;
      return !this.#marks.some((other) => repeats(mark, other));
    });
    // A page's only text is its content, wherever it stands.
    return kept.length + upright.tables.length > 0 ? kept : upright.lines;
  }
}

const linesOf = (table: LayoutTable): Line[] => table.cells.flatMap((cell) => cell.lines);
