import { countWhile, type Extent } from "../../core/extents.js";
import type { OutputFormat } from "../../model/blocks.js";
import { type BlockPiece, pieceText } from "./pieces.js";

/** A piece, and its place in a passage. */
export interface PlacedPiece extends Extent {
  piece: BlockPiece;
}

/** The pieces of a section as one text, from which its chunks are cut. */
export class Passage {
  readonly text: string;
  readonly format: OutputFormat;
  readonly placed: PlacedPiece[];

  constructor(pieces: BlockPiece[]) {
    let text = "";
    this.placed = pieces.map((piece, at) => {
      text += gapBefore(piece, pieces[at - 1]);
      const start = text.length;
      text += pieceText(piece);
      return { piece, start, end: text.length };
    });
    this.text = text;
    this.format = (pieces[0] as BlockPiece).parent.format;
  }

  /** The piece at a position, or the one after a gap. */
  at(position: number): PlacedPiece {
    return this.placed[Math.min(this.#countBefore(position), this.placed.length - 1)] as PlacedPiece;
  }

  /** The pieces that reach into an extent. */
  within({ start, end }: Extent): PlacedPiece[] {
    return this.placed.slice(this.#countBefore(start), this.#countBefore(end - 1) + 1).filter((one) => one.start < end);
  }

  /** Where the line at a position ends. */
  lineEnd(position: number): number {
    const { end } = this.at(position);
    const length = this.text.slice(position, end).indexOf("\n");
    return length === -1 ? end : position + length;
  }

  #countBefore(position: number): number {
    return countWhile(this.placed.length, (at) => (this.placed[at] as PlacedPiece).end <= position);
  }
}

function gapBefore(piece: BlockPiece, previous: BlockPiece | undefined): string {
  if (!previous) return "";
  if (piece.joint !== undefined) return piece.joint;
  if (previous.parent === piece.parent && previous.end <= piece.start) {
    const gap = piece.parent.document.pageContent.slice(previous.end, piece.start);
    if (gap.trim() === "") return gap;
  }
  return previous.block.type === "item" && piece.block.type === "item" ? "\n" : "\n\n";
}
