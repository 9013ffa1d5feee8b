export interface Dialect {
  /** A table of one column has none. */
  delimiter: string | undefined;
  /** The character that quotes a cell, if any does. */
  quote: string | undefined;
  /** Whether a backslash makes text of the quote or delimiter after it. */
  hasBackslashes?: boolean;
  /** Whether the delimiter is spaces, and any more of them belong to it. */
  isAligned?: boolean;
}

export const isPadding = (character: string | undefined): boolean => character === " " || character === "\t";

/** Whether an odd number of backslashes stands before this place. */
export function isEscaped(text: string, place: number): boolean {
  let at = place;
  while (text[at - 1] === "\\") at--;
  return (place - at) % 2 === 1;
}

/** Where the quote at `open` closes, past any doubled or escaped ones; -1 if it does not. */
export function closingQuote(text: string, open: number, { hasBackslashes }: Dialect): number {
  const quote = text[open] as string;
  let close = text.indexOf(quote, open + 1);
  while (close !== -1) {
    if (hasBackslashes && isEscaped(text, close)) close = text.indexOf(quote, close + 1);
    else if (text[close + 1] === quote) close = text.indexOf(quote, close + 2);
    else break;
  }
  return close;
}
