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

const [EXCLAMATION, QUOTE, APOSTROPHE, SLASH, LESS, EQUALS, GREATER, QUESTION] = [
  0x21, 0x22, 0x27, 0x2f, 0x3c, 0x3d, 0x3e, 0x3f,
];
const isLetter = (code: number): boolean => (code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a;

/** For each byte, whether it is one of these characters. */
const oneOf = (characters: string): Uint8Array =>
  Uint8Array.from({ length: 256 }, (_, byte) => Number(characters.includes(String.fromCharCode(byte))));
const SPACES = " \t\n\f\r";
const NOT_SPACE = oneOf(SPACES).map((isSpace) => 1 - isSpace);
const ENDS_BARE_VALUE = oneOf(`${SPACES}>`);
const ENDS_TAG_NAME = oneOf(`${SPACES}>/`);
const ENDS_ATTRIBUTE_NAME = oneOf(`${SPACES}>/=`);

/** Where the next of these bytes is, or else the end of the file. */
function seek(wanted: Uint8Array, bytes: Uint8Array, from: number): number {
  let at = from;
  while (at < bytes.length && wanted[bytes[at] as number] === 0) at++;
  return at;
}

/**
 * Splits HTML into tags and text. It jumps over text, values and scripts with native searches, which makes it
 * faster than htmlparser2's tokenizer. A test holds the two equal.
 */
export class HtmlScanner {
  constructor(
    private readonly source: PageSource,
    private readonly xhtml: boolean,
    private readonly handler: TagHandler,
  ) {}

  run(): void {
    const { source, handler } = this;
    const { bytes, latin1 } = source;
    let textStart = 0;
    for (let at = latin1.indexOf("<"); at !== -1; ) {
      const next = bytes[at + 1] ?? 0;
      if (isLetter(next) || next === SLASH || next === EXCLAMATION || next === QUESTION) {
        if (at > textStart) handler.text(source.text(textStart, at));
        if (isLetter(next)) at = this.#openingTag(at);
        else at = next === SLASH && isLetter(bytes[at + 2] ?? 0) ? this.#closingTag(at) : this.#declaration(at);
        textStart = at;
      } else at++;
      if (at >= bytes.length) break;
      if (bytes[at] !== LESS) at = latin1.indexOf("<", at);
    }
    if (textStart < bytes.length) handler.text(source.text(textStart, bytes.length));
  }

  // Each of these reads what starts at `start`, and returns where it ends.

  /** A tag that the file ends in is dropped. */
  #openingTag(start: number): number {
    const { source, handler } = this;
    const { bytes } = source;
    const nameEnd = seek(ENDS_TAG_NAME, bytes, start + 1);
    let first: Attribute | undefined;
    let last: Attribute | undefined;
    let endsInSlash = false;
    let at = nameEnd;
    for (;;) {
      at = seek(NOT_SPACE, bytes, at);
      if (at >= bytes.length) return bytes.length;
      if (bytes[at] === GREATER) break;
      endsInSlash = bytes[at] === SLASH;
      if (endsInSlash) at++;
      else {
        const attribute = attributeAt(source, at);
        if (last) last.next = attribute;
        else first = attribute;
        last = attribute;
        at = attribute.end;
      }
    }
    const tag = tagAt(source, start + 1, nameEnd);
    const holdsRawText = RAW_TEXT.has(tag) && !handler.inForeign && !(endsInSlash && this.xhtml);
    handler.open(tag, first, endsInSlash, start);
    return holdsRawText ? this.#rawText(at + 1, tag) : at + 1;
  }

  #closingTag(start: number): number {
    const { source } = this;
    const nameEnd = seek(ENDS_TAG_NAME, source.bytes, start + 2);
    const end = source.bytes[nameEnd] === GREATER ? nameEnd : source.find(">", nameEnd);
    if (end < source.bytes.length) this.handler.close(tagAt(source, start + 2, nameEnd));
    return end + 1;
  }

  #rawText(start: number, { name }: HtmlTag): number {
    const { source } = this;
    const html = source.latin1;
    const endTag = RAW_TEXT_ENDS.get(name) as RegExp;
    endTag.lastIndex = start;
    let end = endTag.exec(html)?.index ?? html.length;
    if (name === "script" && html.slice(start, end).includes("<!--")) end = scriptEnd(html, start) ?? end;
    const hasEntities = name === "title" || name === "textarea";
    if (end > start) this.handler.rawText(() => (hasEntities ? source.text(start, end) : source.literal(start, end)));
    return end;
  }

  /** A comment, a doctype, a processing instruction or CDATA, which is text only in XML. */
  #declaration(start: number): number {
    const { source, handler } = this;
    const html = source.latin1;
    if (html.startsWith("<!--", start)) {
      // <!--> is a whole comment.
      COMMENT_END.lastIndex = start + 2;
      return COMMENT_END.test(html) ? COMMENT_END.lastIndex : html.length;
    }
    if (!html.startsWith(CDATA, start) || !(this.xhtml || handler.inForeign)) return source.find(">", start) + 1;
    const end = source.find("]]>", start);
    handler.text(source.literal(start + CDATA.length, end));
    return end + "]]>".length;
  }
}

/** Its name has one character or more, even if that is `=`. */
function attributeAt(source: PageSource, start: number): Attribute {
  const { bytes } = source;
  const nameEnd = seek(ENDS_ATTRIBUTE_NAME, bytes, start + 1);
  const sign = seek(NOT_SPACE, bytes, nameEnd);
  if (bytes[sign] !== EQUALS) return new Attribute(source, start, nameEnd, nameEnd, nameEnd, nameEnd);
  const value = seek(NOT_SPACE, bytes, sign + 1);
  const quote = bytes[value] === QUOTE ? '"' : bytes[value] === APOSTROPHE ? "'" : "";
  const valueStart = value + quote.length;
  const valueEnd = quote ? source.find(quote, valueStart) : seek(ENDS_BARE_VALUE, bytes, valueStart);
  return new Attribute(source, start, nameEnd, valueStart, valueEnd, valueEnd + quote.length);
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
