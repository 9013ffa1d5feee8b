import type { Box, Style } from "../page.js";
import { addTo, commonest, holdsMiddle, middleX, widthOf } from "./geometry.js";
import type { Line } from "./lines.js";
import { BULLET, CAPTION, ITEM_LABEL, LEADER, SECTION_NUMBER, SENTENCE_END, STARTS_SMALL } from "./marks.js";
import { endsInNumberApart, isSameSize, type Paragraph, SIZE_TOLERANCE } from "./paragraphs.js";

/** What running text looks like. */
export interface BodyStyle {
  size: number;
  font: string;
  isBold: boolean;
  isMonospace: boolean;
  color: number;
}

/** Text this many times the body's size is a heading by its size alone. */
const CLEARLY_LARGER = 1.15;
const MAX_HEADING_LINES = 3;
const MAX_HEADING_LENGTH = 200;
/** A heading that is no larger than the body is short. */
const MAX_MINOR_HEADING_LENGTH = 110;

export function findBodyStyle(lines: readonly Line[]): BodyStyle {
  const pick = <Key>(from: readonly Line[], key: (line: Line) => Key): Key | undefined => {
    const tally = new Map<Key, number>();
    for (const line of from) addTo(tally, key(line), line.text.length);
    return commonest(tally);
  };
  const prose = lines.filter((line) => line.text.length >= 30);
  const sample = prose.length >= 3 ? prose : lines;
  const size = pick(sample, (line) => Math.round(line.size * 2) / 2) ?? 10;
  const sized = sample.filter((line) => isSameSize(line, { size }));
  const name = pick(sized, (line) => line.style.font.name);
  const font = sized.find((line) => line.style.font.name === name)?.style.font;
  const color = pick(sized, (line) => line.style.color) ?? 0;
  return { size, color, font: name ?? "", isBold: font?.bold ?? false, isMonospace: font?.monospace ?? false };
}

export interface Surroundings {
  body: BodyStyle;
  frame: Box;
  /** Charts and pictures, whose labels are no headings. */
  figures: Box[];
  /** The paragraph that is read next, unless that is a table or nothing. */
  next: Paragraph | undefined;
}

export function isHeading(paragraph: Paragraph, { body, frame, figures, next }: Surroundings): boolean {
  const { lines, text } = paragraph;
  const first = lines[0] as Line;
  if (lines.length > MAX_HEADING_LINES + 1 || text.length > MAX_HEADING_LENGTH || !readsAsTitle(text)) return false;
  if (lines.some((line) => endsInNumberApart(line) || hasWideGap(line))) return false;
  const ratio = first.size / body.size;
  const isNumbered = SECTION_NUMBER.test(text);
  const isSentence = SENTENCE_END.test(text) && text.endsWith(".");
  if (ratio >= CLEARLY_LARGER) {
    if (ratio < 1.5 && figures.some((figure) => holdsMiddle(figure, paragraph))) return false;
    return (
      ratio >= 1.5 ||
      ((!isSentence || text.length < 60) && lines.length <= MAX_HEADING_LINES && !STARTS_SMALL.test(text))
    );
  }
  if (ratio < 0.85 || text.length > MAX_MINOR_HEADING_LENGTH || lines.length > 2 || STARTS_SMALL.test(text))
    return false;
  if (figures.some((figure) => holdsMiddle(figure, paragraph)) || /[,;]$/.test(text)) return false;
  if (isSentence && (text.length > 60 || !isNumbered)) return false;
  const isInMargin = paragraph.top > frame.bottom - (frame.bottom - frame.top) * 0.08;
  if (
    isInMargin ||
    (!next && paragraph.spaceBelow === Infinity && ratio < SIZE_TOLERANCE && !isNumbered && !first.isBold)
  )
    return false;
  const standsApart = paragraph.spaceAbove > 0.45 * body.size;
  if (lines.every((line) => line.isBold) && !body.isBold) return standsApart || isNumbered || ratio >= SIZE_TOLERANCE;
  if (!standsApart || !next) return false;
  const isCapitals = text === text.toUpperCase() && /\p{Lu}{4}/u.test(text);
  const differs = lines.every((line) => line.runs.every(({ style }) => differsFrom(body, style)));
  const leadsText = (next.lines[0] as Line).size >= body.size / SIZE_TOLERANCE && next.text.length > 60;
  if (ratio >= SIZE_TOLERANCE) return differs || leadsText;
  if (ratio < 1 / SIZE_TOLERANCE || !leadsText) return false;
  if (isNumbered && (differs || isCapitals || (/^\d+\.\d/.test(text) && lines.length === 1 && !isSentence)))
    return true;
  if (ITEM_LABEL.test(text) || text.endsWith(":")) return false;
  const isCentred = Math.abs(middleX(paragraph) - middleX(paragraph.column)) < body.size;
  return (
    isCapitals ||
    (differs &&
      paragraph.spaceAbove > paragraph.spaceBelow &&
      widthOf(paragraph) < widthOf(paragraph.column) * (isCentred ? 0.9 : 0.8))
  );
}

const differsFrom = (body: BodyStyle, style: Style): boolean =>
  (style.font.name !== body.font && !style.font.monospace) || style.color !== body.color;

function readsAsTitle(text: string): boolean {
  if (
    CAPTION.test(text) ||
    BULLET.test(text) ||
    LEADER.test(text) ||
    /[=@∑∫]|:\/\/|^(?:sources?|notes?) ?:|^\(.*\)$/i.test(text)
  )
    return false;
  const letters = text.match(/[\p{L}\p{M}]/gu)?.length ?? 0;
  return letters >= 2 && letters >= text.length * 0.4;
}

/** Labels that only share a baseline. The gap after a section's number does not count. */
function hasWideGap({ runs, size }: Line): boolean {
  return runs.some((run, at) => at > 0 && run.left - (runs[at - 1]?.right ?? 0) > (at > 2 ? 2.5 : 6) * size);
}

/** Gives levels by size and numbering. It remembers a file's headings, so that levels agree from page to page. */
export class Outline {
  /** From the largest. */
  readonly #sizes: number[] = [];

  add({ lines: [first] }: Paragraph): void {
    if (!first || this.#sizes.some((size) => isSameSize(first, { size }))) return;
    this.#sizes.push(first.size);
    this.#sizes.sort((a, b) => b - a);
  }

  levelOf({ lines: [first], text }: Paragraph): number {
    const bySize = this.#sizes.findIndex((size) => first !== undefined && isSameSize(first, { size })) + 1;
    const byNumber = SECTION_NUMBER.exec(text)?.[1]?.split(".").filter(Boolean).length ?? 1;
    return Math.max(bySize, byNumber);
  }
}
