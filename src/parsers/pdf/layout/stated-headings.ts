/** Headings that the file itself names: by a bookmark, by a tag, or by a contract's numbering. */

import type { Bookmark } from "../page.js";
import { boundsOf } from "./geometry.js";
import { type Line, splitLine } from "./lines.js";
import { CAPTION, CLAUSE_NUMBER, LEADER, SENTENCE_END } from "./marks.js";
import { endsInNumberApart, makeParagraph, type Paragraph, type StatedHeading } from "./paragraphs.js";
import { isTable, type LayoutTable } from "./tables/table.js";

export interface HeadingClaims {
  bookmarks: readonly Bookmark[];
  /** The level of each piece of content that is tagged as a heading. */
  taggedLevels: ReadonlyMap<number, number>;
}

/** A stretch of a paragraph, counted in letters and digits, which joining lines does not change. */
interface Title extends StatedHeading {
  start: number;
  end: number;
}

/** Authors give a heading's style to whole paragraphs too, which this many characters give away. */
const MAX_TITLE_LENGTH = 200;
const MAX_TITLE_SENTENCE = 80;
/** A bookmark often leaves out its heading's number. */
const NUMBER_ALONE = /^(?:chapter|part|appendix|section)?(?:[a-z]?\d*|[ivx]+)$/;
/** A clause's title is words in capitals or title case, up to a full stop or the paragraph's end. */
const CLAUSE_TITLE = /^\s*(\[?\p{Lu}[^.:\n]{1,120}?)(?:[.:]\]?(?=\s|$)|$|(?=\n))/u;
/** A word of this length that starts with a small letter belongs to a sentence. */
export const SENTENCE_WORD =
  /(?:^|\s)(?!(?:between|against|without|through|under|among|after|before)\b)\p{Ll}\p{L}{4}|\s(?:is|are|has|may|will)\s/u;
const NOT_LETTERS = /[^\p{L}\p{N}]+/gu;

const lettersOf = (text: string): string => text.replace(NOT_LETTERS, "");
const keyOf = (text: string): string => lettersOf(text).toLowerCase();

/** Makes each such title a paragraph of its own, with `stated` set. */
export function splitStatedHeadings(
  parts: (Paragraph | LayoutTable)[],
  { bookmarks, taggedLevels }: HeadingClaims,
): (Paragraph | LayoutTable)[] {
  const paragraphs = parts.filter((part): part is Paragraph => !isTable(part) && !part.note);
  const titles = new Map<Paragraph, Title[]>();
  const add = (paragraph: Paragraph, title: Title | undefined): void => {
    const others = titles.get(paragraph) ?? [];
    if (title && others.every(({ start, end }) => end <= title.start || start >= title.end))
      titles.set(paragraph, [...others, title]);
  };
  const keys = bookmarks.length > 0 ? paragraphs.map(({ lines }) => lines.map(({ text }) => keyOf(text))) : [];
  for (const { title, level } of bookmarks) {
    const key = CAPTION.test(title) || title.length > MAX_TITLE_LENGTH ? "" : keyOf(title.normalize("NFKC"));
    const found = paragraphs.flatMap((paragraph, at) => {
      const place = key === "" ? undefined : findTitle(keys[at] as string[], key);
      return place && !titles.get(paragraph)?.some(({ start }) => start === place.start) ? { paragraph, place } : [];
    });
    // The running header may have the same words.
    const [best] = found.sort((a, b) => prominenceOf(b.paragraph) - prominenceOf(a.paragraph));
    if (best && (!best.paragraph.role || found.length === 1)) add(best.paragraph, { ...best.place, level });
  }
  for (const paragraph of paragraphs) {
    if (taggedLevels.size > 0) add(paragraph, taggedTitle(paragraph, taggedLevels));
    if (!paragraph.role || paragraph.role === "header") add(paragraph, clauseTitle(paragraph));
  }
  return titles.size === 0
    ? parts
    : parts.flatMap<Paragraph | LayoutTable>((part) => (isTable(part) ? part : cutOut(part, titles.get(part))));
}

const prominenceOf = ({ role, lines: [first] }: Paragraph): number =>
  role ? 0 : (first as Line).size + Number(first?.isBold);

/** The whole lines that have just these words. */
function findTitle(lines: string[], key: string): Title | undefined {
  for (let first = 0, start = 0; first < lines.length; start += (lines[first++] as string).length) {
    for (let last = first, joined = ""; last < lines.length && joined.length <= key.length; last++) {
      joined += lines[last];
      if (joined.endsWith(key) && NUMBER_ALONE.test(joined.slice(0, -key.length)))
        return { start, end: start + joined.length };
    }
  }
  return undefined;
}

