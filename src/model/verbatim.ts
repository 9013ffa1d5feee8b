import type { Context } from "../core/context.js";
import type { Extent } from "../core/extents.js";
import type { Metadata } from "../core/metadata.js";
import type { BlockInit } from "./blocks.js";
import type { Reading } from "./document.js";
import type { LocationInit } from "./locations.js";

/** Text that is written as it is. */
export const verbatim = (text: string, locations?: LocationInit[]): BlockInit => ({
  type: "paragraph",
  text,
  verbatim: text,
  locations,
});

/** A block, and the part of a text file that it stands for. */
export interface VerbatimPart extends Extent {
  block: BlockInit;
}

/** The line in the file of each line of a text, which count from 0. */
export type LineNumbering = (line: number) => number;

export const linesFrom =
  (first: number): LineNumbering =>
  (line) =>
    first + line;

const LINE_END = /\r\n?|\n/;

/** Blocks that write as exactly this text. The parts are in order, with only white space between them. */
export function tile(text: string, parts: VerbatimPart[], lineInFile?: LineNumbering): BlockInit[] {
  let done = 0;
  let line = 0;
  return parts.map(({ start, end, block }, at) => {
    const gap = text.slice(done, start);
    const own = text.slice(start, at === parts.length - 1 ? text.length : end);
    if (at > 0 || start > 0) block.gap = gap;
    block.verbatim = own;
    done = end;
    if (!lineInFile) return block;
    line += gap.split(LINE_END).length - 2;
    block.locations = [];
    for (const words of own.split(LINE_END)) {
      const number = lineInFile(++line);
      if (/\S/.test(words)) block.locations.push({ type: "lines", start: number, end: number, text: words });
    }
    return block;
  });
}

/** The stretches between the blank lines of an extent, without the white space around them. */
export function paragraphsIn(text: string, { start, end }: Extent): Extent[] {
  const paragraphs: Extent[] = [];
  const add = (from: number, to: number): void => {
    const piece = text.slice(from, to);
    const words = piece.trim();
    const first = from + piece.length - piece.trimStart().length;
    if (words !== "") paragraphs.push({ start: first, end: first + words.length });
  };
  let from = start;
  for (const { index } of text.slice(start, end).matchAll(/\n[ \t\r]*(?=\n)/g)) {
    add(from, start + index);
    from = start + index;
  }
  add(from, end);
  return paragraphs;
}

/** Plain text as a block for each paragraph. */
export function plainBlocks(text: string, lineInFile?: LineNumbering): BlockInit[] {
  const parts = paragraphsIn(text, { start: 0, end: text.length }).map(
    ({ start, end }): VerbatimPart => ({ start, end, block: { type: "paragraph", text: text.slice(start, end) } }),
  );
  return parts.length > 0 ? tile(text, parts, lineInFile) : [verbatim(text)];
}

/** A text as one reading. It is taken apart only if its structure is wanted. */
export function plainReading(
  text: string,
  metadata: Metadata,
  { structure }: Context,
  lineInFile?: LineNumbering,
): Reading {
  return { blocks: structure ? plainBlocks(text, lineInFile) : [verbatim(text)], metadata, format: "text" };
}
