import { countLineEnds } from "../../core/text.js";

export interface Dialect {
  /** A table of one column has none. */
  delimiter: string | undefined;
  quote: boolean;
}

export interface CsvRecord {
  text: string;
  line: number;
  lastLine: number;
  /** Whether any of its cells starts with a quote. */
  isQuoted: boolean;
}

export interface CsvFault {
  kind: "unclosed quote" | "too long";
  line: number;
  inQuotes: boolean;
}

/**
 * Cuts text into records with their true line numbers. csv-parse cannot be left to do this: when it is
 * lenient enough for inch marks, an unclosed quote swallows every row up to the next quote in silence.
 * The tests hold the two to the same cells on every well-formed file.
 */
export class RecordCutter {
  /** Why cutting stopped, if it has. */
  fault: CsvFault | undefined;
  #pending = "";
  #line = 1;
  /** An unfinished record is scanned again only when it has doubled, which keeps a long one linear. */
  #retryAt = 0;
  #text = "";
  #quotes = new Finder("", '"');
  #lineFeeds = this.#quotes;
  #returns = this.#quotes;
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
    this.#quotes = new Finder(text, '"');
    this.#lineFeeds = new Finder(text, "\n");
    this.#returns = new Finder(text, "\r");

    const records: CsvRecord[] = [];
    let start = 0;
    while (start < text.length) {
      const record = this.#recordAt(start, ended);
      if (!this.fault && (record?.text.length ?? text.length - start - 1) > this.maxLength) {
        this.fault = { kind: "too long", line: this.#line, inQuotes: this.#openQuote !== -1 };
      }
      if (!record || this.fault) break;
      records.push(record);
      if (record.isQuoted) record.lastLine += countLineEnds(record.text);
      this.#line = record.lastLine + 1;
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
    let isQuoted = false;
    let at = start;
    let lineEnd = this.#lineEnd(at);
    this.#openQuote = -1;
    for (
      let quote = this.dialect.quote ? this.#quotes.next(at) : lineEnd;
      quote < lineEnd;
      quote = this.#quotes.next(at)
    ) {
      at = quote + 1;
      if (!this.#startsCell(quote, start)) continue;
      this.#openQuote = quote;
      const close = closingQuote(text, quote);
      if (close === -1) return ended ? this.#unclosed(start) : undefined;

      const spansLines = close > lineEnd;
      at = close + 1;
      lineEnd = this.#lineEnd(at);
      if (lineEnd === text.length && !ended) return undefined;
      // What looks like the closing quote opens a cell of a later row.
      if (spansLines && !this.#endsCell(at, lineEnd)) return this.#unclosed(start);
      isQuoted = true;
      this.#openQuote = -1;
    }
    // A CR at the very end may be the first half of a CRLF.
    const unfinished = lineEnd === text.length || (lineEnd === text.length - 1 && text[lineEnd] === "\r");
    return unfinished && !ended
      ? undefined
      : { text: text.slice(start, lineEnd), line: this.#line, lastLine: this.#line, isQuoted };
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
    return Math.min(this.#lineFeeds.next(from), this.#returns.next(from));
  }
}

/** Finds a character from places that only move forward, so that nothing is searched twice. */
class Finder {
  #found = -1;

  constructor(
    private readonly text: string,
    private readonly character: string,
  ) {}

  /** The text's length stands for "not found". */
  next(from: number): number {
    if (this.#found < from) {
      const found = this.text.indexOf(this.character, from);
      this.#found = found === -1 ? this.text.length : found;
    }
    return this.#found;
  }
}

/** Where the quote at `open` closes, past any doubled ones; -1 if it does not. */
export function closingQuote(text: string, open: number): number {
  let close = text.indexOf('"', open + 1);
  while (close !== -1 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
  return close;
}

export const isPadding = (character: string | undefined): boolean => character === " " || character === "\t";

/** Fewer lines than this can look like rows by chance, as an address does. */
const MIN_SWALLOWED_LINES = 3;

/** Whether a record is more likely several rows, between a quote that was left open and an inch mark. */
export function looksSwallowed({ text, isQuoted }: CsvRecord, { delimiter }: Dialect): boolean {
  if (!isQuoted || delimiter === undefined || countLineEnds(text) < MIN_SWALLOWED_LINES - 1) return false;
  const lines = text.split(/[\r\n]+/);
  const widths = new Set(lines.map((line) => line.split(delimiter).length));
  return widths.size === 1 && !widths.has(1) && /^[^"]*\d"/.test(lines.at(-1) ?? "");
}
