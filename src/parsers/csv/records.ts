import { countLineEnds } from "../../core/text.js";

export interface Dialect {
  /** A table of one column has none. */
  delimiter: string | undefined;
  quote: boolean;
}

export interface CsvRecord {
  text: string;
  line: number;
  /** "stray" is a quoted cell with more text after its closing quote, as in `"Hi," she said`. */
  quoting: "none" | "regular" | "stray";
}

export interface Fault {
  kind: "unclosed quote" | "too long";
  line: number;
  inQuotes: boolean;
}

const QUOTE = 0x22;

/**
 * Cuts text into records with their true line numbers. csv-parse cannot be left to do this: when it is
 * lenient enough for inch marks, an unclosed quote swallows every row up to the next quote in silence.
 */
export class RecordCutter {
  /** Why cutting stopped, if it has. */
  fault: Fault | undefined;
  #pending = "";
  #line = 1;
  /** An unfinished record is scanned again only when it has doubled, which keeps a long one linear. */
  #retryAt = 0;
  #text = "";
  /** The next of each character at or after the last place asked for, so that nothing is searched twice. */
  #next = { '"': -1, "\n": -1, "\r": -1 };
  #openQuote = -1;

  constructor(
    private readonly dialect: Dialect,
    private readonly maxLength: number,
  ) {}

  /** The records that this piece completes. No piece means that the text has ended. */
  cut(piece: string | undefined): CsvRecord[] {
    const ended = piece === undefined;
    this.#pending += piece ?? "";
    if (!ended && this.#pending.length < this.#retryAt) return [];
    const text = this.#pending;
    this.#text = text;
    this.#next = { '"': this.dialect.quote ? -1 : text.length, "\n": -1, "\r": -1 };

    const records: CsvRecord[] = [];
    let start = 0;
    while (start < text.length) {
      const record = this.#recordAt(start, ended);
      if (!this.fault && (record?.text.length ?? text.length - start - 1) > this.maxLength) {
        this.fault = { kind: "too long", line: this.#line, inQuotes: this.#openQuote !== -1 };
      }
      if (!record || this.fault) break;
      records.push(record);
      this.#line += record.quoting === "none" ? 1 : countLineEnds(record.text) + 1;
      start += record.text.length;
      start += text.startsWith("\r\n", start) ? 2 : 1;
    }
    this.#pending = text.slice(start);
    this.#retryAt = Math.min(this.#pending.length * 2, this.maxLength + 2);
    return records;
  }

  /** Nothing, if the record is not complete yet or is at fault. */
  #recordAt(start: number, ended: boolean): CsvRecord | undefined {
    const text = this.#text;
    let quoting: CsvRecord["quoting"] = "none";
    let at = start;
    let lineEnd = this.#lineEnd(at);
    this.#openQuote = -1;
    for (let quote = this.#find('"', at); quote < lineEnd; quote = this.#find('"', at)) {
      at = quote + 1;
      if (!this.#startsCell(quote, start)) continue;
      this.#openQuote = quote;
      let close = this.#find('"', at);
      while (close < text.length && text.charCodeAt(close + 1) === QUOTE) close = this.#find('"', close + 2);
      if (close === text.length) return ended ? this.#unclosed(start) : undefined;

      const spansLines = close > lineEnd;
      at = close + 1;
      lineEnd = this.#lineEnd(at);
      if (lineEnd === text.length && !ended) return undefined;
      if (this.#endsCell(at, lineEnd)) quoting = quoting === "none" ? "regular" : quoting;
      // What looks like the closing quote opens a cell of a later row.
      else if (spansLines) return this.#unclosed(start);
      else quoting = "stray";
      this.#openQuote = -1;
    }
    // A CR at the very end may be the first half of a CRLF.
    const unfinished = lineEnd === text.length || (lineEnd === text.length - 1 && text[lineEnd] === "\r");
    return unfinished && !ended ? undefined : { text: text.slice(start, lineEnd), line: this.#line, quoting };
  }

  #unclosed(start: number): undefined {
    const line = this.#line + countLineEnds(this.#text.slice(start, this.#openQuote));
    this.fault = { kind: "unclosed quote", line, inQuotes: true };
  }

  #startsCell(quote: number, recordStart: number): boolean {
    const { delimiter } = this.dialect;
    for (let at = quote; at > recordStart; at--) {
      if (delimiter && this.#text.endsWith(delimiter, at)) return true;
      if (!isPadding(this.#text[at - 1])) return false;
    }
    return true;
  }

  #endsCell(from: number, lineEnd: number): boolean {
    const { delimiter } = this.dialect;
    for (let at = from; at < lineEnd; at++) {
      if (delimiter && this.#text.startsWith(delimiter, at)) return true;
      if (!isPadding(this.#text[at])) return false;
    }
    return true;
  }

  #lineEnd(from: number): number {
    return Math.min(this.#find("\n", from), this.#find("\r", from));
  }

  /** The text's length stands for "not found". */
  #find(character: '"' | "\n" | "\r", from: number): number {
    if (this.#next[character] < from) {
      const found = this.#text.indexOf(character, from);
      this.#next[character] = found === -1 ? this.#text.length : found;
    }
    return this.#next[character];
  }
}

const isPadding = (character: string | undefined): boolean => character === " " || character === "\t";
