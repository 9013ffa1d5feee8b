import type { Box } from "../matrix.js";
import type { Style } from "../page.js";
import { addTo, commonest, holdsMiddle, middleX, widthOf } from "./geometry.js";
import type { Line } from "./lines.js";
import { BULLET, CAPTION, ITEM_LABEL, LEADER, SECTION_NUMBER, SENTENCE_END, STARTS_SMALL } from "./marks.js";
import { endsInNumberApart, hasWideGap, isSameSize, type Paragraph, SIZE_TOLERANCE } from "./paragraphs.js";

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
/** From this ratio on, even a sentence or text on a picture is one. */
const MUCH_LARGER = 1.5;
/** A bold or sans-serif heading may be a little smaller than the body, and more so in a side box. */
const MIN_RATIO = 0.85;
const MIN_BOX_RATIO = 0.7;
/** A heading has at least this many ems of space above it. */
const MIN_SPACE_ABOVE = 0.45;
/** No heading stands in this lowest share of the page. */
const FOOTER_SHARE = 0.08;
/** Running text has more characters than this between full stops. */
const MIN_SENTENCE_LENGTH = 60;
/** Its lines are at least this many ems long. */
const MIN_PROSE_WIDTH = 13;
/** It is up to this many times the size of its footnotes, and has at least this share of their length. */
const MAX_FOOTNOTE_RATIO = 1.45;
const MIN_BODY_SHARE = 0.35;
/** More than a title has. */
const MIN_BODY_CHARACTERS = 120;
/** Small capitals have at least this share of the size of full ones. */
const MIN_SMALL_CAPITALS = 0.65;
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
  const prose = lines.filter((line) => widthOf(line) >= MIN_PROSE_WIDTH * line.size);
  const uncoded = prose.filter((line) => !line.style.font.monospace);
  const sample = [uncoded, prose].find((some) => some.length >= 3) ?? lines;
  const size = bodySize(sample);
  const sized = sample.filter((line) => isSameSize(line, { size }));
  const name = pick(sized, (line) => line.style.font.name);
  const font = sized.find((line) => line.style.font.name === name)?.style.font;
  const color = pick(sized, (line) => line.style.color) ?? 0;
  return { size, color, font: name ?? "", isBold: font?.bold ?? false, isMonospace: font?.monospace ?? false };
}

/** The commonest size, unless that is the size of long footnotes under a fair amount of larger text. */
function bodySize(lines: readonly Line[]): number {
  const tally = new Map<number, number>();
  const plain = new Map<number, number>();
  for (const line of lines) {
    const size = Math.round(line.size * 2) / 2 || line.size;
    addTo(tally, size, line.text.length);
    if (!line.isBold) addTo(plain, size, line.text.length);
  }
  const usual = commonest(tally) ?? 10;
  const enough = Math.max(MIN_BODY_CHARACTERS, (tally.get(usual) ?? 0) * MIN_BODY_SHARE);
  return Math.max(
    usual,
    ...[...plain]
      .filter(([size, count]) => count >= enough && size <= usual * MAX_FOOTNOTE_RATIO)
      .map(([size]) => size),
  );
}

export interface Surroundings {
  body: BodyStyle;
  frame: Box;
  /** Charts and pictures, whose labels are no headings. */
  figures: Box[];
  /** The paragraph that is read next, unless that is a table or nothing. */
  next: Paragraph | undefined;
}

export function isHeading(paragraph: Paragraph, surroundings: Surroundings): boolean {
  const { lines, text } = paragraph;
  const first = lines[0] as Line;
  if (lines.length > MAX_HEADING_LINES + 1 || text.length > MAX_HEADING_LENGTH) return false;
  const ratio = sizeOfCapitals(first) / surroundings.body.size;
  if (ratio >= MUCH_LARGER && first.isBold && /\p{L}{3}/u.test(text) && !LEADER.test(text) && !CAPTION.test(text))
    return true;
  return (
    standsOut(paragraph, surroundings, ratio) &&
    readsAsTitle(text) &&
    !lines.some((line) => endsInNumberApart(line) || hasWideGap(line))
  );
}