function taggedTitle({ lines }: Paragraph, levels: HeadingClaims["taggedLevels"]): Title | undefined {
  const levelOf = ({ runs }: Line): number | undefined =>
    runs.every(({ tag, text }) => levels.has(tag) || text.length < 4) ? levels.get(runs.at(-1)?.tag ?? -1) : undefined;
  const level = levelOf(lines[0] as Line);
  if (level === undefined) return undefined;
  const count = lines.findIndex((line) => levelOf(line) !== level);
  const text = (count === -1 ? lines : lines.slice(0, count)).map((line) => line.text).join(" ");
  const isProse = text.length > (SENTENCE_END.test(text) ? MAX_TITLE_SENTENCE : MAX_TITLE_LENGTH);
  return isProse || !/\p{L}/u.test(text) || CAPTION.test(text) || LEADER.test(text)
    ? undefined
    : { start: 0, end: lettersOf(text).length, taggedLevel: level };
}

/** "ARTICLE IV", "§ 3 Fees", or the start of "Section 4.02. Notices. Each notice shall". */
function clauseTitle({ text, lines }: Paragraph): Title | undefined {
  const number = CLAUSE_NUMBER.exec(text)?.[0];
  if (!number || lines.slice(0, 2).some((line) => endsInNumberApart(line) || LEADER.test(line.text))) return undefined;
  const rest = text.slice(number.length);
  const [whole = "", words] = CLAUSE_TITLE.exec(rest) ?? [];
  const isTitle = words !== undefined && !SENTENCE_WORD.test(words) && !/[,;]$|\s\d{1,3}$/.test(words);
  return isTitle || (rest.trim() === "" && !/\p{Ll}.*\.$/u.test(number))
    ? { start: 0, end: lettersOf(number + whole).length }
    : undefined;
}

function cutOut(paragraph: Paragraph, titles: Title[] = []): Paragraph[] {
  const pieces: Paragraph[] = [];
  let rest: Paragraph | undefined = paragraph;
  let done = 0;
  for (const { start, end, ...stated } of titles.sort((a, b) => a.start - b.start)) {
    const [before, from]: (Paragraph | undefined)[] =
      start > done && rest ? cutAfter(rest, start - done) : [undefined, rest];
    const [title, after]: (Paragraph | undefined)[] = from ? cutAfter(from, end - start) : [];
    if (before) pieces.push(before);
    if (title) pieces.push(Object.assign(title, { role: undefined, stated }));
    [rest, done] = [after, end];
  }
  return rest ? [...pieces, rest] : pieces;
}

function lengthOfStart(text: string, letters: number): number {
  let left = letters;
  for (const { 0: word, index } of text.matchAll(/[\p{L}\p{N}]+/gu)) {
    const end = index + Math.min(word.length, left);
    left -= word.length;
    if (left <= 0) return end + (/^(?: ?[.:)\]?!”]|\p{M})*/u.exec(text.slice(end))?.[0].length ?? 0);
  }
  return text.length;
}

/** Cuts after so many letters and digits, and the punctuation that closes them. */
function cutAfter(paragraph: Paragraph, count: number): [Paragraph, Paragraph?] {
  const length = lengthOfStart(paragraph.text, count);
  const [before, after]: [Line[], Line[]] = [[], []];
  let seen = 0;
  for (const line of paragraph.lines) {
    const isPast = seen >= count;
    const first = line.runs.find(({ text }) => {
      const isNext = seen >= count && !/^[.:)\]?!”]+$/.test(text);
      seen += lettersOf(text).length;
      return isNext;
    });
    const [start = line, end] = isPast || !first ? [] : splitLine(line, (_, run) => run === first);
    (isPast ? after : before).push(start);
    if (end) after.push(end);
  }
  const text = paragraph.text.slice(length).trim();
  if (text === "" || after.length === 0) return [paragraph];
  const { column, role, spaceAbove, spaceBelow } = paragraph;
  const head = makeParagraph(boundsOf(before), before, paragraph.text.slice(0, length), column);
  const tail = makeParagraph(boundsOf(after), after, text, column);
  return [
    Object.assign(head, { role, spaceAbove, spaceBelow: 0 }),
    Object.assign(tail, { role, spaceAbove: 0, spaceBelow }),
  ];
}
