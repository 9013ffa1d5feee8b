import type { Context } from "../../../core/context.js";
import type { BlockInit, Role } from "../../../model/blocks.js";
import { cellMeter, placeCells } from "../../../model/grid.js";
import { vocabularyOf } from "../../../model/hyphens.js";
import { EMPHASIS, STRIKE, STRONG } from "../../../model/inline.js";
import type { Bookmark, Page } from "../page.js";
import { toBlock, toGridRows } from "./blocks.js";
import { TableChain } from "./continued.js";
import { type Extras, PageExtras } from "./extras.js";
import { type FlowPart, findHeadings, toFlow } from "./flow.js";
import { labelFootnotes } from "./footnotes.js";
import { type BodyStyle, findBodyStyle } from "./headings.js";
import { type LeftOutText, leftOutLines } from "./left-out.js";
import type { Line } from "./lines.js";
import { detachedBand, findMargins, type Margins } from "./margins.js";
import { HeadingOutline } from "./outline.js";
import type { Paragraph } from "./paragraphs.js";
import { buildParagraphs } from "./paragraphs.js";
import type { PagePicture } from "./pictures/find.js";
import { type DrawArea, PagePictures } from "./pictures/place.js";
import { lineLocations, placesOn } from "./places.js";
import { findFigures, findRegions, type RuledPage, takeRuledTables } from "./regions.js";
import { type MarginLine, RunningLines } from "./running.js";
import { inlinesWith, sharedEmphasis } from "./spans.js";
import { splitStatedHeadings } from "./stated-headings.js";
import { isTable, type LayoutTable } from "./tables/table.js";
import { indexTags, inTagOrder, type TagIndex, withAltTexts } from "./tag-tree.js";
import { toUpright } from "./upright.js";

/** A page that waits for its neighbours to be read. */
export interface Draft {
  number: number;
  upright: RuledPage;
  margins: Margins;
  marks: Map<Line, MarginLine>;
  body: BodyStyle;
  extras: Extras;
  /** The numbers that the file gives the page, if it has several pages. */
  ownNumbers: number[];
  tags: TagIndex;
  pictures: PagePicture[];
  bookmarks: Bookmark[];
}

export interface LayoutOptions {
  keepHeaders?: boolean;
  hiddenText?: boolean;
  /** Whether bold and italics are wanted even without the structure. */
  emphasis?: boolean;
  pageCount?: number;
  /** With it, pictures become blocks. */
  draw?: DrawArea;
}

export interface LaidOutPage {
  blocks: BlockInit[];
  leftOut: LeftOutText[];
}

/** Left and right pages differ, so a header is next seen two pages on. */
export const PAGES_AHEAD = 2;
/** A page with fewer characters does not show what the file's running text looks like. */
const MIN_BODY_LENGTH = 400;

/** Lays out the pages of one file. Each is drafted as it is read, and finished once `PAGES_AHEAD` more are. */
export class PageLayout {
  readonly #source: string;
  readonly #context: Pick<Context, "limits" | "structure">;
  readonly #options: LayoutOptions;
  readonly #styles: number;
  readonly #extras = new PageExtras();
  readonly #outline = new HeadingOutline();
  readonly #running = new RunningLines();
  /** The places of the markers of the open list, which may go on from the page before. */
  readonly #indents: number[] = [];
  #lastBody: BodyStyle | undefined;
  readonly #pictures: PagePictures;
  readonly #tables = new TableChain();

  constructor(source: string, context: Pick<Context, "limits" | "structure">, options: LayoutOptions) {
    this.#source = source;
    this.#context = context;
    this.#options = options;
    this.#pictures = new PagePictures(options.draw);
    this.#styles = context.structure || options.emphasis ? STRIKE | STRONG | EMPHASIS : STRIKE;
  }

