import { decodeHTML, decodeHTMLAttribute } from "entities/decode";

/** What the scanner finds. Names are in lower case, and entities are decoded. */
export interface TagHandler {
  /** Whether this is inside SVG or MathML, where no element holds raw text. */
  readonly inForeign: boolean;
  /** `at` is where the tag starts. */
  open(name: string, attributes: Record<string, string>, endsInSlash: boolean, at: number): void;
  close(name: string): void;
  text(data: string): void;
}

/** Elements in which `<` is text, and what ends each. Nothing ends `plaintext`. */
const RAW_TEXT_ENDS = new Map([
  ..."script style title textarea xmp iframe noembed noframes noscript"
    .split(" ")
    .map((name) => [name, new RegExp(`</${name}[\\t\\n\\f\\r />]`, "gi")] as const),
  ["plaintext", /$/g],
]);
const SCRIPT_MARKS = /<!--|-->|<\/?script[\t\n\f\r />]/gi;
const COMMENT_END = /--!?>/g;
/** The names that were last seen, by a hash. Pages have a few dozen, thousands of times each. */
const KNOWN_NAMES = new Array<string | undefined>(4096).fill(undefined);
const MAX_KNOWN_LENGTH = 32;
const CDATA = "<![CDATA[";

const [EXCLAMATION, QUOTE, APOSTROPHE, SLASH, EQUALS, GREATER, QUESTION] = [0x21, 0x22, 0x27, 0x2f, 0x3d, 0x3e, 0x3f];
const isSpace = (code: number): boolean => code === 0x20 || (code >= 0x09 && code <= 0x0d && code !== 0x0b);
const isLetter = (code: number): boolean => (code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a;
const decoded = (text: string): string => (text.includes("&") ? decodeHTML(text) : text);

/**
 * Splits HTML into tags and text. It jumps over text, values and scripts with native searches, which makes it
 * faster than htmlparser2's tokenizer. A test holds the two equal.
 */
export class HtmlScanner {
  #at = 0;

  constructor(
    private readonly html: string,
    private readonly xhtml: boolean,
    private readonly handler: TagHandler,
  ) {}

  run(): void {
    const { html, handler } = this;
    let textStart = 0;
    for (let at = html.indexOf("<"); at !== -1; ) {
      const next = html.charCodeAt(at + 1);
      if (!isLetter(next) && next !== SLASH && next !== EXCLAMATION && next !== QUESTION) {
        at = html.indexOf("<", at + 1);
        continue;
      }
      if (at > textStart) handler.text(decoded(html.slice(textStart, at)));
      this.#at = at;
      if (isLetter(next)) this.#openingTag();
      else if (next === SLASH && isLetter(html.charCodeAt(at + 2))) {
        this.#at += 2;
        const name = this.#name(GREATER);
        if (this.#skipPast(">")) handler.close(name);
      } else this.#declaration();
      textStart = this.#at;
      at = html.indexOf("<", textStart);
    }
    if (textStart < html.length) handler.text(decoded(html.slice(textStart)));
  }

  /** A tag that the file ends in is dropped. */
  #openingTag(): void {
    const { html, handler } = this;
    const start = this.#at++;
    const name = this.#name(GREATER);
    const attributes: Record<string, string> = {};
    let endsInSlash = false;
    for (let code = this.#skipSpace(); code !== GREATER; code = this.#skipSpace()) {
      if (this.#at >= html.length) return;
      endsInSlash = code === SLASH;
      if (endsInSlash) this.#at++;
      else {
        const key = this.#name(EQUALS);
        const value = this.#skipSpace() === EQUALS ? this.#value() : "";
        attributes[key] ??= value.includes("&") ? decodeHTMLAttribute(value) : value;
      }
    }
    this.#at++;
    const rawEnd = handler.inForeign || (endsInSlash && this.xhtml) ? undefined : RAW_TEXT_ENDS.get(name);
    handler.open(name, attributes, endsInSlash, start);
    if (!rawEnd) return;
    rawEnd.lastIndex = this.#at;
    let end = rawEnd.exec(html)?.index ?? html.length;
    if (name === "script" && html.slice(this.#at, end).includes("<!--")) end = scriptEnd(html, this.#at) ?? end;
    const text = html.slice(this.#at, end);
    if (text !== "") handler.text(name === "title" || name === "textarea" ? decoded(text) : text);
    this.#at = end;
  }

  /** A name of one character or more, up to a space, `/`, `>` or `stop`. */
  #name(stop: number): string {
    const { html } = this;
    const start = this.#at;
    let end = start + 1;
    let hash = html.charCodeAt(start);
    for (; end < html.length; end++) {
      const code = html.charCodeAt(end);
      if (code <= GREATER && (code === GREATER || code === SLASH || code === stop || isSpace(code))) break;
      hash = (hash * 31 + code) & (KNOWN_NAMES.length - 1);
    }
    this.#at = end;
    const known = KNOWN_NAMES[hash];
    if (known?.length === end - start && html.startsWith(known, start)) return known;
    const name = html.slice(start, end).toLowerCase();
    // As a key it is copied out of the page, and is from then on compared and looked up by its address.
    if (name.length <= MAX_KNOWN_LENGTH && hash < KNOWN_NAMES.length) KNOWN_NAMES[hash] = Object.keys({ [name]: 0 })[0];
    return name;
  }

  #value(): string {
    const { html } = this;
    this.#at++;
    const first = this.#skipSpace();
    const start = this.#at;
    if (first === QUOTE || first === APOSTROPHE) {
      this.#at++;
      this.#skipPast(first === QUOTE ? '"' : "'");
      return html.slice(start + 1, this.#at - 1);
    }
    let end = start;
    while (end < html.length && html.charCodeAt(end) !== GREATER && !isSpace(html.charCodeAt(end))) end++;
    this.#at = end;
    return html.slice(start, end);
  }

  /** A comment, a doctype, a processing instruction or CDATA, which is text only in XML. */
  #declaration(): void {
    const { html, handler } = this;
    const start = this.#at;
    if (html.startsWith("<!--", start)) {
      // <!--> is a whole comment.
      COMMENT_END.lastIndex = start + 2;
      this.#at = COMMENT_END.test(html) ? COMMENT_END.lastIndex : html.length;
    } else if (html.startsWith(CDATA, start) && (this.xhtml || handler.inForeign)) {
      const end = this.#skipPast("]]>") ? this.#at - "]]>".length : html.length;
      handler.text(html.slice(start + CDATA.length, end));
    } else this.#skipPast(">");
  }

  /** Returns the code of the character that it stops at. */
  #skipSpace(): number {
    const { html } = this;
    while (this.#at < html.length && isSpace(html.charCodeAt(this.#at))) this.#at++;
    return this.#at < html.length ? html.charCodeAt(this.#at) : 0;
  }

  /** Whether `end` was found before the end of the file. */
  #skipPast(end: string): boolean {
    const found = this.html.indexOf(end, this.#at);
    this.#at = found === -1 ? this.html.length : found + end.length;
    return found !== -1;
  }
}

/** Between `<!--` and `-->`, a script may write another script's tags, and that one's end is not its own. */
function scriptEnd(html: string, start: number): number | undefined {
  let state: "plain" | "comment" | "inner script" = "plain";
  SCRIPT_MARKS.lastIndex = start;
  for (let found = SCRIPT_MARKS.exec(html); found; found = SCRIPT_MARKS.exec(html)) {
    const [mark] = found;
    if (mark === "-->") state = "plain";
    else if (mark === "<!--") {
      if (state === "plain") state = "comment";
      // <!--> is a whole comment.
      SCRIPT_MARKS.lastIndex -= 2;
    } else if (mark.startsWith("</")) {
      if (state !== "inner script") return found.index;
      state = "comment";
    } else if (state === "comment") state = "inner script";
  }
  return undefined;
}
