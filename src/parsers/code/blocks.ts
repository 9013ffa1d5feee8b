import { countWhile, type Extent } from "../../core/extents.js";
import type { Metadata } from "../../core/metadata.js";
import type { BlockInit } from "../../model/blocks.js";
import type { Reading } from "../../model/document.js";
import { FileLines } from "../../model/file-lines.js";
import { tile, type VerbatimPart } from "../../model/verbatim.js";
import { PieceLimit } from "./piece-limit.js";
import type { Seam } from "./spans.js";

/** Code of this many characters is one block: it fits in any likely chunk, and a walk to every leaf is slow. */
export const BLOCK_LIMIT = new PieceLimit(400);

/** The seams inside a part of the file, as positions in a text that has the part at `offset`. */
export function seamsWithin(seams: Seam[], { start, end }: Extent, offset = 0): Seam[] {
  const before = (position: number): number => countWhile(seams.length, (at) => (seams[at] as Seam).start < position);
  return seams.slice(before(start), before(end)).map((seam) => ({ ...seam, start: seam.start - start + offset }));
}

/** A piece of a source file. Given `seams`, it has its structure: a block from each to the next, with its lines. */
export function codeReading(text: string, metadata: Metadata, seams?: Seam[]): Reading {
  const language = metadata.language;
  if (!seams) return { blocks: [{ type: "code", text, language, verbatim: text }], metadata, format: "text" };
  const starts: Partial<Seam>[] = seams[0]?.start === 0 ? seams : [{ start: 0 }, ...seams];
  const parts = starts.flatMap(({ start = 0, depth, symbol }, at): VerbatimPart[] => {
    const code = text.slice(start, starts[at + 1]?.start).trimEnd();
    const block: BlockInit = { type: "code", text: code, language, depth, symbol: symbol || undefined };
    return code === "" ? [] : [{ start, end: start + code.length, block }];
  });
  const lines = new FileLines(metadata);
  return { blocks: tile(text, parts, (line) => lines.inFile(line + 1)), metadata, format: "text" };
}
