import { Attribute } from "./attributes.js";
import type { PageSource } from "./source.js";
import { type HtmlTag, TagSet, tagAt } from "./tags.js";

/** What the scanner finds. */
export interface TagHandler {
  /** Whether this is inside SVG or MathML, where no element holds raw text. */
  readonly inForeign: boolean;
  /** `at` is where the tag starts. */
  open(tag: HtmlTag, attributes: Attribute | undefined, endsInSlash: boolean, at: number): void;
  close(tag: HtmlTag): void;
  text(data: string): void;
  /** All the content of the script, style or the like that was just opened. */
  rawText(read: () => string): void;
}

/** Elements in which `<` is text, and what ends each. Nothing ends `plaintext`. */
const RAW_TEXT = new TagSet("script style title textarea xmp iframe noembed noframes noscript plaintext");
const RAW_TEXT_ENDS = new Map(
  RAW_TEXT.names.map((name) => [name, name === "plaintext" ? /$/g : new RegExp(`</${name}[\\t\\n\\f\\r />]`, "gi")]),
);
const SCRIPT_MARKS = /<!--|-->|<\/?script[\t\n\f\r />]/gi;
const COMMENT_END = /--!?>/g;
const CDATA = "<![CDATA[";

const [EXCLAMATION, QUOTE, APOSTROPHE, SLASH, EQUALS, GREATER, QUESTION] = [0x21, 0x22, 0x27, 0x2f, 0x3d, 0x3e, 0x3f];
const END_OF_FILE = -1;
const isSpace = (code: number): boolean => code === 0x20 || (code >= 0x09 && code <= 0x0d && code !== 0x0b);
const isLetter = (code: number): boolean => (code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a;

/**
 * Splits HTML into tags and text. It jumps over text, values and scripts with native searches, which makes it
 * faster than htmlparser2's tokenizer. A test holds the two equal.
 */
export class HtmlScanner {
  #at = 0;

  constructor(
    private readonly source: PageSource,
    private readonly xhtml: boolean,
    private readonly handler: TagHandler,
  ) {}

  run(): void {
    const { source, handler } = this;
    const html = source.latin1;
    let textStart = 0;
    for (let at = html.indexOf("<"); at !== -1; ) {
      const next = this.#byteAt(at + 1);
      if (!isLetter(next) && next !== SLASH && next !== EXCLAMATION && next !== QUESTION) {
        at = html.indexOf("<", at + 1);
        continue;
      }
      if (at > textStart) handler.text(source.text(textStart, at));
      this.#at = at;
      if (isLetter(next)) this.#openingTag();
      else if (next === SLASH && isLetter(this.#byteAt(at + 2))) this.#closingTag();
      else this.#declaration();
      textStart = this.#at;
      at = this.#find("<");
    }
    if (textStart < html.length) handler.text(source.text(textStart, html.length));
  }

  /** A tag that the file ends in is dropped. */
  #openingTag(): void {
    const start = this.#at++;
    const tag = this.#tag();
    let first: Attribute | undefined;
    let last: Attribute | undefined;
    let endsInSlash = false;
    for (let code = this.#skipSpace(); code !== GREATER; code = this.#skipSpace()) {
      if (code === END_OF_FILE) return;
      endsInSlash = code === SLASH;
      if (endsInSlash) this.#at++;
      else {
        const attribute = this.#attribute();
        if (last) last.next = attribute;
        else first = attribute;
        last = attribute;
      }
    }
    this.#at++;
    const holdsRawText = RAW_TEXT.has(tag) && !this.handler.inForeign && !(endsInSlash && this.xhtml);
    this.handler.open(tag, first, endsInSlash, start);
    if (holdsRawText) this.#rawText(tag);
  }

  #closingTag(): void {
    this.#at += 2;
    const tag = this.#tag();
    if (this.#skipPast(">")) this.handler.close(tag);
  }

  #tag(): HtmlTag {
    const start = this.#at;
    return tagAt(this.source, start, this.#skipName(GREATER));
  }

  #attribute(): Attribute {
    const { source } = this;
    const nameStart = this.#at;
    const nameEnd = this.#skipName(EQUALS);
    if (this.#skipSpace() !== EQUALS) return new Attribute(source, nameStart, nameEnd, nameEnd, nameEnd);
    this.#at++;
    let code = this.#skipSpace();
    const start = this.#at;
    if (code === QUOTE || code === APOSTROPHE) {
      this.#at++;
      this.#skipPast(code === QUOTE ? '"' : "'");
      return new Attribute(source, nameStart, nameEnd, start + 1, this.#at - 1);
    }
    while (code !== END_OF_FILE && code !== GREATER && !isSpace(code)) code = this.#byteAt(++this.#at);
    return new Attribute(source, nameStart, nameEnd, start, this.#at);
  }

  #rawText({ name }: HtmlTag): void {
    const { source } = this;
    const html = source.latin1;
    const start = this.#at;
    const endTag = RAW_TEXT_ENDS.get(name) as RegExp;
    endTag.lastIndex = start;
    let end = endTag.exec(html)?.index ?? html.length;
    if (name === "script" && html.slice(start, end).includes("<!--")) end = scriptEnd(html, start) ?? end;
    const hasEntities = name === "title" || name === "textarea";
    if (end > start) this.handler.rawText(() => (hasEntities ? source.text(start, end) : source.literal(start, end)));
    this.#at = end;
  }

  /** A comment, a doctype, a processing instruction or CDATA, which is text only in XML. */
  #declaration(): void {
    const { source, handler } = this;
    const html = source.latin1;
    const start = this.#at;
    if (html.startsWith("<!--", start)) {
      // <!--> is a whole comment.
      COMMENT_END.lastIndex = start + 2;
      this.#at = COMMENT_END.test(html) ? COMMENT_END.lastIndex : html.length;
    } else if (html.startsWith(CDATA, start) && (this.xhtml || handler.inForeign)) {
      const end = this.#skipPast("]]>") ? this.#at - "]]>".length : html.length;
      handler.text(source.literal(start + CDATA.length, end));
    } else this.#skipPast(">");
  }

  #byteAt(at: number): number {
    const { bytes } = this.source;
    return at < bytes.length ? (bytes[at] as number) : END_OF_FILE;
  }

  /** A name is one character or more, up to a space, `/`, `>` or `stop`. Returns where it ends. */
  #skipName(stop: number): number {
    const { bytes } = this.source;
    let end = this.#at + 1;
    for (; end < bytes.length; end++) {
      const code = bytes[end] as number;
      if (code <= GREATER && (code === GREATER || code === SLASH || code === stop || isSpace(code))) break;
    }
    this.#at = end;
    return end;
  }

  /** Returns the byte that it stops at. */
  #skipSpace(): number {
    let code = this.#byteAt(this.#at);
    while (isSpace(code)) code = this.#byteAt(++this.#at);
    return code;
  }

  /** Whether `end` was found before the end of the file. */
  #skipPast(end: string): boolean {
    const found = this.#find(end);
    this.#at = found === -1 ? this.source.bytes.length : found + end.length;
    return found !== -1;
  }

  /** What is sought is often the very next byte, which is quicker to look at than to search for. */
  #find(mark: string): number {
    const isNext = mark.length === 1 && this.#byteAt(this.#at) === mark.charCodeAt(0);
    return isNext ? this.#at : this.source.latin1.indexOf(mark, this.#at);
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
