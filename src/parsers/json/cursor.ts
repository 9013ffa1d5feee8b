import { DocsluiceError } from "../../core/errors.js";
import { type Limits, limitExceeded } from "../../core/limits.js";
import { countLineEnds } from "../../core/text.js";

export const ADVICE = 'Fix it, or set parser: "text".';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
/** Passes over all but brackets and strings with escapes, much faster than a loop. The bound keeps its stack small. */
const PLAIN_RUN = /(?:[^"[\]{}]*"[^"\\]*"){0,64}[^"[\]{}]*/y;
const SCALAR_END = /[\s,\]}[{"]/g;
const LINE_END = /[\r\n]/g;

/** Finds where JSON values begin and end in a stream of text, and leaves their insides to `JSON.parse`. */
export class JsonCursor {
  readonly #pieces: AsyncIterator<string>;
  #piece = "";
  #at = 0;
  /** The line that the current piece starts on. */
  #pieceLine = 1;
  #pieceOffset = 0;
  #lastRead = { piece: "", at: 0, pieceLine: 1 };
  #counted = { ...this.#lastRead, line: 1 };
  #depth = 0;
  #inString = false;
  /** Whether the last piece ended on a backslash that escapes the next one's first character. */
  #escaped = false;

  constructor(
    text: AsyncIterable<string>,
    readonly source: string,
    private readonly limits: Limits,
    private readonly onLastComma: (line: number) => void,
  ) {
    this.#pieces = text[Symbol.asyncIterator]();
  }

  /** How many characters lie before the cursor. */
  get offset(): number {
    return this.#pieceOffset + this.#at;
  }

  /** Moves to the next character that is not white space and returns it; nothing at the end. */
  async peek(): Promise<string | undefined> {
    let next = this.#peekInPiece();
    while (next === undefined && (await this.#nextPiece())) next = this.#peekInPiece();
    return next;
  }

  /** Steps into the array or object at the cursor. Returns whether it has a first member. */
  async enter(closer: string): Promise<boolean> {
    this.#at++;
    if ((await this.peek()) !== closer) return true;
    this.#at++;
    return false;
  }

  /** Steps over what follows a member. Returns whether another member comes. */
  async advance(closer: string): Promise<boolean> {
    const next = this.#peekInPiece() ?? (await this.peek());
    if (next !== "," && next !== closer) throw this.#unexpected(`"," or "${closer}"`, next);
    this.#at++;
    if (next !== ",") return false;
    if ((this.#peekInPiece() ?? (await this.peek())) !== closer) return true;
    this.onLastComma(this.#line());
    this.#at++;
    return false;
  }

  async readKey(): Promise<string> {
    const first = await this.peek();
    if (first !== '"') throw this.#unexpected("a field's name", first);
    const key = this.#parseKey(await this.readValue());
    const next = await this.peek();
    if (next !== ":") throw this.#unexpected('":"', next);
    this.#at++;
    return key;
  }

  readValue(): Promise<string> {
    return this.#readValue(true);
  }

  /** Returns how many characters it passed over. */
  async skipValue(): Promise<number> {
    const start = this.offset;
    await this.#readValue(false);
    return this.offset - start;
  }

  async skipLine(): Promise<void> {
    await this.#read(LINE_END, false);
  }

  readLine(): Promise<string> {
    return this.#read(LINE_END, true);
  }

  /** The element just read, and then those that lie whole in the text at hand, which need no waiting. */
  *elementsFrom(first: string): Generator<string> {
    for (let text: string | undefined = first; text !== undefined; text = this.#readAtHand(undefined)) yield text;
  }

  /** The same for lines. */
  *linesFrom(first: string): Generator<string> {
    for (let text: string | undefined = first; text !== undefined; text = this.#readAtHand(LINE_END)) yield text;
  }

  /** Reads the next line or element, or leaves the cursor where it was for the slower way to deal with. */
  #readAtHand(end: RegExp | undefined): string | undefined {
    const from = this.#at;
    let first = this.#peekInPiece();
    if (!end) {
      if (first === ",") this.#at++;
      first = first === "," ? this.#peekInPiece() : undefined;
    }
    const start = this.#at;
    const isWhole = first !== undefined && (end ? this.#scanTo(end) : '{["'.includes(first) && this.#scanToClose());
    if (isWhole && this.#at - start <= this.limits.maxRecordBytes) {
      this.#lastRead = { piece: this.#piece, at: start, pieceLine: this.#pieceLine };
      return this.#piece.slice(start, this.#at);
    }
    this.#at = from;
    this.#depth = 0;
    this.#inString = false;
    this.#escaped = false;
    return undefined;
  }

  lineOfLastRead(): number {
    const { piece, at, pieceLine } = this.#lastRead;
    // Each record may ask, so the count goes on from the one before.
    const known = this.#counted;
    const from =
      known.pieceLine === pieceLine && known.piece === piece && known.at <= at ? known : { at: 0, line: pieceLine };
    this.#counted = { piece, at, pieceLine, line: from.line + countLineEnds(piece.slice(from.at, at)) };
    return this.#counted.line;
  }

  #parseKey(text: string): string {
    try {
      return JSON.parse(text);
    } catch {
      throw this.#malformed(`the field's name at line ${this.lineOfLastRead()} is not a valid string`);
    }
  }

  async #readValue(keep: boolean): Promise<string> {
    const first = this.#peekInPiece() ?? (await this.peek());
    if (first === undefined || ",]}".includes(first)) throw this.#unexpected("a value", first);
    return await this.#read('[{"'.includes(first) ? undefined : SCALAR_END, keep);
  }

  /** Reads up to `end`, or without one to the close of the string, array or object at the cursor. */
  async #read(end: RegExp | undefined, keep: boolean): Promise<string> {
    this.#lastRead = { piece: this.#piece, at: this.#at, pieceLine: this.#pieceLine };
    let text = "";
    for (;;) {
      const start = this.#at;
      const found = end ? this.#scanTo(end) : this.#scanToClose();
      if (keep) text += this.#piece.slice(start, this.#at);
      if (text.length > this.limits.maxRecordBytes) {
        const hint = !end && text.startsWith("{") ? " (if it wraps the records, set json.pointer to stream them)" : "";
        const what = `the record at line ${this.lineOfLastRead()}${hint}`;
        throw limitExceeded(this.source, what, "maxRecordBytes", this.limits);
      }
      if (this.#depth > this.limits.maxDepth) {
        throw limitExceeded(this.source, `the nesting at line ${this.lineOfLastRead()}`, "maxDepth", this.limits);
      }
      if (found) return text;
      if (await this.#nextPiece()) continue;
      if (end) return text;
      throw this.#malformed(
        `the value that starts at line ${this.lineOfLastRead()} never ends. The file may be cut short`,
      );
    }
  }

  #scanTo(end: RegExp): boolean {
    end.lastIndex = this.#at;
    const found = end.test(this.#piece);
    this.#at = found ? end.lastIndex - 1 : this.#piece.length;
    return found;
  }

  #scanToClose(): boolean {
    const piece = this.#piece;
    let at = this.#at;
    let depth = this.#depth;
    let closed = false;
    while (at < piece.length && !closed) {
      if (this.#inString) {
        at = this.#scanString(at);
        closed = !this.#inString && depth === 0;
        continue;
      }
      if (depth > 0) {
        PLAIN_RUN.lastIndex = at;
        PLAIN_RUN.test(piece);
        at = PLAIN_RUN.lastIndex;
        if (at === piece.length) break;
      }
      const code = piece.charCodeAt(at++);
      if (code === QUOTE) this.#inString = true;
      else if (code === 0x5d || code === 0x7d) closed = --depth === 0;
      else if ((code === 0x5b || code === 0x7b) && ++depth > this.limits.maxDepth) break;
    }
    this.#at = at;
    this.#depth = depth;
    return closed;
  }

  /** Returns the place after the string's closing quote, or the piece's end. */
  #scanString(from: number): number {
    const piece = this.#piece;
    const start = this.#escaped ? from + 1 : from;
    const isEscaped = (place: number): boolean => {
      let at = place;
      while (at > start && piece.charCodeAt(at - 1) === BACKSLASH) at--;
      return (place - at) % 2 === 1;
    };
    let quote = piece.indexOf('"', start);
    while (quote !== -1 && isEscaped(quote)) quote = piece.indexOf('"', quote + 1);
    this.#inString = quote === -1;
    this.#escaped = quote === -1 && isEscaped(piece.length);
    return quote === -1 ? piece.length : quote + 1;
  }

  #peekInPiece(): string | undefined {
    for (const piece = this.#piece; this.#at < piece.length; this.#at++) {
      // Files that were joined end to end have a byte-order mark at each seam.
      const code = piece.charCodeAt(this.#at);
      if (code > 0x20 && code !== 0xfeff) return piece[this.#at];
    }
    return undefined;
  }

  async #nextPiece(): Promise<boolean> {
    let next = await this.#pieces.next();
    while (next.value === "") next = await this.#pieces.next();
    if (next.done) return false;
    const splitsCrLf = this.#piece.endsWith("\r") && next.value.startsWith("\n");
    this.#pieceLine += countLineEnds(this.#piece) - (splitsCrLf ? 1 : 0);
    this.#pieceOffset += this.#piece.length;
    this.#piece = next.value;
    this.#at = 0;
    return true;
  }

  #line(): number {
    return this.#pieceLine + countLineEnds(this.#piece.slice(0, this.#at));
  }

  #unexpected(expected: string, found: string | undefined): DocsluiceError {
    const instead = found === undefined ? "the file ends. It may be cut short" : `found ${JSON.stringify(found)}`;
    return this.#malformed(`expected ${expected} at line ${this.#line()}, but ${instead}`);
  }

  #malformed(detail: string): DocsluiceError {
    return new DocsluiceError("MALFORMED", `invalid JSON: ${detail}. ${ADVICE}`, { source: this.source });
  }
}
