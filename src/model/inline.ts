import type { Inline, Span } from "./blocks.js";

/** `[inline].flat()` does the same, many times slower. */
export const spansOf = (inline: Inline): Span[] => (typeof inline === "string" ? [inline] : inline);

/** An inline's words, without any markup. */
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
