import { joinWrapped, type Vocabulary } from "../../../model/hyphens.js";
import type { Box } from "../matrix.js";
import { isListing } from "./blocks.js";
import { boundsOf, heightOf, overlapX } from "./geometry.js";
import { type BodyStyle, isHeading } from "./headings.js";
import type { Line } from "./lines.js";
import { CLAUSE_NUMBER, SECTION_NUMBER } from "./marks.js";
import { buildParagraphs, carriesOn, hasWideGap, isSameSize, type Paragraph, SIZE_TOLERANCE } from "./paragraphs.js";
import type { Region } from "./regions.js";
import { SENTENCE_WORD } from "./stated-headings.js";
import { isTable, type LayoutTable } from "./tables/table.js";

export type FlowPart = Paragraph | LayoutTable;

/** Footnotes start in this lower share of the page. */
const FOOTNOTE_SHARE = 0.55;
/** The title of "ARTICLE IV" may stand an empty line below it. In ems. */
const MAX_CLAUSE_TITLE_GAP = 2;
/** "Item 1A." or "2.5", which a wide gap may part from its title. */
const TITLE_LABEL = /^(?:\p{Lu}\p{L}+ )?\d{1,2}(?:\.\d{1,2})*[A-Z]?\.?$/u;
const LONE_NUMBER = /^(?:\d{1,2}|[IVX]+)\.?$/;
const NOTE_START = /^(?:\d{1,3}(?![\d.,]\d)|[*†‡])/;

/** The regions' paragraphs, with those joined that run on from one column to the next. Footnotes go last. */
export function toFlow(regions: Region[], body: BodyStyle, frame: Box, isKnown: Vocabulary): FlowPart[] {
  const parts: FlowPart[] = [];
  const notes: FlowPart[] = [];
  for (const region of regions) {
    if (!Array.isArray(region)) {
      parts.push(region);
      continue;
    }
    const paragraphs = buildParagraphs(region, isKnown);
    const footnotes = paragraphs.splice(footnotesStart(paragraphs, body, frame, notes.length > 0));
    for (const footnote of footnotes) footnote.role = "notes";
    append(parts, paragraphs, body, isKnown);
    append(notes, footnotes, body, isKnown);
  }
  return [...parts, ...notes];
}

function footnotesStart(paragraphs: Paragraph[], body: BodyStyle, frame: Box, hasEarlierNotes: boolean): number {
  const isLowAndSmall = ({ top, lines }: Paragraph): boolean =>
    top > frame.bottom - FOOTNOTE_SHARE * heightOf(frame) && (lines[0] as Line).size * SIZE_TOLERANCE < body.size;
  const start = paragraphs.findLastIndex((paragraph) => !isLowAndSmall(paragraph)) + 1;
  if (hasEarlierNotes) return start;
  const first = paragraphs.findIndex(
    ({ text }, at) => at >= start && NOTE_START.test(text) && /\p{L}{3}/u.test(text) && text.length > 20,
  );
  return start > 0 && first !== -1 ? first : paragraphs.length;
}

function append(parts: FlowPart[], paragraphs: Paragraph[], body: BodyStyle, isKnown: Vocabulary): void {
  paragraphs.forEach((paragraph, at) => {
    const last = parts.at(-1);
    if (!last || isTable(last)) parts.push(paragraph);
    else if (at === 0 && carriesOn(last, paragraph)) {
      last.text = joinWrapped(last.text, paragraph.text, isKnown);
      last.lines = [...last.lines, ...paragraph.lines];
      last.column = paragraph.column;
    } else if (at > 0 && isListing(last, body) && isListing(paragraph, body)) extend(last, paragraph);
    else parts.push(paragraph);
  });
}

function extend(paragraph: Paragraph, next: Paragraph): void {
  Object.assign(paragraph, boundsOf([paragraph, next]));
  paragraph.text += `\n${next.text}`;
  for (const line of next.lines) paragraph.lines.push(line);
  paragraph.spaceBelow = next.spaceBelow;
}

/** Which parts are headings. A title that is set on several spaced lines, or under its number, becomes one part. */
export function findHeadings(
  parts: FlowPart[],
  body: BodyStyle,
  frame: Box,
  figures: Box[],
  header: Line[],
): { parts: FlowPart[]; headings: Set<FlowPart> } {
  const headings = new Set<FlowPart>();
  const kept: FlowPart[] = [];
  parts.forEach((part, at) => {
    const last = kept.at(-1);
    const after = parts[at + 1];
    const next = after && !isTable(after) ? after : undefined;
    if (last && !isTable(last) && !isTable(part) && titlesClause(last, part)) extend(last, part);
    else if (isTable(part) || !(part.stated || isHeading(part, { body, frame, figures, next }))) kept.push(part);
    else if (last && !isTable(last) && startsTitle(last, part, headings.has(last))) {
      extend(last, part);
      last.stated ??= part.stated;
      headings.add(last);
    } else {
      kept.push(part);
      headings.add(part);
    }
  });
  const [first, second] = kept;
  if (
    first &&
    second &&
    !isTable(first) &&
    !isTable(second) &&
    !first.stated &&
    headings.has(second) &&
    isRunningHead(first, second, header)
  )
    headings.delete(first);
  return { parts: kept, headings };
}

function titlesClause({ stated, text: label, bottom }: Paragraph, { text, top, lines }: Paragraph): boolean {
  if (!stated || CLAUSE_NUMBER.exec(label)?.[0] !== label || CLAUSE_NUMBER.test(text)) return false;
  const isNear = top - bottom < MAX_CLAUSE_TITLE_GAP * (lines[0] as Line).size;
  return isNear && lines.length <= 2 && /^\p{Lu}/u.test(text) && (lines[0]?.isBold || !SENTENCE_WORD.test(text));
}

function startsTitle(before: Paragraph, heading: Paragraph, isHeadingToo: boolean): boolean {
  const last = before.lines.at(-1) as Line;
  const first = heading.lines[0] as Line;
  const gap = (heading.top - before.bottom) / first.size;
  if (CLAUSE_NUMBER.test(heading.text)) return false;
  const isBeside = Math.abs(last.baseline - first.baseline) < first.size / 2 && last.right < first.left;
  if (isBeside && TITLE_LABEL.test(before.text)) return true;
  if (before.stated?.level && heading.stated?.level && before.stated.level !== heading.stated.level) return false;
  if (gap < -0.5 || gap > 0.9 || overlapX(before, heading) <= 0 || SECTION_NUMBER.test(heading.text)) return false;
  if (!isHeadingToo || LONE_NUMBER.test(before.text)) return LONE_NUMBER.test(before.text) && last.size >= first.size;
  return (
    gap < 0.6 &&
    isSameSize(last, first) &&
    last.style.font.name === first.style.font.name &&
    last.style.color === first.style.color &&
    !/[.?!]$/.test(before.text)
  );
}

/** A line at the very top that is smaller than the heading under it names the book or the section. */
function isRunningHead(top: Paragraph, heading: Paragraph, header: Line[]): boolean {
  const line = top.lines[0] as Line;
  const isInHeader =
    header.some((other) => other.order === line.order) ||
    (line.size * 1.5 < (heading.lines[0] as Line).size && heading.top - top.bottom < line.size);
  return (
    isInHeader &&
    (hasWideGap(line) || line.size * SIZE_TOLERANCE < (heading.lines[0] as Line).size) &&
    !SECTION_NUMBER.test(top.text)
  );
}
