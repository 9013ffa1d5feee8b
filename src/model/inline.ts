import type { Inline, Span } from "./blocks.js";

/** A set of styles, as a sum of these. */
export type Styling = number;
export const STRIKE = 1;
export const STRONG = 2;
export const EMPHASIS = 4;

/** From the outermost to the innermost. */
export const STYLES = [
  ["strike", STRIKE],
  ["strong", STRONG],
  ["emphasis", EMPHASIS],
] as const;

export type StyledSpan = Extract<Span, { type: "strike" | "strong" | "emphasis" }>;

export const isStyled = (span: Span): span is StyledSpan =>
  typeof span !== "string" && (span.type === "strong" || span.type === "emphasis" || span.type === "strike");

/** Switches a style on or off. `undefined` leaves it as it is inherited. */
export const withStyle = (styling: Styling, style: Styling, isOn: boolean | undefined): Styling =>
  isOn === undefined ? styling : isOn ? styling | style : styling & ~style;

/** `[inline].flat()` does the same, many times slower. */
export const spansOf = (inline: Inline): Span[] => (typeof inline === "string" ? [inline] : inline);

/** An inline's words, struck ones too, without any markup. */
export function plainText(inline: Inline): string {
  if (typeof inline === "string") return inline;
  let text = "";
  for (const span of inline) {
    if (typeof span === "string") text += span;
    else text += span.type === "footnote" ? `[${span.label}]` : plainText(span.text);
  }
  return text;
}

export const hasText = (inline: Inline): boolean => /\S/.test(plainText(inline));

/** An inline's words without those that are struck out. */
export function standingText(inline: Inline): string {
  if (!hasStyle(inline, STRIKE)) return plainText(inline);
  let text = "";
  let followsStruck = false;
  for (const span of spansOf(inline)) {
    if (typeof span !== "string" && span.type === "strike") {
      followsStruck = true;
      continue;
    }
    const words = typeof span === "string" || span.type === "footnote" ? plainText([span]) : standingText(span.text);
    // The spaces on both sides of a struck word are one.
    text += followsStruck && text.endsWith(" ") ? words.replace(/^ /, "") : words;
    followsStruck = words === "";
  }
  return text;
}

export function hasStyle(inline: Inline, styles: Styling): boolean {
  if (typeof inline === "string") return false;
  for (const span of inline) {
    if (typeof span === "string") continue;
    if (isStyled(span) && styles & stylingOf(span)) return true;
    if (span.type !== "footnote" && hasStyle(span.text, styles)) return true;
  }
  return false;
}

export const stylingOf = ({ type }: StyledSpan): Styling =>
  type === "strong" ? STRONG : type === "strike" ? STRIKE : EMPHASIS;

/** Adds a span in these styles, as a part of its neighbour where that has the same. */
export function appendSpan(spans: Span[], span: Span, styling: Styling = 0): void {
  let into = spans;
  if (styling !== 0) {
    for (const [type, style] of STYLES) {
      if (!(styling & style)) continue;
      const last = into.at(-1);
      const isOpen = typeof last === "object" && last.type === type && typeof last.text !== "string";
      const text: Span[] = isOpen ? (last.text as Span[]) : [];
      if (!isOpen) into.push({ type, text });
      into = text;
    }
  }
  const last = into.at(-1);
  if (typeof last === "string" && typeof span === "string") into[into.length - 1] = last + span;
  else into.push(span);
}

/** A list of one string is that string. */
export function simplest(spans: Span[]): Inline {
  const [first = ""] = spans;
  return spans.length <= 1 && typeof first === "string" ? first : spans;
}

/** The inline as it would be if nothing in it were bold or in italics. */
export function withoutEmphasis(inline: Inline): Inline {
  if (!hasStyle(inline, STRONG | EMPHASIS)) return inline;
  const spans: Span[] = [];
  const add = (span: Span): void => {
    if (typeof span === "string") appendSpan(spans, span);
    else if (span.type === "link" || span.type === "strike") spans.push({ ...span, text: withoutEmphasis(span.text) });
    else if (isStyled(span)) spansOf(span.text).forEach(add);
    else spans.push(span);
  };
  spansOf(inline).forEach(add);
  return simplest(spans);
}
