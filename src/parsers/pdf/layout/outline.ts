import type { Line } from "./lines.js";
import { CLAUSE_NUMBER, SECTION_NUMBER } from "./marks.js";
import { isSameSize, type Paragraph } from "./paragraphs.js";

interface Heading {
  size: number;
  /** How many parts its number has, as 2 for "4.1", or 0. */
  depth: number;
  /** Capitals and bold each rank a heading above others of its size. */
  emphasis: number;
  taggedLevel: number | undefined;
  level: number;
}

/** Gives each heading of a file the level below the last one that outranks it. */
export class HeadingOutline {
  readonly #open: Heading[] = [];

  add({ lines, text, stated }: Paragraph): number {
    const { size, isBold } = lines[0] as Line;
    const depth = depthOfNumber(text);
    const heading = {
      size,
      depth,
      emphasis: Number(isBold) + Number(text !== text.toLowerCase() && text === text.toUpperCase()),
      taggedLevel: stated?.taggedLevel,
      level: 0,
    };
    const level = stated?.level;
    const isAbove = (open: Heading): boolean => (level ? open.level < level : outranks(open, heading));
    while (this.#open.length > 0 && !isAbove(this.#open.at(-1) as Heading)) this.#open.pop();
    heading.level = level ?? Math.max(depth, (this.#open.at(-1)?.level ?? 0) + 1);
    this.#open.push(heading);
    return heading.level;
  }
}

function depthOfNumber(text: string): number {
  const [, word = "", clause] = CLAUSE_NUMBER.exec(text) ?? [];
  const depth = (clause ?? SECTION_NUMBER.exec(text)?.[1])?.split(".").filter(Boolean).length ?? 0;
  // An article has sections, even if those are counted through.
  return clause && !/^article$/i.test(word) ? Math.max(depth, 2) : depth;
}

function outranks(earlier: Heading, later: Heading): boolean {
  if (earlier.depth > 0 && later.depth > 0 && earlier.depth !== later.depth) return earlier.depth < later.depth;
  if (!isSameSize(earlier, later)) return earlier.size > later.size;
  if (earlier.depth + later.depth === 0 && earlier.taggedLevel && later.taggedLevel)
    return earlier.taggedLevel < later.taggedLevel;
  return later.depth === 0 && (earlier.emphasis > later.emphasis || earlier.depth > 1);
}
