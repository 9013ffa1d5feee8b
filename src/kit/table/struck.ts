import type { Inline, Span } from "../../model/blocks.js";
import { appendSpan, plainText, STRIKE, spansOf } from "../../model/inline.js";

/** Cells are strings, for speed, so a struck stretch stands between two of this noncharacter, which no text holds. */
const MARK = "\uFDD0";

export const struck = (text: string): string =>
  text.replace(/\S(?:.*\S)?/g, (words) => MARK + words.replaceAll(MARK, "") + MARK);

/** An inline as a cell's string. */
export function toCellText(inline: Inline): string {
  if (typeof inline === "string") return inline;
  const textOf = (span: Span): string => {
    if (typeof span === "string" || span.type === "footnote") return plainText([span]);
    return span.type === "strike" ? struck(plainText(span.text)) : toCellText(span.text);
  };
  return spansOf(inline).map(textOf).join("");
}

export const hasStruck = (text: string): boolean => text.includes(MARK);

export function fromCellText(text: string): Inline {
  if (!hasStruck(text)) return text;
  const spans: Span[] = [];
  text.split(MARK).forEach((piece, at) => {
    if (piece !== "") appendSpan(spans, piece, at % 2 === 1 ? STRIKE : 0);
  });
  return spans;
}

/** A cell's string for metadata, which has no spans. */
export const withTildes = (text: string): string => text.replaceAll(MARK + MARK, "").replaceAll(MARK, "~~");

export const withoutStruckMarks = (text: string): string => text.replaceAll(MARK, "");
