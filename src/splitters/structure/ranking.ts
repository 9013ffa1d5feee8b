import { skipBlank } from "../../core/blanks.js";
import { countWhile, type Extent } from "../../core/extents.js";
import { type Boundary, PROSE, startsWord } from "../boundaries.js";
import { contentEnd, graphemeStart } from "../characters.js";
import type { Ranking } from "../cutter.js";
import type { Passage, PlacedPiece } from "./passage.js";
import { type BlockPiece, isSourceCode, opensSection } from "./pieces.js";

/** Deeper code shares one rank, which bounds the work for each cut. */
const MAX_CODE_DEPTH = 12;
/** Of a long row of headings, only the last few can share a chunk with the text. */
const MAX_LEAD_INS = 6;
const OPENS_BODY = /[:{]$/;

/** Where a passage is best cut, and what is never cut. `fits` says whether a part could be a chunk. */
export function rankCuts(passage: Passage, fits: (part: Extent) => boolean): Ranking {
  const byRank: number[][] = [];
  passage.placed.forEach((placed, at) => {
    const previous = passage.placed[at - 1];
    const rank = previous && rankBetween(passage, previous, placed.piece);
    if (rank === undefined) return;
    byRank[rank] ??= [];
    byRank[rank].push(placed.start);
  });
  return { boundaries: [...byRank.filter(Boolean).map(anyOf), ...PROSE], whole: wholeParts(passage, fits) };
}

/** The lower, the better a cut. Without a rank it is no better than any other line break. */
function rankBetween(passage: Passage, previous: PlacedPiece, piece: BlockPiece): number | undefined {
  const { block } = piece;
  if (piece.joint !== undefined || leadsIn(passage, previous, piece)) return undefined;
  if (piece.path !== previous.piece.path) return 0;
  if (block.type === "code" && isSourceCode(piece)) return 1 + Math.min(block.depth ?? 0, MAX_CODE_DEPTH);
  const before = previous.piece.block.type;
  const endsFigure = block.role === "caption" && before === "image";
  const isAnnounced = passage.text[previous.end - 1] === ":" && block.type !== "paragraph";
  return endsFigure || isAnnounced || (block.type === "item" && block.depth > 0) ? 2 : 1;
}

/** Whether a piece says little without the start of the next: a heading, a table's caption, `class X:`. */
function leadsIn({ text }: Passage, { piece, end }: PlacedPiece, next: BlockPiece): boolean {
  if (opensSection(piece.block)) return true;
  if (piece.block.role === "caption") return next.block.type === "table";
  return isSourceCode(piece) && OPENS_BODY.test(text.slice(end - 1, end));
}

function anyOf(positions: number[]): Boundary {
  return (_, from, to) => {
    const last = positions[countWhile(positions.length, (at) => (positions[at] as number) <= to) - 1] ?? -1;
    return last > from ? last : -1;
  };
}

/** Each lead-in with the start of what it leads to, a header with its first row, and a fence with its next line. */
function wholeParts(passage: Passage, fits: (part: Extent) => boolean): Extent[] {
  const parts: Extent[] = [];
  const add = (start: number, end: number): boolean => {
    const isWhole = start >= (parts.at(-1)?.end ?? 0) && graphemeStart(passage.text, start, end) === end;
    return isWhole && fits({ start, end }) && parts.push({ start, end }) > 0;
  };
  let leadIns: number[] = [];
  passage.placed.forEach((placed, at) => {
    const next = passage.placed[at + 1];
    if (next && leadsIn(passage, placed, next.piece)) {
      leadIns.push(placed.start);
      return;
    }
    const hasLines = placed.piece.block.type === "table" || placed.piece.block.type === "code";
    const end = hasLines ? firstLinesEnd(passage, placed) : firstWordEnd(passage.text, placed);
    const starts = [...leadIns.slice(-MAX_LEAD_INS), ...(hasLines ? [placed.start] : [])];
    starts.some((start) => add(start, end));
    if (isFenced(passage, placed)) add(lastLinesStart(passage.text, placed), placed.end);
    leadIns = [];
  });
  return parts;
}

const isFenced = ({ format }: Passage, { piece }: PlacedPiece): boolean =>
  piece.block.type === "code" && format === "markdown";

function firstLinesEnd(passage: Passage, placed: PlacedPiece): number {
  const { piece, start, end } = placed;
  const header = piece.joint === undefined ? piece.header : undefined;
  const above = isFenced(passage, placed) ? passage.lineEnd(start) : start + (header?.length ?? 0);
  const first = skipBlank(passage.text, above, end);
  return first < end ? contentEnd(passage.text, start, passage.lineEnd(first)) : end;
}

function firstWordEnd(text: string, { piece, start, end }: PlacedPiece): number {
  // An item's first word is its marker.
  const first = piece.block.type === "item" ? skipBlank(text, wordEnd(text, start, end), end) : start;
  return contentEnd(text, start, wordEnd(text, first, end));
}

function wordEnd(text: string, start: number, end: number): number {
  let at = Math.min(start + 1, end);
  while (at < end && !startsWord(text, at)) at++;
  return at;
}

function lastLinesStart(text: string, { start, end }: Extent): number {
  const lastLine = contentEnd(text, start, Math.max(start, text.lastIndexOf("\n", end - 1)));
  return skipBlank(text, Math.max(start, text.lastIndexOf("\n", lastLine - 1)), end);
}