  draft(page: Page, number: number): Draft {
    const { runs, extras } = this.#extras.take(page, number, this.#options, this.#context.structure);
    const tags = indexTags(page.tags);
    const upright = takeRuledTables(toUpright(page, runs, withAltTexts(page, tags)), tags.tables);
    const margins = findMargins(upright.lines, upright.tables, upright.frame);
    const marks = this.#running.note(margins, upright.frame, number);
    const isFull = upright.lines.reduce((sum, line) => sum + line.text.length, 0) >= MIN_BODY_LENGTH;
    const sample = isFull ? upright.lines : [...upright.lines, ...upright.tables.flatMap(cellLinesOf)];
    const body = (isFull ? undefined : this.#lastBody) ?? findBodyStyle(sample);
    if (isFull) this.#lastBody = body;
    const ownNumbers = (this.#options.pageCount ?? 1) > 1 ? [number, Number(page.label)] : [];
    return {
      number,
      upright,
      margins,
      marks,
      body,
      extras,
      ownNumbers,
      tags,
      pictures: this.#pictures.find(upright, body),
      bookmarks: page.bookmarks ?? [],
    };
  }

  finish(draft: Draft): LaidOutPage {
    const { upright, body, margins, tags, bookmarks } = draft;
    const isKnown = vocabularyOf(() => upright.lines.map((line) => line.text));
    const { header, middle, footer, leftOut } = this.#sortMargins(draft);
    const pictures = this.#pictures.withoutLogos(draft.pictures, upright.frame);
    const labels = new Set(pictures.flatMap((picture) => picture.labels));
    const unlabelled = (lines: Line[]): Line[] =>
      labels.size === 0 ? lines : lines.filter((line) => !labels.has(line));
    const furniture = (band: Line[], role: Role): Paragraph[] =>
      buildParagraphs(unlabelled(band), isKnown).map((paragraph) => Object.assign(paragraph, { role }));
    const flow = [
      ...furniture(header, "header"),
      ...inTagOrder(toFlow(findRegions(unlabelled(middle), upright), body, upright.frame, isKnown), firstLineOf, tags),
      ...furniture(footer, "footer"),
    ];
    labelFootnotes(flow, body);
    const titled = splitStatedHeadings(flow, { bookmarks, taggedLevels: tags.levels });
    const { parts, headings } = findHeadings(titled, body, upright.frame, findFigures(upright), margins.header);
    const placeOf = this.#context.structure ? placesOn(draft.number, upright.toShown) : undefined;
    this.#tables.link(parts, upright.frame, draft.number);
    const toInline = inlinesWith(this.#styles);
    const written = parts.map((part): BlockInit => {
      if (isTable(part) || headings.has(part)) this.#indents.length = 0;
      if (isTable(part)) {
        const cells = placeCells(
          toGridRows(part, isKnown, toInline, placeOf),
          cellMeter(this.#source, this.#context.limits),
        );
        return this.#tables.toBlock(part, cells);
      }
      const block: BlockInit = headings.has(part)
        ? {
            type: "heading",
            level: this.#outline.add(part),
            text: inlinesWith(this.#styles & ~sharedEmphasis(part.lines))(part.text.replaceAll("\n", " "), part.lines),
          }
        : toBlock(part, body, part.role || part.note ? [] : this.#indents, toInline);
      if (part.role && block.type !== "heading" && !part.note) block.role ??= part.role;
      if (placeOf) block.locations = lineLocations(part.lines, placeOf);
      return block;
    });
    const blocks = this.#pictures.insert(pictures, parts, written, upright, draft.number);
    const { stamps, comments } = draft.extras;
    const turned = this.#withoutRepeats(unlabelled(upright.turned), draft, leftOut);
    const text = turned.map((line) => line.text).join("\n");
    if (text !== "")
      blocks.push({ type: "paragraph", text, role: "notes", locations: placeOf && lineLocations(turned, placeOf) });
    return { blocks: [...stamps, ...blocks, ...comments], leftOut };
  }

  /** Turned text that an earlier page has at the same place is a stamp or a label on the edge. */
  #withoutRepeats(turned: Line[], { upright }: Draft, leftOut: LeftOutText[]): Line[] {
    const repeated = new Set(this.#options.keepHeaders ? [] : this.#extras.repeatedStamps(turned, upright.frame));
    leftOut.push(...leftOutLines([...repeated], "watermark", upright.toShown));
    return turned.filter((line) => !repeated.has(line));
  }

  /** Parts the page's text from its header and footer, and those from what repeats. */
  #sortMargins({
    upright,
    margins,
    marks,
    body,
    extras,
    ownNumbers,
  }: Draft): Record<"header" | "middle" | "footer", Line[]> & { leftOut: LeftOutText[] } {
    const { lines, tables, toShown } = upright;
    const header = new Set(detachedBand(margins.header, "top"));
    const footer = new Set(detachedBand(margins.footer, "bottom"));
    const dropped = new Map<Line, "page number" | "running line">();
    for (const [line, mark] of marks) {
      const verdict = this.#running.judge(mark, body.size, ownNumbers);
      if (verdict && !header.has(line) && !footer.has(line))
        (mark.offset > 0 && line !== margins.outermost[1] ? header : footer).add(line);
      if (verdict && verdict !== "first") dropped.set(line, verdict === "repeat" ? "running line" : verdict);
    }
    // A page's only text is its content, wherever it stands.
    if (this.#options.keepHeaders || (dropped.size === lines.length && tables.length === 0)) dropped.clear();
    const kept = dropped.size === 0 ? lines : lines.filter((line) => !dropped.has(line));
    return {
      header: kept.filter((line) => header.has(line)),
      middle: kept.filter((line) => !header.has(line) && !footer.has(line)),
      footer: kept.filter((line) => footer.has(line) && !header.has(line)),
      leftOut: [
        ...extras.leftOut,
        ...[...dropped].flatMap(([line, why]) => leftOutLines([line], why, toShown)),
        ...leftOutLines(upright.lineNumbers, "line number", toShown),
        ...leftOutLines(upright.offPage, "off the page", toShown),
      ],
    };
  }
}

const firstLineOf = (part: FlowPart): Line | undefined => (isTable(part) ? part.cells[0] : part)?.lines[0];
const cellLinesOf = (table: LayoutTable): Line[] => table.cells.flatMap((cell) => cell.lines);
