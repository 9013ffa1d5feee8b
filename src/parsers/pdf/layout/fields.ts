import { type FormField, makeRun, markUp, type Style, type TextRun } from "../page.js";
import { heightOf, middleY, overlapX, overlapY, widthOf } from "./geometry.js";

const FIELD_FONT = { name: "", bold: false, italic: false, monospace: false };
const USUAL_FIELD_SIZE = 10;
/** A character is about this many ems wide, and a space about this many. */
const CHARACTER_WIDTH = 0.5;
const SPACE_WIDTH = 0.3;
/** A box's label is within this many ems of it, and so is a caption that is beside its field and not in another column. */
const MAX_LABEL_GAP = 2.5;
/** A caption over a field is within this many ems of its top. */
const MAX_CAPTION_RISE = 1.2;
/** The words of one caption are within this many ems of each other. */
const MAX_WORD_GAP = 0.75;
/** In a tall field the value starts this many ems below the top. */
const FIRST_BASELINE = 1.5;
const TICK = /^[☐☑]$/;

interface PlacedValue {
  value: TextRun;
  /** The run that it is read next to. */
  anchor: TextRun | undefined;
  isBefore?: boolean;
}

/** Puts each field's value where it shows, and in drawing order next to its label. */
export function addFields(runs: TextRun[], fields: readonly FormField[]): TextRun[] {
  if (fields.length === 0) return runs;
  const around = new Map<TextRun | undefined, TextRun[]>();
  for (const field of fields.toSorted((a, b) => a.left - b.left)) {
    const { value, anchor, isBefore } = placeValue(field, runs, fields);
    value.spaceAfter = true;
    const group = around.get(anchor) ?? (anchor ? [anchor] : []);
    around.set(anchor, isBefore ? [value, ...group] : [...group, value]);
  }
  return [...(around.get(undefined) ?? []), ...runs.flatMap((run) => around.get(run) ?? run)];
}

function placeValue(field: FormField, runs: TextRun[], fields: readonly FormField[]): PlacedValue {
  const text = field.text.replace(/\s+/g, " ").trim();
  const level = runs.filter(({ baseline, style }) => baseline > field.top && baseline < field.bottom + style.size / 2);
  const gapTo = (run: TextRun): number => Math.max(0, -overlapX(run, field)) / run.style.size;
  const left = nearest(
    level.filter((run) => run.left < field.left - run.style.size / 2),
    gapTo,
  );
  const right = nearest(
    level.filter((run) => run.left >= field.left),
    gapTo,
  );
  const over = nearest(
    runs.filter((run) => run.baseline < middleY(field) && overlapX(run, field) > 0),
    (run) => field.top - run.baseline,
  );
  const isOver = over !== undefined && field.top - over.baseline < MAX_CAPTION_RISE * over.style.size;
  const isNear = (run: TextRun | undefined): run is TextRun => run !== undefined && gapTo(run) < MAX_LABEL_GAP;
  const label = left ?? right ?? over;
  const size = Math.max(1, Math.min(label?.style.size ?? USUAL_FIELD_SIZE, heightOf(field)));
  const style: Style = { font: FIELD_FONT, size, color: 0, angle: 0 };
  const space = SPACE_WIDTH * size;
  const ownBaseline = Math.min(middleY(field) + size * SPACE_WIDTH, field.top + FIRST_BASELINE * size);
  const valueAt = (start: number, baseline: number, words = text): TextRun =>
    makeRun(
      words,
      start,
      field.left + space + Math.min(widthOf(field) - space, words.length * size * CHARACTER_WIDTH),
      baseline,
      style,
    );

  if (
    TICK.test(text) &&
    isNear(right) &&
    right.left > field.left + space &&
    !(left && gapTo(left) < gapTo(right) / 2)
  ) {
    return {
      value: makeRun(text, field.left, right.left - space, right.baseline, style),
      anchor: right,
      isBefore: true,
    };
  }
  if (
    isNear(left) &&
    !(isOver && !TICK.test(text) && !left.text.endsWith(":") && hasCaptionAtStart(over, runs, field))
  ) {
    return { value: valueAt(Math.min(left.right, field.left) + space, left.baseline), anchor: left };
  }
  const isInColumn = fields.some(
    (other) => other !== field && overlapX(other, field) > 0 && -overlapY(other, field) < size / 2,
  );
  if (isOver && !isInColumn && !TICK.test(text)) {
    const moved = besideCaption(text, over, runs, field);
    return moved ?? { value: valueAt(field.left + space, Math.max(ownBaseline, over.baseline + size)), anchor: over };
  }
  const isUnnamed = !left && !isOver && !isInColumn && field.tooltip;
  const named = TICK.test(text) ? `${text} ${field.tooltip}` : `${field.tooltip?.replace(/:$/, "")}: ${text}`;
  return {
    value: valueAt(field.left + space, (left ?? right)?.baseline ?? ownBaseline, isUnnamed ? named : text),
    anchor: left ?? over,
  };
}

/** Whether the words over a field start where it starts, as its own caption does. */
function hasCaptionAtStart(over: TextRun, runs: TextRun[], field: FormField): boolean {
  const { size } = over.style;
  const line = runs.filter((run) => run.baseline === over.baseline);
  return line.some(
    (run) =>
      Math.abs(run.left - field.left) < size &&
      !line.some((other) => other !== run && other.left < run.left && run.left - other.right < MAX_WORD_GAP * size),
  );
}

/** Captions in a row would be read before all the values under them, so each value moves up to its own. */
function besideCaption(text: string, over: TextRun, runs: TextRun[], field: FormField): PlacedValue | undefined {
  const { size } = over.style;
  const line = runs.filter((run) => Math.abs(run.baseline - over.baseline) < size / 2).sort((a, b) => a.left - b.left);
  const isJoined = (at: number): boolean =>
    (line[at + 1]?.left ?? Infinity) - (line[at]?.right ?? -Infinity) < MAX_WORD_GAP * size;
  let first = line.indexOf(over);
  let last = first;
  while (isJoined(first - 1)) first--;
  while (isJoined(last)) last++;
  const end = line[last] as TextRun;
  if (last - first + 1 === line.length || end.right > field.right) return undefined;
  const value = makeRun(
    end.text.endsWith(":") ? ` ${text}` : `: ${text}`,
    end.right,
    end.right + size * SPACE_WIDTH,
    end.baseline,
    end.style,
  );
  end.spaceAfter = false;
  markUp(value, { shownAt: field });
  return { value, anchor: end };
}

function nearest(runs: TextRun[], distanceOf: (run: TextRun) => number): TextRun | undefined {
  let best: TextRun | undefined;
  for (const run of runs) if (!best || distanceOf(run) < distanceOf(best)) best = run;
  return best;
}
