import type { Context } from "../../../core/context.js";
import type { BlockInit, Role } from "../../../model/blocks.js";
import { cellMeter, placeCells } from "../../../model/grid.js";
import { vocabularyOf } from "../../../model/hyphens.js";
import type { Page } from "../page.js";
import { toBlock, toGridRows } from "./blocks.js";
import { TableChain } from "./continued.js";
import { findHeadings, toFlow } from "./flow.js";
import { type BodyStyle, findBodyStyle } from "./headings.js";
import type { Line } from "./lines.js";
import { detachedBand, findMargins, type Margins, type Mark, markOf, repeats } from "./margins.js";
import { HeadingOutline } from "./outline.js";
import type { Paragraph } from "./paragraphs.js";
import { buildParagraphs } from "./paragraphs.js";
import { lineLocations, placesOn } from "./places.js";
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
  readonly #context: Pick<Context, "limits" | "structure">;
  readonly #keepHeaders: boolean;
  readonly #outline = new HeadingOutline();
  #marks: Mark[] = [];
  #lastBody: BodyStyle | undefined;
  readonly #tables = new TableChain();

  constructor(source: string, context: Pick<Context, "limits" | "structure">, keepHeaders: boolean) {
    this.#source = source;
    this.#context = context;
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

  finish(draft: Draft): BlockInit[] {
    const { upright, body, margins } = draft;
    const isKnown = vocabularyOf(() => upright.lines.map((line) => line.text));
    const lines = this.#keepHeaders ? upright.lines : this.#withoutRunning(draft);
    const header = detachedBand(margins.header, "top");
    const footer = detachedBand(margins.footer, "bottom");
    const furniture = (band: Line[], role: Role): Paragraph[] =>
      buildParagraphs(
        band.filter((line) => lines.includes(line)),
        isKnown,
      ).map((paragraph) => Object.assign(paragraph, { role }));
    const middle = lines.filter((line) => !header.includes(line) && !footer.includes(line));
    const flow = [
      ...furniture(header, "header"),
      ...toFlow(findRegions(middle, upright), body, upright.frame, isKnown),
      ...furniture(footer, "footer"),
    ];
    const { parts, headings } = findHeadings(flow, body, upright.frame, findFigures(upright), margins.header);
    const placeOf = this.#context.structure ? placesOn(draft.number, upright.toShown) : undefined;
    this.#tables.link(parts, upright.frame, draft.number);
    const indents: number[] = [];
    const blocks = parts.map((part): BlockInit => {
      if (isTable(part) || headings.has(part)) indents.length = 0;
      if (isTable(part)) {
        const cells = placeCells(toGridRows(part, isKnown, placeOf), cellMeter(this.#source, this.#context.limits));
        return this.#tables.toBlock(part, cells);
      }
      const block: BlockInit = headings.has(part)
        ? { type: "heading", level: this.#outline.add(part), text: part.text.replaceAll("\n", " ") }
        : toBlock(part, body, indents);
      if (part.role && block.type !== "heading") block.role ??= part.role;
      if (placeOf) block.locations = lineLocations(part.lines, placeOf);
      return block;
    });
    const { turned } = upright;
    const text = turned.map((line) => line.text).join("\n");
    return [...blocks, { type: "paragraph", text, locations: placeOf && lineLocations(turned, placeOf) }];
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
