import type { Extent } from "../../core/extents.js";

export interface SqlToken extends Extent {
  kind: "comment" | "quoted" | "word" | "mark";
}

/** A file with this many kinds of unclosed quotes is not SQL, and each costs a search to its end. */
const MAX_ABSENT = 32;
const WORD = /[\p{L}_@][\p{L}\p{N}_@#]*/uy;
const NON_BLANK = /\S/g;
const LINE_END = /[\r\n]/g;
const DOLLAR_TAG = /\$(?:[A-Za-z_]\w{0,63})?\$/y;
const BRACKETED = /\[[A-Za-z_][^\]\r\n[]{0,127}\]/y;
/** A string that holds this, and does not close as strings do, lacks its quote. */
const NEXT_STATEMENT = /;[ \t]*[\r\n]\s{0,8}(?:CREATE|INSERT|SELECT|UPDATE|DELETE|ALTER|DROP)\b/i;

export function lineEnd(text: string, from: number): number {
  LINE_END.lastIndex = from;
  return LINE_END.exec(text)?.index ?? text.length;
}

function matchEnd(pattern: RegExp, text: string, at: number): number | undefined {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}

/** Cuts SQL of any dialect into tokens, so that what is quoted or commented ends no statement. */
export class SqlTokens {
  /** What ends a statement. MySQL's DELIMITER changes it. */
  delimiter = ";";
  /** In MySQL a backslash escapes in every string, and # starts a comment. */
  readonly #isMySql: boolean;
  /** Closing marks that the rest of the text lacks, so that they are looked for only once. */
  readonly #absent = new Set<string>();

  constructor(private readonly text: string) {
    this.#isMySql = /\b(?:TABLE|INTO|EXISTS) `|\bENGINE ?=|^DELIMITER |^\/\*!/im.test(text);
  }

  next(from: number): SqlToken | undefined {
    const { text } = this;
    NON_BLANK.lastIndex = from;
    const start = NON_BLANK.exec(text)?.index;
    if (start === undefined) return undefined;
    const [first, second] = [text.charAt(start), text.charAt(start + 1)];
    if (text.startsWith(this.delimiter, start)) return { kind: "mark", start, end: start + this.delimiter.length };
    const isHashComment =
      first === "#" && (this.#isMySql || (second === " " && !/[^\n\r]/.test(text.charAt(start - 1))));
    if (first + second === "--" || isHashComment) return { kind: "comment", start, end: lineEnd(text, start) };
    if (first + second === "/*") {
      // MySQL runs what stands in /*! */.
      const kind = text[start + 2] === "!" ? "quoted" : "comment";
      return { kind, start, end: this.#after("*/", start + 2) ?? lineEnd(text, start) };
    }
    const quotedEnd = this.#quotedEnd(start, first);
    if (quotedEnd) return { kind: "quoted", start, end: quotedEnd };
    const wordEnd = matchEnd(WORD, text, start);
    return wordEnd ? { kind: "word", start, end: wordEnd } : { kind: "mark", start, end: start + 1 };
  }

  #quotedEnd(start: number, first: string): number | undefined {
    const { text } = this;
    if (first === "[") return matchEnd(BRACKETED, text, start);
    if (first === "$") {
      const tagEnd = /\w/.test(text.charAt(start - 1)) ? undefined : matchEnd(DOLLAR_TAG, text, start);
      return tagEnd && this.#after(text.slice(start, tagEnd), tagEnd);
    }
    if (first !== "'" && first !== '"' && first !== "`") return undefined;
    const before = text.slice(Math.max(0, start - 2), start);
    if (first === "'" && /\bq$/i.test(before)) {
      const opening = text.charAt(start + 1);
      return this.#after(`${")]}>"["([{<".indexOf(opening)] ?? opening}'`, start + 2);
    }
    const escapes = first !== "`" && (this.#isMySql || /\be$/i.test(before));
    let end = this.#after(first, start + 1);
    while (end !== undefined && this.#isEscaped(end - 1, escapes)) end = this.#after(first, end);
    if (end === undefined) return undefined;
    return /\w/.test(text.charAt(end)) && NEXT_STATEMENT.test(text.slice(start, end)) ? undefined : end;
  }

  /** Where the dialect is not known, 'it\'s' goes on and 'C:\' does not. */
  #isEscaped(quote: number, escapes: boolean): boolean {
    let backslashes = 0;
    while (this.text[quote - 1 - backslashes] === "\\") backslashes++;
    return backslashes % 2 === 1 && (escapes || /\w/.test(this.text.charAt(quote + 1)));
  }

  #after(closing: string, from: number): number | undefined {
    if (this.#absent.has(closing) || this.#absent.size > MAX_ABSENT) return undefined;
    const at = this.text.indexOf(closing, from);
    if (at === -1) this.#absent.add(closing);
    return at === -1 ? undefined : at + closing.length;
  }
}
