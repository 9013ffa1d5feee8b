import { type Extent, extentAround } from "../../core/extents.js";
import { measureText } from "../../core/length.js";
import { writeBlocks } from "../../writers/write.js";
import type { OpenHeading } from "../heading-path.js";
import type { Sizes } from "../options.js";
import type { Ruler } from "../ruler.js";
import type { Passage, PlacedPiece } from "./passage.js";
import { type BlockPiece, opensSection } from "./pieces.js";

/** Context takes at most this share of a chunk, unless a table's header needs more and a row still fits. */
const MAX_CONTEXT_SHARE = 0.5;
/** A smaller chunk has no room for marks that are opened and closed again. */
const MIN_SIZE_FOR_MARKS = 24;
/** A longer row is not measured for each of the chunks that it is cut into. */
const LONGEST_ROW = 20_000;
/** Deeper indentation is not looked for, so that a long line is not searched for each chunk. */
const MAX_INDENT = 120;
const FENCE = /^(`{3,}|~{3,})[\w+#.-]{0,20}/;
const STRIKE_MARK = /(?<!\\)~~/g;

/** A stretch inside marks, which a chunk that starts or ends in it has to open or close itself. */
interface Marked extends Extent {
  opening: string;
  closing: string;
}

/** What is put around a part of a passage so that it reads rightly alone. It measures a part together with that. */
export class ChunkFrame implements Ruler {
  readonly #marked: Marked[];
  #last = { start: -1, before: "" };

  constructor(
    private readonly passage: Passage,
    private readonly bare: Ruler,
    private readonly options: Sizes & { context: boolean },
  ) {
    const hasMarks = passage.format === "markdown" && options.chunkSize >= MIN_SIZE_FOR_MARKS;
    this.#marked = hasMarks ? passage.placed.flatMap((placed) => this.#markedIn(placed)) : [];
  }

  before(start: number): string {
    if (this.#last.start !== start) this.#last = { start, before: this.#findBefore(start) };
    return this.#last.before;
  }

  textOf({ start, end }: Extent): string {
    return this.before(start) + this.passage.text.slice(start, end) + (extentAround(this.#marked, end)?.closing ?? "");
  }

  measure(start: number, end: number): number {
    return this.#size(this.textOf({ start, end }));
  }

  reach(from: number, stop: number, budget: number): number {
    const taken = this.#size(this.before(from)) - this.#size("");
    return this.bare.reach(from, stop, Math.max(0, budget - taken));
  }

  #findBefore(start: number): string {
    const { piece, ...place } = this.passage.at(start);
    const indent = indentOf(piece, piece.start + start - place.start);
    const opening = (extentAround(this.#marked, start)?.opening ?? "") + indent;
    const most = this.options.chunkSize * MAX_CONTEXT_SHARE;
    if (!this.options.context) return this.#size(opening) <= most ? opening : "";

    const headings = (opensSection(piece.block) ? piece.path.slice(0, -1) : piece.path).map((one) => this.#line(one));
    // The nearest headings say most, so the outermost go first.
    const choices = (last: string): string[] => [...headings.map((_, at) => headings.slice(at).join("") + last), last];
    const { header } = piece;
    if (header !== undefined && (piece.joint !== undefined || start > place.start + header.length)) {
      const row = this.passage.text.slice(start, this.passage.lineEnd(start));
      const fits = (before: string): boolean =>
        this.#size(before) <= most || (row.length < LONGEST_ROW && this.#size(before + row) <= this.options.chunkSize);
      const withHeader = choices(`${header}\n${opening}`).find(fits);
      if (withHeader) return withHeader;
    }
    return choices(opening).find((before) => this.#size(before) <= most) ?? "";
  }

  #line({ level, title }: OpenHeading): string {
    return title && `${writeBlocks([{ type: "heading", level, text: title }], this.passage.format)}\n\n`;
  }

  #markedIn({ piece, start, end }: PlacedPiece): Marked[] {
    const text = this.passage.text.slice(start, end);
    if (piece.block.type === "code") {
      const [opening, fence] = (this.options.context && FENCE.exec(text)) || [];
      if (!opening || !fence || !text.endsWith(fence)) return [];
      return [
        { start: start + opening.length, end: end - fence.length, opening: `${opening}\n`, closing: `\n${fence}` },
      ];
    }
    // Without its marks, the second half of a struck passage would read as if it stood.
    const marks = text.includes("~~") ? [...text.matchAll(STRIKE_MARK)].map(({ index }) => start + index) : [];
    return marks.flatMap((close, at) =>
      at % 2 === 1 ? [{ start: (marks[at - 1] as number) + 2, end: close, opening: "~~", closing: "~~" }] : [],
    );
  }

  #size(text: string): number {
    return measureText(text, this.options.length);
  }
}

/** A chunk starts at a word, but in code the indentation before that has a meaning. */
function indentOf(piece: BlockPiece, position: number): string {
  if (piece.block.type !== "code") return "";
  const before = piece.parent.document.pageContent.slice(Math.max(0, position - MAX_INDENT), position);
  return /(?:^|[\n\r])([ \t]*)$/.exec(before)?.[1] ?? "";
}