/** `ratio` is that of its size to the body's. */
function standsOut(paragraph: Paragraph, surroundings: Surroundings, ratio: number): boolean {
  const { body, figures } = surroundings;
  const { lines, text } = paragraph;
  const first = lines[0] as Line;
  const isSentence = SENTENCE_END.test(text) && /[.。]\d*$/.test(text) && !/\d\.\d+$/.test(text);
  if (first.style.font.monospace && !body.isMonospace && ratio < CLEARLY_LARGER) return false;
  if (ratio >= CLEARLY_LARGER) {
    if (ratio < MUCH_LARGER && figures.some((figure) => holdsMiddle(figure, paragraph))) return false;
    return (
      ratio >= MUCH_LARGER ||
      ((!isSentence || text.length < MIN_SENTENCE_LENGTH) &&
        lines.length <= MAX_HEADING_LINES &&
        !STARTS_SMALL.test(text))
    );
  }
  return isMinorHeading(paragraph, surroundings, ratio, isSentence);
}

/** A heading of about the body's size, which weight, font, capitals or a number must set apart. */
function isMinorHeading(
  paragraph: Paragraph,
  { body, frame, figures, next }: Surroundings,
  ratio: number,
  isSentence: boolean,
): boolean {
  const { lines, text } = paragraph;
  const first = lines[0] as Line;
  const isNumbered = SECTION_NUMBER.test(text);
  // A side box has smaller text of its own.
  const leadsBox =
    first.isBold &&
    next !== undefined &&
    next.lines.length > 1 &&
    !next.lines[0]?.isBold &&
    first.size > (next.lines[0] as Line).size * MIN_RATIO;
  if (
    ratio < (leadsBox ? MIN_BOX_RATIO : MIN_RATIO) ||
    text.length > MAX_MINOR_HEADING_LENGTH ||
    lines.length > 2 ||
    STARTS_SMALL.test(text)
  )
    return false;
  if (figures.some((figure) => holdsMiddle(figure, paragraph)) || /[,;]$/.test(text)) return false;
  if (isSentence && (text.length > MIN_SENTENCE_LENGTH || !isNumbered)) return false;
  const isInMargin = paragraph.top > frame.bottom - (frame.bottom - frame.top) * FOOTER_SHARE;
  if (
    isInMargin ||
    (!next && paragraph.spaceBelow === Infinity && ratio < SIZE_TOLERANCE && !isNumbered && !first.isBold)
  )
    return false;
  // In loosely set text, the space between any two lines does not count.
  const leading = next && next.lines.length > 1 ? (next.lines[1] as Line).top - (next.lines[0] as Line).bottom : 0;
  const standsApart = paragraph.spaceAbove > Math.max(MIN_SPACE_ABOVE * body.size, leading + 0.1 * body.size);
  if (lines.every((line) => line.isBold) && !body.isBold) return standsApart || isNumbered || ratio >= SIZE_TOLERANCE;
  if (!standsApart || !next) return false;
  const isCapitals = text === text.toUpperCase() && /\p{Lu}{4}/u.test(text);
  const differs = lines.every(
    (line) =>
      line.runs.every(({ style, text }) => text.length === 1 || differsFrom(body, style)) &&
      differsFrom(body, line.style),
  );
  const leadsText =
    (next.lines[0] as Line).size >= body.size / SIZE_TOLERANCE && next.text.length > MIN_SENTENCE_LENGTH;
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

/** Small capitals are often capitals of a smaller size, and then the first letters have the true one. */
function sizeOfCapitals({ text, runs, size }: Line): number {
  if (runs.length === 1 || text !== text.toUpperCase()) return size;
  const largest = runs.reduce((most, run) => Math.max(most, run.style.size), size);
  return size >= largest * MIN_SMALL_CAPITALS ? largest : size;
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
