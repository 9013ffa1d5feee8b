import type { Extent } from "../../core/extents.js";
import { idSequence } from "../../core/ids.js";
import { LineCounter } from "../../core/line-counter.js";
import type { Metadata } from "../../core/metadata.js";
import type { Document } from "../../model/document.js";
import { FileLines } from "../../model/file-lines.js";
import { addLines, addPages, addSymbol, headingsOf, heldOf, locationsOfChunk } from "./metadata.js";
import type { PlacedPiece } from "./passage.js";
import { isSourceCode, type Parent } from "./pieces.js";

/** A chunk, as it was cut from a passage. */
export interface Cut extends Extent {
  /** With its context. */
  text: string;
  /** Where the passage's own text starts in that. */
  offset: number;
  placed: PlacedPiece[];
}

/** What a parent's chunks share. */
interface ChunkNumbering {
  idAt(position: number): string;
  count: number;
  lines?: { file: FileLines; starts: LineCounter; ends: LineCounter };
}

/** Makes the chunks of one file's pages, or of one other document, into documents. */
export class ChunkMaker {
  readonly #numberings = new WeakMap<Parent, ChunkNumbering>();
  #index = 0;

  constructor(private readonly storesLocations: boolean) {}

  make(cut: Cut): Document {
    const { placed } = cut;
    const [first, last] = [placed[0], placed.at(-1)] as [PlacedPiece, PlacedPiece];
    const { parent } = first.piece;
    const numbering = this.#numberingOf(parent);
    const metadata: Metadata = { ...parent.document.metadata, chunk_index: this.#index++ };
    const headings = headingsOf(placed, cut);
    if (headings.length > 0) metadata.headings = headings;
    const locations = locationsOfChunk(placed, cut, cut.offset);
    addPages(metadata, placed, locations);
    if (numbering.lines) {
      const { file, starts, ends } = numbering.lines;
      file.place(metadata, starts.lineAt(heldOf(first, cut).start), ends.lineAt(heldOf(last, cut).end - 1));
    } else addLines(metadata, locations);
    if (isSourceCode(first.piece)) addSymbol(metadata, placed);
    if (this.storesLocations && parent.locations) metadata.locations = JSON.stringify(locations);
    return { id: numbering.idAt(numbering.count++), pageContent: cut.text, metadata };
  }

  #numberingOf(parent: Parent): ChunkNumbering {
    let numbering = this.#numberings.get(parent);
    if (numbering) return numbering;
    const { pageContent, metadata = {} } = parent.document;
    numbering = { idAt: idSequence(`${parent.id}\0chunk`), count: 0 };
    // A piece of a source file may leave lines out, and a text without structure has no locations.
    if (parent.hasStructure ? metadata.start_line !== undefined : metadata.page_number === undefined) {
      const [starts, ends] = [new LineCounter(pageContent), new LineCounter(pageContent)];
      numbering.lines = { file: new FileLines(metadata), starts, ends };
    }
    this.#numberings.set(parent, numbering);
    return numbering;
  }
}
