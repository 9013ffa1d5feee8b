import type { BlockInit, Span } from "../../model/blocks.js";
import { flattenBlocks } from "../../model/flatten.js";
import { hasText, plainText, type Styling, withoutEmphasis } from "../../model/inline.js";
import type { OfficeFile } from "../office/file.js";
import { InlineBuilder } from "../office/inline-builder.js";
import {
  addParagraph,
  isFrame,
  isOnlyWords,
  type ListPlace,
  looksLikeCode,
  type ParagraphRole,
} from "../office/paragraphs.js";
import { OpenFields, textOfField } from "./fields.js";
import { type CellMerge, columnsOfEdges, wordTable } from "./table.js";

/** How a run of text looks. */
export interface RunLook {
  styling: Styling;
  isHidden: boolean;
  isDeleted: boolean;
  isRaised: boolean;
  isMonospaced: boolean;
}

/** What the mark at a paragraph's end says of it. */
export interface ParagraphEnd {
  role: ParagraphRole;
  /** How many tables it is inside. */
  depth: number;
  /** Counts it as an item of its list, if it is in one. */
  count(): ListPlace | undefined;
  /** A dropped capital is a paragraph of its own, which the next goes on from. */
  isDropCap: boolean;
}

/** What the mark at a row's end says of it. */
export interface RowEnd {
  /** From the left of the first cell to the right of the last. */
  edges: number[];
  merges: CellMerge[];
  isHeader: boolean;
  isDeleted: boolean;
}

interface UnfinishedTable {
  rows: (RowEnd & { cells: BlockInit[][] })[];
  /** The finished cells of the row that is being read, and the blocks of its next. */
  cells: BlockInit[][];
  blocks: BlockInit[];
}

/** Deeper tables count as this deep. Each level copies all the text inside it. */
const MAX_TABLE_DEPTH = 16;
/** For a cell whose row does not say where it ends. */
const USUAL_CELL_WIDTH = 1440;
const NO_ROW: RowEnd = { edges: [], merges: [], isHeader: false, isDeleted: false };

/** Makes blocks of one story of a DOC or RTF file: a flow of text in which marks end paragraphs, cells and rows. */
export class WordFlow {
  readonly fields = new OpenFields();
  readonly #blocks: BlockInit[] = [];
  readonly #tables: UnfinishedTable[] = [];
  #inline = new InlineBuilder();
  /** Text boxes and the like that are anchored in the paragraph. They follow it. */
  #floating: BlockInit[] = [];
  /** Whether all the paragraph's text so far is set in a font for code. */
  #isMonospaced: boolean | undefined;

  constructor(private readonly file: OfficeFile) {}

  shows(look: RunLook): boolean {
    return !look.isHidden && !look.isDeleted && !this.fields.inCode;
  }

  text(text: string, look: RunLook): void {
    if (this.fields.inCode && !look.isDeleted) this.fields.addCode(text);
    if (text === "" || !this.shows(look)) return;
    if (this.#isMonospaced !== false) this.#isMonospaced = look.isMonospaced;
    this.#inline.styling = look.styling;
    if (look.isRaised) this.#inline.superscript(text, this.fields.url);
    else this.#inline.text(text, this.fields.url);
    this.#inline.styling = 0;
  }

  span(span: Span): void {
    this.#inline.span(span);
  }

  image(description: string): void {
    this.#inline.image(description);
  }

  float(blocks: BlockInit[]): void {
    for (const block of blocks) this.#floating.push(block);
  }

  endField(look: RunLook): void {
    this.text(textOfField(this.fields.end()), look);
  }

  /** A paragraph whose mark is not shown runs on into the next, unless it is hidden and has text. */
  endParagraph(end: ParagraphEnd, mark: RunLook): void {
    if (end.isDropCap || mark.isDeleted || this.fields.inCode) return;
    if (!mark.isHidden || hasText(this.#inline.build())) this.#addParagraph(end, end.depth);
  }

  endCell(end: ParagraphEnd): void {
    const depth = Math.max(end.depth, 1);
    this.#addParagraph(end, depth);
    const table = this.#tables.at(-1) as UnfinishedTable;
    table.cells.push(table.blocks);
    table.blocks = [];
  }

  endRow(depth: number, end: RowEnd): void {
    this.#enter(Math.max(depth, 1));
    this.#addRow(this.#tables.at(-1) as UnfinishedTable, end);
  }

  /** `end` is for text that no mark follows. */
  finish(end: ParagraphEnd): BlockInit[] {
    if (this.#floating.length > 0 || hasText(this.#inline.build())) this.#addParagraph(end, end.depth);
    return this.#enter(0);
  }

  #addParagraph({ role, count }: ParagraphEnd, depth: number): void {
    const blocks = this.#enter(depth);
    // A heading is bold by being one.
    const text = role.heading ? withoutEmphasis(this.#inline.build()) : this.#inline.build();
    const isCode = this.#isMonospaced && isOnlyWords(text) && looksLikeCode(plainText(text), blocks.at(-1));
    addParagraph(blocks, text, isCode ? { ...role, kind: "code" } : role, count());
    for (const block of this.#floating) blocks.push(block);
    this.#inline = new InlineBuilder();
    this.#floating = [];
    this.#isMonospaced = undefined;
  }

  /** Opens and closes tables until this many are open, and gives the blocks that the next paragraph joins. */
  #enter(wanted: number): BlockInit[] {
    const depth = Math.min(Math.max(wanted, 0), MAX_TABLE_DEPTH);
    const tables = this.#tables;
    while (tables.length < depth) tables.push({ rows: [], cells: [], blocks: [] });
    while (tables.length > depth) this.#close(tables.pop() as UnfinishedTable, tables.at(-1)?.blocks ?? this.#blocks);
    return tables.at(-1)?.blocks ?? this.#blocks;
  }

  #addRow(table: UnfinishedTable, end: RowEnd): void {
    const cells = table.blocks.length > 0 ? [...table.cells, table.blocks] : table.cells;
    const edges = end.edges.slice(0, cells.length + 1);
    while (edges.length <= cells.length) edges.push((edges.at(-1) ?? -USUAL_CELL_WIDTH) + USUAL_CELL_WIDTH);
    if (cells.length > 0 && !end.isDeleted)
      table.rows.push({ ...end, merges: end.merges.slice(0, cells.length), edges, cells });
    table.cells = [];
    table.blocks = [];
  }

  #close(table: UnfinishedTable, into: BlockInit[]): void {
    // Paragraphs that are marked as in a table, but that no row holds, follow it.
    const rest = table.cells.length === 0 ? table.blocks.splice(0) : [];
    const { rows } = table;
    this.#addRow(table, { ...NO_ROW, edges: rows.at(-1)?.edges ?? [] });
    if (isFrame(rows.map(({ cells }) => cells))) for (const block of rows[0]?.cells[0] ?? []) into.push(block);
    else if (rows.length > 0) {
      const columns = columnsOfEdges(rows.map(({ edges }) => edges));
      const wordRows = rows.map(({ cells, merges, isHeader }, row) => {
        const columnAt = (edge: number): number => columns[row]?.[edge] as number;
        return {
          isHeader,
          columnsBefore: columnAt(0),
          cells: cells.map((blocks, at) => ({
            ...merges[at],
            text: flattenBlocks(blocks),
            columnSpan: Math.max(columnAt(at + 1) - columnAt(at), 1),
          })),
        };
      });
      into.push(wordTable(this.file, wordRows));
    }
    for (const block of rest) into.push(block);
  }
}
