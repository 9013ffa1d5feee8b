import { cleanText, collapse } from "../../core/text.js";
import type { Block, Inline } from "../../model/blocks.js";
import { isAside } from "../../model/continuation.js";
import { spansOf, standingText } from "../../model/inline.js";
import { HeadingPath, type OpenHeading } from "../heading-path.js";
import { joinOverPages } from "./page-joins.js";
import { type BlockPiece, opensSection, type Parent, tableHeaderOf } from "./pieces.js";

/** A longer section is given out at a page break, so that a file without headings is not held whole. */
const MAX_HELD_CHARACTERS = 200_000;

/** Takes the pages of one file, or one other document, and gives the pieces of each section once it has ended. */
export class SectionFinder {
  readonly #outline = new HeadingPath();
  /** The section that refers to each footnote. */
  readonly #citing = new Map<string, readonly OpenHeading[]>();
  #open: BlockPiece[] = [];
  #held = 0;

  *add(parent: Parent): Generator<BlockPiece[]> {
    // On a page a note stands beside its text. Elsewhere the notes stand at the end, under a heading that is not theirs.
    const hasEndNotes =
      parent.document.metadata?.total_pages === undefined && parent.blocks.some(({ type }) => type === "footnote");
    for (const block of parent.blocks) {
      const piece = this.#toPiece(parent, block, hasEndNotes);
      const isNewSection = piece.path !== this.#open.at(-1)?.path;
      if (isNewSection) yield* this.finish();
      else if (!isAside(block)) {
        const at = this.#open.findLastIndex((open) => !isAside(open.block));
        const last = this.#open[at];
        const isNewPage = last !== undefined && last.parent !== parent;
        const joined = isNewPage ? joinOverPages(last, piece) : undefined;
        if (joined) {
          this.#open.splice(at, 1, ...joined);
          continue;
        }
        if (isNewPage && this.#held > MAX_HELD_CHARACTERS) yield* this.finish();
      }
      this.#open.push(piece);
      this.#held += piece.end - piece.start;
    }
  }

  *finish(): Generator<BlockPiece[]> {
    if (this.#open.length > 0) yield this.#open;
    this.#open = [];
    this.#held = 0;
  }

  #toPiece(parent: Parent, block: Block, hasEndNotes: boolean): BlockPiece {
    if (opensSection(block))
      this.#outline.enter(block.level, cleanText(collapse(standingText(withoutNoteMarks(block.text)))));
    let path = this.#outline.headings;
    if (hasEndNotes && block.type === "footnote") path = this.#citing.get(block.label) ?? path;
    else if (hasEndNotes)
      for (const label of notesIn(block)) if (!this.#citing.has(label)) this.#citing.set(label, path);
    const piece: BlockPiece = { parent, block, start: block.range[0], end: block.range[1], path };
    piece.header = tableHeaderOf(piece);
    return piece;
  }
}

function notesIn(block: Block): string[] {
  if (block.type === "quote") return block.blocks.flatMap(notesIn);
  if (block.type === "table") return block.cells.flatMap(({ text }) => labelsIn(text));
  return "text" in block ? labelsIn(block.text) : [];
}

const labelsIn = (inline: Inline): string[] =>
  spansOf(inline).flatMap((span) =>
    typeof span === "string" ? [] : span.type === "footnote" ? [span.label] : labelsIn(span.text),
  );

const withoutNoteMarks = (inline: Inline): Inline =>
  spansOf(inline).filter((span) => typeof span === "string" || span.type !== "footnote");
