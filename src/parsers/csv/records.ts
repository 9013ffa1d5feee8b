import { countLineEnds } from "../../core/text.js";
import { type CsvRecord, cellsOfRecord } from "./cells.js";
import { closingQuote, type Dialect, isEscaped, isPadding } from "./dialect.js";
import { looksSwallowed, mend } from "./open-quotes.js";

/**
 * Cuts text into records with their true line numbers. csv-parse cannot be left to do this: when it is
 * lenient enough for inch marks, an unclosed quote swallows every row up to the next quote in silence.
 * The tests hold the two to the same cells on every well-formed file.
 */
export class RecordCutter {
  /** The record at which cutting stopped, if it has. */
  tooLong: { line: number; inQuotes: boolean } | undefined;
  /** The last record that was not blank, which shows how many cells a row has. */
  #last: CsvRecord | undefined;
  #pending = "";
  #line = 1;
  /** An unfinished record is scanned again only when it has doubled, which keeps a long one linear. */
  #retryAt = 0;
  #text = "";
  #quotes = new Finder("", '"');
  #lineFeeds = this.#quotes;
  #returns = this.#quotes;
  #delimiters = this.#quotes;
  #openQuote = -1;

  constructor(
    private readonly dialect: Dialect,
    private readonly maxLength: number,
  ) {}

