import { isUnspacedAt } from "../../../core/scripts.js";
import { markUp, type TextRun } from "../page.js";
import type { FlowPart } from "./flow.js";
import type { BodyStyle } from "./headings.js";
import type { Line } from "./lines.js";
import { type Paragraph, SIZE_TOLERANCE } from "./paragraphs.js";
import { isTable } from "./tables/table.js";
import { isRaised } from "./words.js";

const LABEL = String.raw`\d{1,3}|[a-z]|[ivx]{2,4}|[*∗†‡§¶]{1,3}`;
/** "3", "1,2", "(a)" or "4)". */
const MARK = new RegExp(`^(?:[([]?(?:${LABEL})[)\\]]?,?)+$`);
const LABELS = new RegExp(LABEL, "g");
const NOTE_START = new RegExp(`^[([]?(${LABEL})(?:[)\\]]|\\.(?!\\d))? ?(?=\\S)`);
/** No mark is longer. */
const MAX_MARK_LENGTH = 16;
/** A mark is within this many ems of its word. */
const MAX_MARK_GAP = 0.5;
/** One that has no note on its page touches it. */
const MAX_LONE_MARK_GAP = 0.2;
/** After these a raised number is no power: a word, or the end of a phrase. */
const TAKES_NO_POWER = /(?:\p{L}{4}|\p{Lu}{3}|\p{L}{3}\)|[.,;:!?%”’"»])$/u;
/** After these it is a power, even on a page that has a note of that number. */
const TAKES_A_POWER = /(?:^|[\d/(×])(?:[kcmdµμn]?m|ft|10|sin|cos|tan|log)$/;

interface NoteMark {
  run: TextRun;
  before: TextRun;
  labels: string[];
}

/**
 * Finds the marks in the text and the notes that they refer to, and gives both their labels. A raised number after
 * a word is a mark even without a note on its page, since the notes may be at the end of the file.
 */
export function labelFootnotes(parts: readonly FlowPart[], body: BodyStyle): void {
  const marks: NoteMark[] = [];
  for (const part of parts) {
    if (isTable(part)) for (const cell of part.cells) for (const line of cell.lines) findMarks(line, marks);
    else for (const line of part.lines) findMarks(line, marks);
  }
  const marked = new Set(marks.flatMap(({ labels }) => labels));
  const noted = new Set<string>();
  parts.forEach((part, at) => {
    if (isTable(part) || (marked.size === 0 && part.role !== "notes")) return;
    const before = parts[at - 1];
    const note = noteStart(part, body, marked, before !== undefined && (isTable(before) || before.note !== undefined));
    if (note && !noted.has(note.label)) part.note = note;
    if (note) noted.add(note.label);
  });
  for (const { run, before, labels } of marks) {
    const isMark = labels.every((label) => noted.has(label))
      ? !TAKES_A_POWER.test(before.text)
      : /^[\d,]+$/.test(run.text) &&
        run.left - before.right < MAX_LONE_MARK_GAP * before.style.size &&
        (TAKES_NO_POWER.test(before.text) ||
          before.markup?.notes !== undefined ||
          isUnspacedAt(before.text, before.text.length - 1));
    if (isMark) markUp(run, { notes: labels });
  }
}

function findMarks({ runs, size, baseline }: Line, marks: NoteMark[]): void {
  for (let at = 1; at < runs.length; at++) {
    const run = runs[at] as TextRun;
    // The sizes and baselines of an OCR layer are guesses.
    if (
      !isRaised(run, size, baseline) ||
      run.style.isInvisible ||
      run.text.length > MAX_MARK_LENGTH ||
      !MARK.test(run.text)
    )
      continue;
    const before = runs[at - 1] as TextRun;
    const next = runs[at + 1];
    // The number of an isotope leads its word.
    const leadsWord =
      next && next.left - run.right < run.left - before.right && /^\p{L}/u.test(next.text) && !run.spaceAfter;
    if (run.left - before.right > MAX_MARK_GAP * size || (leadsWord && before.spaceAfter)) continue;
    // "1st" and "2nd" are one word each.
    if (/^[a-z]{2}/.test(run.text) && !/^[ivx]+$/.test(run.text)) continue;
    marks.push({ run, before, labels: run.text.match(LABELS) ?? [] });
  }
}

function noteStart(
  { text, lines, role }: Paragraph,
  body: BodyStyle,
  marked: Set<string>,
  followsTable: boolean,
): Paragraph["note"] {
  const { runs, size, baseline } = lines[0] as Line;
  const first = runs[0] as TextRun;
  const isSetHigh = isRaised(first, size, baseline);
  const [start, label] = NOTE_START.exec(isSetHigh ? `${first.text} x` : text) ?? [];
  if (!start || !label || role === "header") return undefined;
  if (isSetHigh) {
    const isNote = start.trim() === first.text && (marked.has(label) || role === "notes");
    return isNote ? { label, length: first.text.length } : undefined;
  }
  const standsApart = /\W$/.test(start) || (/\d/.test(label) && /^\p{Lu}/u.test(text.slice(start.length)));
  const isSmall = size * SIZE_TOLERANCE < body.size;
  const isNote = role === "notes" || (isSmall && !/\d\. ?$/.test(start)) || (followsTable && start.startsWith("("));
  return marked.has(label) && standsApart && isNote ? { label, length: start.length } : undefined;
}
