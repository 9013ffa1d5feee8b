import { limitExceeded } from "../../core/limits.js";
import type { OfficeFile } from "../../kit/office/file.js";

export type RtfToken = "open" | "close" | "control" | "text" | "end";

const [BACKSLASH, OPEN, CLOSE, QUOTE, SPACE, MINUS, CR, LF] = [92, 123, 125, 39, 32, 45, 13, 10];

const isLetter = (code: number): boolean => (code | 32) >= 97 && (code | 32) <= 122;
const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isEscapable = (code: number): boolean => code === BACKSLASH || code === OPEN || code === CLOSE;

/** Cuts RTF into tokens. The latest one's parts are its fields, since an object for each would cost most of the time. */
export class RtfScanner {
  /** A control's name, such as `par` or `~`. */
  word = "";
  parameter: number | undefined;
  /** A text's bytes, one in each character, with the escapes resolved. */
  bytes = "";
  /** Whether the file ended within a group. */
  isCut = false;
  readonly #rtf: string;
  #at = 0;
  #depth = 0;

  constructor(
    content: Buffer,
    private readonly file: OfficeFile,
  ) {
    this.#rtf = content.toString("latin1");
  }

  next(): RtfToken {
    const rtf = this.#rtf;
    let code = rtf.charCodeAt(this.#at);
    while (code === CR || code === LF || code === 0) code = rtf.charCodeAt(++this.#at);
    if (this.#at >= rtf.length) {
      this.isCut ||= this.#depth > 0;
      return "end";
    }
    if (code === OPEN || code === CLOSE) {
      const { limits } = this.file.context;
      this.#at++;
      this.#depth += code === OPEN ? 1 : -1;
      if (this.#depth > limits.maxDepth)
        throw limitExceeded(this.file.source, "the nesting of its groups", "maxDepth", limits);
      return code === OPEN ? "open" : "close";
    }
    const second = rtf.charCodeAt(this.#at + 1);
    if (code === BACKSLASH && second !== QUOTE && !isEscapable(second)) return this.#control();
    this.#text();
    return "text";
  }

  /** Whether the group that has just closed is followed by more of the document, as when it has a brace too many. */
  get goesOn(): boolean {
    return /\\(?:par|row)\b/.test(this.#rtf.slice(this.#at));
  }

  /** `pattern` is sticky. */
  isBefore(pattern: RegExp): boolean {
    pattern.lastIndex = this.#at;
    return pattern.test(this.#rtf);
  }

  /** Passes over the rest of the group, with its closing brace. */
  skipGroup(): void {
    const rtf = this.#rtf;
    const outside = this.#depth - 1;
    while (this.#depth > outside && this.#at < rtf.length) {
      const code = rtf.charCodeAt(this.#at);
      if (code === BACKSLASH && rtf.startsWith("bin", this.#at + 1)) this.#control();
      else this.#at += code === BACKSLASH ? 2 : 1;
      if (code === OPEN) this.#depth++;
      else if (code === CLOSE) this.#depth--;
    }
  }

  /** Passes over the characters that stand in for a `\u` in programs without Unicode. */
  skipFallback(count: number): void {
    const rtf = this.#rtf;
    for (let left = count; left > 0 && this.#at < rtf.length; ) {
      const code = rtf.charCodeAt(this.#at);
      const second = rtf.charCodeAt(this.#at + 1);
      // Some programs write no stand-in, and a control after it is then their own.
      if (code === OPEN || code === CLOSE || (code === BACKSLASH && isLetter(second))) return;
      this.#at += code !== BACKSLASH ? 1 : second === QUOTE ? 4 : 2;
      if (code !== CR && code !== LF) left--;
    }
  }

  #control(): RtfToken {
    const rtf = this.#rtf;
    const start = this.#at + 1;
    let at = start;
    while (isLetter(rtf.charCodeAt(at))) at++;
    this.parameter = undefined;
    if (at === start) {
      const code = rtf.charCodeAt(at);
      this.word = code === CR || code === LF ? "par" : rtf.charAt(at);
      this.#at = at + 1;
      return "control";
    }
    this.word = rtf.slice(start, at);
    const sign = rtf.charCodeAt(at) === MINUS && isDigit(rtf.charCodeAt(at + 1)) ? -1 : 1;
    if (sign < 0) at++;
    if (isDigit(rtf.charCodeAt(at))) {
      let value = 0;
      for (; isDigit(rtf.charCodeAt(at)); at++) value = Math.min(value * 10 + rtf.charCodeAt(at) - 48, 2 ** 32);
      this.parameter = sign * value;
    }
    if (rtf.charCodeAt(at) === SPACE) at++;
    this.#at = this.word === "bin" ? at + Math.max(this.parameter ?? 0, 0) : at;
    return "control";
  }

  #text(): void {
    const rtf = this.#rtf;
    let bytes = "";
    let at = this.#at;
    let from = at;
    while (at < rtf.length) {
      const code = rtf.charCodeAt(at);
      if (code === OPEN || code === CLOSE) break;
      if (code !== BACKSLASH && code !== CR && code !== LF && code !== 0) {
        at++;
        continue;
      }
      const second = rtf.charCodeAt(at + 1);
      if (code === BACKSLASH && second !== QUOTE && !isEscapable(second)) break;
      bytes += rtf.slice(from, at);
      if (code !== BACKSLASH) at++;
      else if (second !== QUOTE) {
        bytes += rtf.charAt(at + 1);
        at += 2;
      } else {
        const hex = rtf.slice(at + 2, at + 4);
        const isByte = /^[\da-f]{2}$/i.test(hex);
        if (isByte) bytes += String.fromCharCode(Number.parseInt(hex, 16));
        at += isByte ? 4 : 2;
      }
      from = at;
    }
    this.bytes = bytes + rtf.slice(from, at);
    this.#at = at;
  }
}
