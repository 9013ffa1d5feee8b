import type { TextRun } from "../page.js";
import { countOf, median } from "./geometry.js";
import { STARTS_SMALL } from "./marks.js";

/** Fewer numbers may count up by chance. Those that count every fifth line are fewer to a page. */
const MIN_NUMBERS = 8;
const MIN_SPARSE_NUMBERS = 3;
/** They stand at least this many ems clear of the text. */
const MIN_CLEARANCE = 0.4;
/** A number is on a line if their baselines are within this many ems. */
const MAX_SHIFT = 0.35;
/** A gap of this many ems parts the cells of a row. */
const MIN_CELL_GAP = 2;
/** Of numbered lines, at most this share has cells, and at least this share goes on with a sentence. */
const MAX_ROW_SHARE = 0.3;
const MIN_RUN_ON_SHARE = 0.3;
/** A line that wraps has at least this many words. */
const MIN_WRAPPED_WORDS = 6;
/** Court paper numbers each of at least this many lines, whether or not it is written on. */
const MIN_PRINTED_NUMBERS = 22;
const MAX_PITCH_ERROR = 0.1;

const NINE = 0x39;

const isInteger = ({ text }: TextRun): boolean => text.charCodeAt(0) <= NINE && /^\d{1,4}$/.test(text);

/** The numbers that count the lines in the left or right margin, as in a bill, a pleading or a manuscript. */
export function findLineNumbers(runs: readonly TextRun[]): TextRun[] {
  const integers = runs.filter(isInteger);
  if (integers.length < MIN_SPARSE_NUMBERS) return [];
  return [1, -1].flatMap((side) => {
    // From the edge of the page inwards.
    const near = (run: TextRun): number => (side === 1 ? run.left : -run.right);
    const far = (run: TextRun): number => (side === 1 ? run.right : -run.left);
    const outermost = integers.reduce((best, run) => (near(run) < near(best) ? run : best));
    const column = integers.filter((run) => near(run) < far(outermost)).sort((a, b) => a.baseline - b.baseline);
    const { numbers, step } = longestCount(column);
    if (numbers.length < (step === 1 ? MIN_NUMBERS : MIN_SPARSE_NUMBERS)) return [];
    const [first, last] = [numbers[0], numbers.at(-1)] as [TextRun, TextRun];
    const { size } = first.style;
    const taken = new Set(numbers);
    const beside = runs.filter(
      (run) => run.baseline > first.baseline - size && run.baseline < last.baseline + size && !taken.has(run),
    );
    const edge = Math.max(...numbers.map(far)) + MIN_CLEARANCE * size;
    return beside.every((run) => near(run) > edge) && countLines(numbers, step, beside) ? numbers : [];
  });
}

/** The longest stretch that goes up by one, or by five or ten. */
function longestCount(column: TextRun[]): { numbers: TextRun[]; step: number } {
  let best = { numbers: [] as TextRun[], step: 1 };
  for (const step of [1, 5, 10]) {
    for (let start = 0, end = 1; start < column.length; start = end++) {
      while (end < column.length && Number(column[end]?.text) - Number(column[end - 1]?.text) === step) end++;
      if (end - start > best.numbers.length) best = { numbers: column.slice(start, end), step };
    }
  }
  return best;
}

/** Whether they count lines, and not the rows of a table, the items of a list or the steps of a scale. */
function countLines(numbers: TextRun[], step: number, beside: TextRun[]): boolean {
  const lines = numbers.map(({ baseline }) =>
    beside
      .filter((run) => Math.abs(run.baseline - baseline) < MAX_SHIFT * run.style.size)
      .sort((a, b) => a.left - b.left),
  );
  const hasCells = (line: TextRun[]): boolean =>
    countOf(line, (run, at) => run.left - (line[at - 1]?.right ?? Infinity) > MIN_CELL_GAP * run.style.size) > 0 &&
    (line.length < 2 * MIN_WRAPPED_WORDS || line.some(isInteger));
  if (countOf(lines, hasCells) > lines.length * MAX_ROW_SHARE) return false;
  const isLong = (line: TextRun[] | undefined): boolean => line !== undefined && line.length >= MIN_WRAPPED_WORDS;
  if (step > 1)
    return (
      countOf(lines, isLong) > lines.length / 2 &&
      countBaselines(beside) > (numbers.length - 1) * step * MIN_RUN_ON_SHARE * 2
    );
  const runsOn = (line: TextRun[], at: number): boolean => {
    const above = lines[at - 1];
    if (!isLong(above) || line.length === 0 || (line[0]?.style.font.monospace === true && !isLong(line))) return false;
    return (
      /[,;-]$|^(?:and|or|the|of|to|in|a)$/.test(above?.at(-1)?.text ?? "") ||
      STARTS_SMALL.test((line[0] as TextRun).text)
    );
  };
  if (countOf(lines, runsOn) >= countOf(lines, (line) => line.length > 0) * MIN_RUN_ON_SHARE && lines.some(isLong))
    return true;
  const pitches = numbers.slice(1).map((run, at) => run.baseline - (numbers[at] as TextRun).baseline);
  const pitch = median(pitches);
  return (
    numbers.length >= MIN_PRINTED_NUMBERS &&
    pitches.every((other) => Math.abs(other - pitch) < pitch * MAX_PITCH_ERROR) &&
    lines.some((line) => line.length === 0)
  );
}

const countBaselines = (runs: TextRun[]): number => new Set(runs.map(({ baseline }) => Math.round(baseline))).size;
