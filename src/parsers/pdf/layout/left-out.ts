import type { Omission } from "../../../core/context.js";
import { type Box, type Matrix, mapBox } from "../matrix.js";
import type { HiddenReason, HiddenRun } from "../page.js";
import { boundsOf } from "./geometry.js";

export type OmissionReason =
  HiddenReason | "running line" | "page number" | "line number" | "watermark" | "off the page";

/** Text that is on a page and not in its document. */
export interface LeftOutText extends Omission {
  why: OmissionReason;
}

/** Hidden words that follow one another on a line are one text. */
export function hiddenTexts(hidden: readonly HiddenRun[], toShown: Matrix): LeftOutText[] {
  const texts: LeftOutText[] = [];
  hidden.forEach(({ run, box, why }, at) => {
    const before = hidden[at - 1];
    const last = texts.at(-1);
    if (last && before?.why === why && before.run.baseline === run.baseline) {
      last.text += (before.run.spaceAfter ? " " : "") + run.text;
      last.box = boundsOf([last.box, box]);
    } else texts.push({ text: run.text, why, box });
  });
  return texts.flatMap(({ text, why, box }) => leftOutLines([{ text, ...box }], why, toShown));
}

export const leftOutLines = (
  lines: readonly (Box & { text: string })[],
  why: OmissionReason,
  toShown: Matrix,
): LeftOutText[] =>
  lines.map(({ text, left, top, right, bottom }) => ({ text, why, box: mapBox(toShown, left, top, right, bottom) }));
