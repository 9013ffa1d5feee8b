import type { Inline, Span } from "../model/blocks.js";
import {
  EMPHASIS,
  hasStyle,
  isStyled,
  STRIKE,
  STRONG,
  type StyledSpan,
  type Styling,
  spansOf,
  stylingOf,
} from "../model/inline.js";

/** One end of a struck, bold or italic stretch, such as `~~`. */
interface StyleMark {
  type: "mark";
  text: string;
}

export type FlatSpan = Exclude<Span, StyledSpan> | StyleMark;

interface StyledLeaf {
  span: FlatSpan;
  styling: Styling;
}

const SIGNS: [Styling, string][] = [
  [STRIKE, "~~"],
  [STRONG, "**"],
  [EMPHASIS, "*"],
];

/** The spans in one row, with marks in place of styles. A mark stands only where a Markdown reader takes it for one. */
export function withMarks(inline: Inline): FlatSpan[] {
  if (!hasStyle(inline, STRIKE | STRONG | EMPHASIS)) return spansOf(inline) as FlatSpan[];
  return withFlankingMarks(enclose(leavesOf(inline, 0, []), 0));
}

/** White space at the ends of a text is a leaf of its own, and a line end is in no style. */
function leavesOf(inline: Inline, styling: Styling, leaves: StyledLeaf[]): StyledLeaf[] {
  for (const span of spansOf(inline)) {
    if (isStyled(span)) leavesOf(span.text, styling | stylingOf(span), leaves);
    else if (typeof span !== "string") leaves.push({ span, styling });
    else {
      for (const line of span.replaceAll("\0", "").split(/([\r\n\u2028\u2029]+)/)) {
        const words = line.trim();
        const start = words === "" ? line.length : line.indexOf(words);
        const own = /^[\r\n\u2028\u2029]/.test(line) ? 0 : styling;
        for (const piece of [line.slice(0, start), words, line.slice(start + words.length)]) {
          if (piece !== "") leaves.push({ span: piece, styling: own });
        }
      }
    }
  }
  return leaves;
}

const isSpace = ({ span }: StyledLeaf): boolean => typeof span === "string" && span.trim() === "";

/** Puts the marks of one style around each stretch of it, and those of the next styles inside. */
function enclose(leaves: StyledLeaf[], level: number, flat: FlatSpan[] = []): FlatSpan[] {
  const [style, text] = SIGNS[level] ?? [];
  if (!style || !text) {
    for (const { span } of leaves) flat.push(span);
    return flat;
  }
  let done = 0;
  for (let start = 0; start < leaves.length; start++) {
    const first = leaves[start] as StyledLeaf;
    if (!(first.styling & style) || isSpace(first)) continue;
    let end = start + 1;
    while ((leaves[end]?.styling ?? 0) & style) end++;
    while (isSpace(leaves[end - 1] as StyledLeaf)) end--;
    enclose(leaves.slice(done, start), level + 1, flat);
    // Both ends are one object, by which they are known as a pair.
    const mark: StyleMark = { type: "mark", text };
    flat.push(mark);
    enclose(leaves.slice(start, end), level + 1, flat);
    flat.push(mark);
    done = end;
    start = end - 1;
  }
  return enclose(leaves.slice(done), level + 1, flat);
}

const isMark = (span: FlatSpan | undefined): span is StyleMark => typeof span === "object" && span.type === "mark";
const isStars = (span: FlatSpan | undefined): span is StyleMark => isMark(span) && span.text.startsWith("*");
const ENDS_IN_WORD = /[^\s\p{P}\p{S}]$/u;
const STARTS_WORD = /^[^\s\p{P}\p{S}]/u;
const matches = (span: FlatSpan | undefined, pattern: RegExp): boolean =>
  typeof span === "string" && pattern.test(span);

/**
 * A mark between a letter outside and a sign inside, as in `~~30%~~60%`, is not read as one. Struck text then gets
 * a space, since its meaning rests on the mark, and bold and italics go without.
 */
function withFlankingMarks(spans: FlatSpan[]): FlatSpan[] {
  const open = new Set<StyleMark>();
  const dropped = new Set<FlatSpan>();
  const spaced: FlatSpan[] = [];
  spans.forEach((span, at) => {
    if (!isMark(span)) {
      spaced.push(span);
      return;
    }
    const [before, after] = [spans[at - 1], spans[at + 1]];
    const opens = !open.delete(span);
    if (opens) open.add(span);
    const [wordBefore, wordAfter] = [matches(before, ENDS_IN_WORD), matches(after, STARTS_WORD)];
    const isLost = opens ? wordBefore && !wordAfter : wordAfter && !wordBefore;
    if (!isStars(span)) spaced.push(...(!isLost ? [span] : opens ? [" ", span] : [span, " "]));
    else {
      // The stars that close one stretch would run into those that open the next.
      const runsOn = opens && isStars(before) && !open.has(before);
      // Some readers take a tilde beside stars for a letter.
      const [outside, wordInside] = opens ? [before, wordAfter] : [after, wordBefore];
      if (isLost || runsOn || (isMark(outside) && !isStars(outside) && !wordInside)) dropped.add(span);
      spaced.push(span);
    }
  });
  return dropped.size === 0 ? spaced : withFlankingMarks(spaced.filter((span) => !dropped.has(span)));
}
