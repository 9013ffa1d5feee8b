/** Drops NUL and replaces lone surrogates: databases and embedding services refuse both. */
export function cleanText(text: string): string {
  return (text.includes("\0") ? text.replaceAll("\0", "") : text).toWellFormed();
}

export function normalizeLineEnds(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/** How many line ends (LF, CRLF or CR) the text holds. */
export function countLineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at !== -1; at = text.indexOf("\n", at + 1)) count++;
  for (let at = text.indexOf("\r"); at !== -1; at = text.indexOf("\r", at + 1)) if (text[at + 1] !== "\n") count++;
  return count;
}

export function plural(count: number, noun: string): string {
  return `${count < 1000 ? count : count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

export const collapse = (text: string): string => text.replace(/\s+/g, " ").trim();

/** Control characters, and those that turn the direction of the text around them. */
const STEERING = /[\p{Cc}\u2028\u2029\u202A-\u202E\u2066-\u2069]/gu;

/** A name as it may be shown: on one line, of the same length, and with nothing that steers a terminal. */
export const printableName = (name: string): string => name.replace(STEERING, "\uFFFD");

/** File names and contents end up in messages, and must not steer the terminal. Lines and tabs stay. */
export function printable(text: string): string {
  return text.replace(STEERING, (character) => (character === "\n" || character === "\t" ? character : "\uFFFD"));
}
