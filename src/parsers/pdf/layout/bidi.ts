import { RIGHT_TO_LEFT } from "../../../core/scripts.js";

type Kind = "right" | "left" | "number" | "neutral";

interface BidiToken {
  text: string;
  kind: Kind;
}

const TOKENS = /[\p{L}\p{M}]+|\p{N}+(?:[.,:/\u066b\u066c-]\p{N}+)*%?|./gsu;
const OPENING = "([{«";
const CLOSING = ")]}»";

/**
 * Puts a line that has right-to-left text into logical order.
 * `pieces` are as they show from the left, and a right-to-left piece is in logical order already.
 */
export function reorder(pieces: readonly string[], isRightToLeftPage: boolean): string {
  const tokens = tokenize(pieces);
  const letters = (kind: Kind): number =>
    tokens.reduce((sum, token) => sum + (token.kind === kind ? token.text.length : 0), 0);
  if (isRightToLeftPage || letters("right") > letters("left")) {
    return turnBrackets(write(reverseStretches(tokens.reverse(), "left", "right")));
  }
  return turnBrackets(write(reverseStretches(tokens, "right", "left")));
}

const write = (tokens: BidiToken[]): string => tokens.map((token) => token.text).join("");

function tokenize(pieces: readonly string[]): BidiToken[] {
  const tokens: BidiToken[] = [];
  let others = "";
  const flush = (): void => {
    for (const text of others.match(TOKENS) ?? []) {
      tokens.push({ text, kind: /^\p{L}/u.test(text) ? "left" : /^\p{N}/u.test(text) ? "number" : "neutral" });
    }
    others = "";
  };
  for (const text of pieces) {
    if (RIGHT_TO_LEFT.test(text)) {
      flush();
      tokens.push({ text, kind: "right" });
    } else others += text;
  }
  flush();
  return tokens;
}

/** Reverses each stretch that runs against the line, with the numbers and signs inside it. */
function reverseStretches(tokens: BidiToken[], inner: Kind, outer: Kind): BidiToken[] {
  const result: BidiToken[] = [];
  for (let start = 0; start < tokens.length; ) {
    let end = start + 1;
    if (tokens[start]?.kind === inner || (inner === "left" && leadsToLatin(tokens, start))) {
      for (let at = end; at < tokens.length && tokens[at]?.kind !== outer; at++) {
        if (tokens[at]?.kind === inner) end = at + 1;
      }
    }
    for (let at = end - 1; at >= start; at--) result.push(tokens[at] as BidiToken);
    start = end;
  }
  return result;
}

/** The number of "Windows 11" or "B-52" belongs to the Latin word. */
function leadsToLatin(tokens: BidiToken[], at: number): boolean {
  const next = tokens[at + 1]?.kind === "neutral" ? tokens[at + 2] : tokens[at + 1];
  return tokens[at]?.kind === "number" && next?.kind === "left";
}

/** Writers differ on whether a mirrored bracket is stored as it looks or as it means, so its place decides. */
function turnBrackets(text: string): string {
  const depths = [...OPENING].map(() => 0);
  return text.replace(/[()[\]{}«»]/g, (bracket, at: number) => {
    const kind = Math.max(OPENING.indexOf(bracket), CLOSING.indexOf(bracket));
    const [followsWord, leadsWord] = [/\S/.test(text.charAt(at - 1)), /[\p{L}\p{N}]/u.test(text.charAt(at + 1))];
    // Between two words, or two spaces, it closes what is open.
    const opens = followsWord === leadsWord ? depths[kind] === 0 : leadsWord;
    depths[kind] = Math.max(0, (depths[kind] as number) + (opens ? 1 : -1));
    return (opens ? OPENING : CLOSING).charAt(kind);
  });
}
