import { countWhile } from "../core/extents.js";
import type { Metadata } from "../core/metadata.js";

type Jump = [line: number, fileLine: number];

const JUMP = /(\d+):(\d+)/g;

/**
 * Turns a document's lines into its file's. The document starts at its `start_line`, and where it
 * leaves lines out, its `line_map` says so: "3:9 5:21" puts its line 3 at 9 and its line 5 at 21.
 */
export class FileLines {
  readonly #jumps: Jump[];

  constructor({ start_line: first, line_map: map }: Metadata) {
    this.#jumps = [[1, Number.isSafeInteger(first) ? (first as number) : 1]];
    if (typeof map !== "string") return;
    for (const [, line, fileLine] of map.matchAll(JUMP)) this.#jumps.push([Number(line), Number(fileLine)]);
  }

  /** The line in the file of a line of the document. Both count from 1. */
  inFile(line: number): number {
    return this.#fileLine(this.#jumpBefore(line), line);
  }

  /** Sets the line keys of a chunk that runs over these lines of the document. */
  place(chunk: Metadata, firstLine: number, lastLine: number): void {
    const first = this.#jumpBefore(firstLine);
    const last = this.#jumpBefore(lastLine);
    chunk.start_line = this.#fileLine(first, firstLine);
    chunk.end_line = this.#fileLine(last, lastLine);
    if (this.#jumps.length === 1) return;
    const inside = this.#jumps.slice(first + 1, last + 1);
    if (inside.length === 0) delete chunk.line_map;
    else chunk.line_map = inside.map(([line, fileLine]) => `${line - firstLine + 1}:${fileLine}`).join(" ");
  }

  #jumpBefore(line: number): number {
    const jumps = this.#jumps;
    return jumps.length === 1 ? 0 : countWhile(jumps.length, (index) => (jumps[index] as Jump)[0] <= line) - 1;
  }

  #fileLine(jump: number, line: number): number {
    const [from, fileLine] = this.#jumps[jump] as Jump;
    return fileLine + line - from;
  }
}
