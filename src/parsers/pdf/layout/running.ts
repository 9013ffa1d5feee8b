import type { Box } from "../matrix.js";
import { middleX } from "./geometry.js";
import type { Line } from "./lines.js";
import type { Margins } from "./margins.js";
import { CAPTION } from "./marks.js";

/** A running line stays within this many points of one height, and of one size. */
const MAX_DRIFT = 4;
const MAX_SIZE_CHANGE = 1;
/** A line that takes another's place has its middle within this many ems of that one's. */
const MAX_PLACE_SHIFT = 8;
/** How many pages' margins are remembered, so that a header is still known after a few pages without it. */
const PAGES_REMEMBERED = 12;
/** A repeated line this many times the body's size is a title, as on slides. */
const MAX_RUNNING_SIZE = 1.2;

const PAGE_WORD = "p|page|pg|seite|blatt|p[aá]g(?:ina)?|sida|side|strona|стр(?:аница)?";
const OF_TOTAL = "(?: ?(?:/|of|von|de|sur|van|di|av|af|z|из) ?#)";
/** "7", "- 7 -", "A-7", "Page 7 of 9", with `#` for each number. */
const ONLY_A_PAGE = new RegExp(
  `^[-–—([| ]*(?:(?:(?:${PAGE_WORD})[.:]? ?)?(?:[A-Z]{1,3} ?[-–] ?)?#${OF_TOTAL}?|第 ?# ?[页頁](?:[ ,，/]*共 ?# ?[页頁])?)[-–—)\\]| ]*$`,
  "iu",
);
const SAYS_PAGE = new RegExp(`^\\P{L}*(?:${PAGE_WORD})\\b|[页頁]`, "iu");
const NAMES_A_PAGE = new RegExp(`^\\P{L}*$|\\b(?:${PAGE_WORD})\\b|стр|[页頁|•·]|#${OF_TOTAL}|^# .{20}|.{20} #$`, "iu");
/** A number that counts up after one of these is a fact of its page. */
const NAMES_A_RECORD = /(?:\b(?:no|nr|number|account|invoice|order|id)\.?:?|№|#[-/.]) ?#$/i;

/** A line of a margin, as other pages are held against it. */
export interface MarginLine {
  /** Its text, with `#` for each number. */
  pattern: string;
  numbers: number[];
  /** How far it is from the nearer edge; negative from the bottom. */
  offset: number;
  middle: number;
  size: number;
  page: number;
  /** A page that was printed from the web has its footer wherever its text ends. */
  isInMargin: boolean;
}

function toMarginLine(line: Line, frame: Box, page: number, isInMargin: boolean): MarginLine {
  const numbers: number[] = [];
  const pattern = line.text.replace(/\d+|(?<=^(?:[-–—(] ?|[Pp]age )?)[ivxl]+(?=(?: ?[-–—)])?$)/g, (digits) => {
    numbers.push(/\d/.test(digits) ? Number(digits) : fromRoman(digits));
    return "#";
  });
  const fromTop = line.baseline - frame.top;
  const fromBottom = line.baseline - frame.bottom;
  const offset = fromTop < -fromBottom ? fromTop : fromBottom;
  return { pattern, numbers, offset, middle: middleX(line), size: line.size, page, isInMargin };
}

function fromRoman(numeral: string): number {
  const values = [...numeral].map((letter) => [1, 5, 10, 50]["ivxl".indexOf(letter)] ?? 0);
  return values.reduce((sum, value, at) => sum + (value < (values[at + 1] ?? 0) ? -value : value), 0);
}

/** The same words on another page: at the same height, or with one number that counts the pages. */
export function repeats(mark: MarginLine, other: MarginLine): boolean {
  if (mark.page === other.page || mark.pattern !== other.pattern) return false;
  if (Math.abs(mark.size - other.size) > MAX_SIZE_CHANGE) return false;
  const steps = mark.numbers.map((number, at) => number - (other.numbers[at] as number)).filter((step) => step !== 0);
  const isLevel = mark.isInMargin && other.isInMargin && Math.abs(mark.offset - other.offset) <= MAX_DRIFT;
  if (steps.length === 0) return isLevel && !ONLY_A_PAGE.test(mark.pattern);
  if (steps.length > 1 || steps[0] !== mark.page - other.page) return false;
  // "Step 1" and "Invoice 1001" at the top of a page count too, and are content.
  if (ONLY_A_PAGE.test(mark.pattern)) return true;
  if (CAPTION.test(mark.pattern.replaceAll("#", "1")) || NAMES_A_RECORD.test(mark.pattern)) return false;
  return NAMES_A_PAGE.test(mark.pattern)
    ? isLevel || mark.offset < 0 || !mark.isInMargin || !other.isInMargin
    : isLevel && mark.offset < 0;
}

const hasSameText = (mark: MarginLine, other: MarginLine): boolean =>
  mark.isInMargin &&
  mark.pattern === other.pattern &&
  mark.offset * other.offset > 0 &&
  mark.numbers.join() === other.numbers.join();

/** "first" is the first appearance of a line that later pages repeat. */
export type Running = "page number" | "first" | "repeat";

/** Remembers the margins of a file's pages, and tells which of their lines run from page to page. */
export class RunningLines {
  #marks: MarginLine[] = [];
  readonly #running = new WeakSet<MarginLine>();
  #lastPageNumber: MarginLine | undefined;

  /** Takes note of a page. The result is for `judge`, once the next pages are noted too. */
  note({ header, footer, outermost }: Margins, frame: Box, page: number): Map<Line, MarginLine> {
    const marks = new Map<Line, MarginLine>();
    for (const line of outermost) marks.set(line, toMarginLine(line, frame, page, false));
    for (const line of [...header, ...footer]) marks.set(line, toMarginLine(line, frame, page, true));
    this.#marks = [...this.#marks.filter((mark) => mark.page >= page - PAGES_REMEMBERED), ...marks.values()];
    return marks;
  }

  /** `ownNumbers` are what the file calls the page. A file of one page has none, and keeps its margins. */
  judge(mark: MarginLine, bodySize: number, ownNumbers: readonly number[]): Running | undefined {
    const others = this.#marks.filter((other) => repeats(mark, other));
    if (ONLY_A_PAGE.test(mark.pattern)) {
      if (others.length === 0 && !this.#isLonePageNumber(mark, bodySize, ownNumbers)) return undefined;
      this.#lastPageNumber = mark;
      return "page number";
    }
    if (mark.size > bodySize * MAX_RUNNING_SIZE) return undefined;
    // A footer that has grown by a line stands higher, and is still the same.
    const moved = this.#marks.filter((other) => this.#running.has(other) && hasSameText(mark, other));
    const earlier = [...others, ...moved].filter((other) => other.page < mark.page);
    if (others.length + earlier.length === 0) return undefined;
    this.#running.add(mark);
    const lastSeen = Math.max(...earlier.map(({ page }) => page));
    if (!/[\p{L}#]/u.test(mark.pattern)) return "repeat";
    return earlier.length > 0 && !this.#wasReplaced(mark, lastSeen) ? "repeat" : "first";
  }

  /** Whether another line has stood in its place since, as another account's number does. Left and right pages take turns. */
  #wasReplaced(mark: MarginLine, lastSeen: number): boolean {
    const isInItsPlace = (other: MarginLine): boolean =>
      Math.abs(other.offset - mark.offset) <= MAX_DRIFT &&
      Math.abs(other.middle - mark.middle) < MAX_PLACE_SHIFT * mark.size;
    return this.#marks.some((other) => other.page > lastSeen && other.page === mark.page - 2 && isInItsPlace(other));
  }

  /** One that no neighbour counts on from, as on an exhibit of one page. */
  #isLonePageNumber(mark: MarginLine, bodySize: number, ownNumbers: readonly number[]): boolean {
    if (ownNumbers.length === 0 || mark.size > bodySize * MAX_RUNNING_SIZE) return false;
    if (SAYS_PAGE.test(mark.pattern) || (mark.isInMargin && ownNumbers.includes(mark.numbers[0] as number)))
      return true;
    const last = this.#lastPageNumber;
    return (
      last !== undefined &&
      Math.abs(last.middle - mark.middle) <= MAX_DRIFT &&
      Math.abs(last.size - mark.size) <= MAX_SIZE_CHANGE &&
      (mark.numbers[0] as number) <= mark.page
    );
  }
}
