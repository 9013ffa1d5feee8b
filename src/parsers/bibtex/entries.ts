export interface BibEntry {
  /** In lower case, as the names of the fields are. */
  type: string;
  key: string;
  /** The values as LaTeX, with abbreviations written out. */
  fields: Map<string, string>;
}

/** An entry that cannot be read. */
export class BadEntry extends Error {
  constructor(
    message: string,
    /** Where the entry starts in the text. */
    public offset = 0,
  ) {
    super(message);
  }
}

const MONTHS = "January February March April May June July August September October November December".split(" ");
/** Abbreviations can double one another, so what they add is bounded: by the file's length times this, and a little. */
const MAX_GROWTH = 10;
const ALWAYS_ALLOWED_LENGTH = 2 ** 20;
/** A comment, or the start of an entry. The @ of an address in free text is none. */
const START = /%[^\n]*|(?<!\w)@\s*([a-z]+)\s*([{(])/gi;
const NEXT_ENTRY = /^[ \t]*@[a-z]+[ \t]*[{(]/gim;
const GAP = /\s+|%[^\n]*/y;
const NAME = /[^\s"#%'(),={}@]+/y;
const KEY = /[^\s,={})]*(?=\s*[,})])/y;
const KEY_IN_BRACES = /[^,={}]*(?=[,}])/y;
const DELIMITER = /\\.|[{}"]|\n[ \t]*@[a-z]+[ \t]*[{(]/gi;

/** The entries of a .bib file. After a bad one it goes on at the next line that starts an entry. */
export function* readEntries(text: string): Generator<BibEntry | BadEntry> {
  const scanner = new BibScanner(text);
  for (let start = scanner.match(START); start; start = scanner.match(START)) {
    const [, type, bracket] = start;
    if (!type) continue;
    const body = scanner.at;
    try {
      const entry = scanner.entry(type.toLowerCase(), bracket === "{" ? "}" : ")");
      if (entry) yield entry;
    } catch (error) {
      if (!(error instanceof BadEntry)) throw error;
      error.offset = start.index;
      yield error;
      scanner.at = body;
      scanner.at = scanner.match(NEXT_ENTRY)?.index ?? text.length;
    }
  }
}

class BibScanner {
  at = 0;
  #commentsClose = true;
  #added = 0;
  readonly #abbreviations = new Map(MONTHS.map((month) => [month.slice(0, 3).toLowerCase(), month]));

  constructor(private readonly text: string) {}

  match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  entry(type: string, close: string): BibEntry | undefined {
    if (type === "comment") {
      if (close === "}") this.#skipComment();
    } else if (type === "preamble") this.#value();
    else if (type === "string") {
      for (const [name, value] of this.#fields(close)) this.#abbreviations.set(name, value);
    } else {
      this.#skipGap();
      const key = this.match(close === "}" ? KEY_IN_BRACES : KEY)?.[0].trim() ?? "";
      return { type, key, fields: this.#fields(close) };
    }
    return undefined;
  }

  #fields(close: string): Map<string, string> {
    const fields = new Map<string, string>();
    while (!this.#take(close)) {
      if (this.#take(",")) continue;
      const name = this.match(NAME)?.[0].toLowerCase();
      if (!name) throw new BadEntry(`a field or the closing ${close} is missing`);
      if (!this.#take("=")) throw new BadEntry(`"=" is missing after ${name.slice(0, 40)}`);
      const value = this.#value();
      // Some publishers give each keyword a field of its own.
      const earlier = fields.get(name);
      fields.set(name, earlier && earlier !== value ? `${earlier}; ${value}` : value);
    }
    return fields;
  }

  #value(): string {
    let value = "";
    do {
      if (this.#take("{")) value += this.#until("}");
      else if (this.#take('"')) value += this.#until('"');
      else {
        const name = this.match(NAME)?.[0] ?? "";
        const meaning = this.#abbreviations.get(name.toLowerCase());
        this.#added += meaning?.length ?? 0;
        if (meaning && this.#added > ALWAYS_ALLOWED_LENGTH + this.text.length * MAX_GROWTH) {
          throw new BadEntry("abbreviations make the file too long");
        }
        value += meaning ?? name;
      }
    } while (this.#take("#"));
    return value;
  }

  /** The text up to `end` outside braces. The start of another entry shows that a brace was left open. */
  #until(end: string): string {
    const start = this.at;
    let depth = 0;
    for (let found = this.match(DELIMITER); found && !found[0].startsWith("\n"); found = this.match(DELIMITER)) {
      if (found[0] === end && depth === 0) return this.text.slice(start, found.index);
      if (found[0] === "{") depth++;
      else if (found[0] === "}" && --depth < 0) break;
    }
    throw new BadEntry("a brace or a quote is not closed");
  }

  /** A comment may hold whole entries. After one that is never closed, only the word itself is skipped, as in BibTeX. */
  #skipComment(): void {
    let depth = 1;
    let at = this.at;
    for (; depth > 0 && at < this.text.length && this.#commentsClose; at++) {
      if (this.text[at] === "{") depth++;
      else if (this.text[at] === "}") depth--;
    }
    if (depth === 0) this.at = at;
    else this.#commentsClose = false;
  }

  #skipGap(): void {
    while (this.match(GAP));
  }

  #take(sign: string): boolean {
    this.#skipGap();
    if (this.text[this.at] !== sign) return false;
    this.at++;
    return true;
  }
}
