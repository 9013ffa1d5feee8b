/** About 6,000 tokens of English, and below 25,000 in any script, which is where some clients cut a tool's answer. */
const PART_LENGTH = 20_000;

/** Where the part of a text that begins at `start` ends: after a paragraph, a line or a word, if one is in its second half. */
export function endOfPart(text: string, start: number): number {
  const limit = start + PART_LENGTH;
  if (limit >= text.length) return text.length;
  const secondHalf = text.slice(limit - PART_LENGTH / 2, limit);
  for (const gap of ["\n\n", "\n", " "]) {
    const at = secondHalf.lastIndexOf(gap);
    if (at !== -1) return limit - secondHalf.length + at + gap.length;
  }
  return /[\uD800-\uDBFF]/.test(text.charAt(limit - 1)) ? limit - 1 : limit;
}
