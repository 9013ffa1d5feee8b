import type { Line } from "./lines.js";
import { SECTION_NUMBER } from "./marks.js";
import { isSameSize, type Paragraph } from "./paragraphs.js";

interface Heading {
  size: number;
  /** How many parts its number has, as 2 for "4.1", or 0. */
  depth: number;
  /** Capitals and bold each rank a heading above others of its size. */
  emphasis: number;
  level: number;
}

/** Gives each heading of a file the level below the last one that outranks it. */
export class HeadingOutline {
  readonly #open: Heading[] = [];

  add({ lines, text }: Paragraph): number {
    const { size, isBold } = lines[0] as Line;
    const depth = SECTION_NUMBER.exec(text)?.[1]?.split(".").filter(Boolean).length ?? 0;
    const heading = {
      size,
      depth,
      emphasis: Number(isBold) + Number(text !== text.toLowerCase() && text === text.toUpperCase()),
      level: 0,
    };
    while (this.#open.length > 0 && !outranks(this.#open.at(-1) as Heading, heading)) this.#open.pop();
    heading.level = Math.max(depth, (this.#open.at(-1)?.level ?? 0) + 1);
    this.#open.push(heading);
    return heading.level;
  }
}

function outranks(earlier: Heading, later: Heading): boolean {
  if (earlier.depth > 0 && later.depth > 0 && earlier.depth !== later.depth) return earlier.depth < later.depth;
  if (!isSameSize(earlier, later)) return earlier.size > later.size;
  return later.depth === 0 && (earlier.emphasis > later.emphasis || earlier.depth > 1);
}