  /** The records that this piece completes. No piece means that the text has ended. */
  cut(piece: string | undefined, most = Infinity): CsvRecord[] {
    const ended = piece === undefined;
    this.#pending += piece ?? "";
    if (!ended && this.#pending.length < this.#retryAt) return [];
    const text = this.#pending;
    this.#text = text;
    this.#quotes = new Finder(text, this.dialect.quote ?? '"');
    this.#lineFeeds = new Finder(text, "\n");
    this.#returns = new Finder(text, "\r");
    const { delimiter, hasBackslashes, isAligned } = this.dialect;
    const mayBePlain = delimiter?.length === 1 && !hasBackslashes && !isAligned;
    if (mayBePlain) this.#delimiters = new Finder(text, delimiter);

    const records: CsvRecord[] = [];
    let start = 0;
    while (start < text.length && records.length < most) {
      this.#openQuote = -1;
      let record = (mayBePlain && this.#plainRecordAt(start)) || this.#recordAt(start, ended);
      if ((record?.text.length ?? text.length - start - (ended ? 0 : 1)) > this.maxLength) {
        record = this.#openQuote === -1 ? undefined : this.#mended(start, false);
        if (!record) this.tooLong = { line: this.#line, inQuotes: this.#openQuote !== -1 };
      }
      if (!record) break;
      records.push(record);
      if (record.text !== "") this.#last = record;
      if (this.#openQuote !== -1) record.lastLine += countLineEnds(record.text);
      this.#line = record.lastLine + 1;
      start += record.text.length;
      start += text[start] === "\r" && text[start + 1] === "\n" ? 2 : 1;
    }
    this.#pending = text.slice(start);
    this.#retryAt = Math.min(this.#pending.length * 2, this.maxLength + 2);
    return records;
  }

  /** Nearly every record is one line whose only quotes are around whole cells, and can be cut and split in one go. */
  #plainRecordAt(start: number): CsvRecord | undefined {
    const text = this.#text;
    const lineEnd = this.#lineEnd(start);
    if (lineEnd >= text.length - 1) return undefined;
    const { quote: mark, delimiter } = this.dialect;
    let quote = mark ? this.#quotes.next(start) : lineEnd;
    const isQuoted = quote < lineEnd;
    // An array that grows takes room for 17 cells.
    const cells = new Array<string>(Math.min(this.#last?.cells?.length ?? 0, lineEnd - start + 1));
    let count = 0;
    for (let from = start, end = 0; from <= lineEnd; from = end + 1) {
      if (from === quote && from < lineEnd) {
        end = this.#quotes.next(from + 1) + 1;
        if (end > lineEnd || (end < lineEnd && text[end] !== delimiter)) return this.#notPlain();
        cells[count++] = trimmed(text, from + 1, end - 1);
        quote = this.#quotes.next(end);
      } else {
        end = Math.min(this.#delimiters.next(from), lineEnd);
        if (quote < end) return this.#notPlain();
        cells[count++] = trimmed(text, from, end);
      }
    }
    if (count < cells.length) cells.length = count;
    return { text: text.slice(start, lineEnd), line: this.#line, lastLine: this.#line, isQuoted, cells };
  }

  /** The search for quotes has gone past some that are now needed again. */
  #notPlain(): undefined {
    this.#quotes.rewind();
  }

  /** Nothing, if the record is not complete yet. */
  #recordAt(start: number, ended: boolean): CsvRecord | undefined {
    const text = this.#text;
    let isQuoted = false;
    let at = start;
    let lineEnd = this.#lineEnd(at);
    for (
      let quote = this.dialect.quote ? this.#quotes.next(at) : lineEnd;
      quote < lineEnd;
      quote = this.#quotes.next(at)
    ) {
      at = quote + 1;
      if (!this.#startsCell(quote, start)) continue;
      const close = closingQuote(text, quote, this.dialect);
      const spansLines = close === -1 || close > lineEnd;
      if (spansLines) this.#openQuote = quote;
      if (close === -1) return ended ? this.#mended(start, true) : undefined;

      at = close + 1;
      lineEnd = this.#lineEnd(at);
      if (lineEnd === text.length && !ended) return undefined;
      // What looks like the closing quote opens a cell of a later row.
      if (spansLines && !this.#endsCell(at, lineEnd)) return this.#mended(start, ended);
      isQuoted = true;
    }
    // A CR at the very end may be the first half of a CRLF.
    const unfinished = lineEnd === text.length || (lineEnd === text.length - 1 && text[lineEnd] === "\r");
    if (unfinished && !ended) return undefined;
    const record = {
      text: text.slice(start, lineEnd),
      line: this.#line,
      lastLine: this.#line,
      isQuoted,
      cells: undefined,
    };
    const isSwallowed = this.#openQuote !== -1 && looksSwallowed(record.text, this.#width() ?? 0, this.dialect);
    return isSwallowed ? this.#mended(start, ended) : record;
  }

  #width(): number | undefined {
    return this.#last && cellsOfRecord(this.#last, this.dialect).length;
  }

  /** The record at `start`, with the quote that it leaves open read as text. */
  #mended(start: number, ended: boolean): CsvRecord | undefined {
    const text = this.#text.slice(start, start + this.maxLength);
    const open = this.#openQuote - start;
    const isWhole = ended && start + text.length === this.#text.length;
    const found = open < text.length ? mend(text, open, this.#width(), this.dialect, isWhole) : undefined;
    if (!found) return undefined;
    // The search has been further on than the records that now come.
    for (const finder of [this.#quotes, this.#lineFeeds, this.#returns, this.#delimiters]) finder.rewind();
    const line = this.#line;
    const mendedAt = line + countLineEnds(text.slice(0, open));
    return { text: text.slice(0, found.length), line, lastLine: line, isQuoted: true, cells: found.cells, mendedAt };
  }

  #startsCell(quote: number, recordStart: number): boolean {
    const { delimiter, hasBackslashes } = this.dialect;
    for (let at = quote; at > recordStart; at--) {
      if (delimiter && this.#text.endsWith(delimiter, at))
        return !hasBackslashes || !isEscaped(this.#text, at - delimiter.length);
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

const isVisibleAscii = (code: number): boolean => code > 0x20 && code < 0x7f;

function trimmed(text: string, start: number, end: number): string {
  if (start === end) return "";
  const cell = text.slice(start, end);
  return isVisibleAscii(text.charCodeAt(start)) && isVisibleAscii(text.charCodeAt(end - 1)) ? cell : cell.trim();
}

/** Finds a character from places that only move forward, so that nothing is searched twice. */
class Finder {
  #found = -1;
  readonly #isAbsent: boolean;

  constructor(
    private readonly text: string,
    private readonly character: string,
  ) {
    this.#isAbsent = this.next(0) === text.length;
  }

  /** Lets the next search start further back. */
  rewind(): void {
    if (!this.#isAbsent) this.#found = -1;
  }

  /** The text's length stands for "not found". */
  next(from: number): number {
    if (this.#found < from) {
      const found = this.text.indexOf(this.character, from);
      this.#found = found === -1 ? this.text.length : found;
    }
    return this.#found;
  }
}
