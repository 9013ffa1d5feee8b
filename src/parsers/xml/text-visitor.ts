import { localName } from "../../kit/xml/namespaces.js";
import type { XmlVisitor } from "../../kit/xml/pass.js";

/** Where RSS and Atom feeds put escaped HTML. */
const FEED_ROOTS = new Set(["rss", "feed", "RDF"]);
const FEED_HTML = new Set(["description", "encoded", "content", "summary", "title", "subtitle"]);
const LOOKS_LIKE_HTML = /<\/[a-z]+\d?>|<(?:br|p|img)\b|&#?\w+;/i;
/** Elements that hold a program and not text, in SVG. */
const NOT_DRAWN = new Set(["style", "script", "metadata"]);
/** A title or an author deeper than this is that of a part, such as a record or a citation. */
const MAX_METADATA_DEPTH = 6;

interface TextPart {
  text: string;
  /** Whether it is an element with elements of its own, such as a record. */
  isGroup?: boolean;
  isElement?: boolean;
}

interface Frame {
  name: string;
  parts: TextPart[];
  attributes: string;
  keepsSpace: boolean;
}

/** Collects any XML's text: a line for each element, a blank line between records, and prose in one piece. */
export class TextVisitor implements XmlVisitor {
  root: string | undefined;
  title: string | undefined;
  author: string | undefined;
  /** The length of the attributes of elements that hold no text. */
  attributeLength = 0;
  readonly #frames: Frame[] = [{ name: "", parts: [], attributes: "", keepsSpace: false }];

  constructor(
    private readonly withAttributes: boolean,
    private readonly htmlToText: (html: string) => string,
  ) {}

  get #top(): Frame {
    return this.#frames.at(-1) as Frame;
  }

  get result(): string {
    return joinParts(this.#top).trim();
  }

  open(name: string, attributes: Record<string, string>): void {
    this.root ??= localName(name);
    const pairs = Object.entries(attributes).filter(
      ([key, value]) => value !== "" && !/^(?:xmlns|xml:|xsi:)/.test(key),
    );
    this.#frames.push({
      name: localName(name),
      parts: [],
      attributes: pairs.map(([key, value]) => `${localName(key)}: ${value}`).join(", "),
      keepsSpace: attributes["xml:space"] === "preserve",
    });
  }

  text(text: string): void {
    const { parts } = this.#top;
    const last = parts.at(-1);
    if (last && !last.isElement) last.text += text;
    else parts.push({ text });
  }

  close(): void {
    // A file that ends inside its first tag closes an element that never opened.
    if (this.#frames.length === 1) return;
    const frame = this.#frames.pop() as Frame;
    const { name, attributes } = frame;
    if (this.root === "svg" && NOT_DRAWN.has(name)) return;
    const isGroup = frame.parts.some((part) => part.isElement) && !frame.parts.some(isOwnText);
    let text = joinParts(frame);
    if (!isGroup && FEED_ROOTS.has(this.root ?? "") && FEED_HTML.has(name) && LOOKS_LIKE_HTML.test(text)) {
      text = this.htmlToText(text);
    }
    if (this.#frames.length <= MAX_METADATA_DEPTH) this.#noteMetadata(name, text);
    if (text === "") this.attributeLength += attributes.length;
    if (this.withAttributes && attributes) text = text === "" ? attributes : `${attributes}\n${text}`;
    this.#top.parts.push({ text, isGroup, isElement: true });
  }

  #noteMetadata(name: string, text: string): void {
    const key = name === "title" ? name : name === "author" || name === "creator" ? "author" : undefined;
    if (!key || this[key] !== undefined || this.#frames.some((frame) => /^(?:item|entry)$/.test(frame.name))) return;
    this[key] = text.replace(/\s+/g, " ").trim() || undefined;
  }
}

const isOwnText = (part: TextPart): boolean => !part.isElement && /\S/.test(part.text);

function joinParts({ parts, keepsSpace }: Frame): string {
  const [first] = parts;
  if (parts.length === 1 && first && !first.isElement) {
    // One space at each end stays, for an element within a sentence.
    return keepsSpace ? first.text : first.text.replace(/\s+/g, (space) => (space.includes("\n") ? "\n" : " "));
  }
  if (parts.some(isOwnText)) {
    // An empty element in prose is mostly a break.
    const pieces = parts.map(({ text, isElement }) => (isElement ? text || " " : text.replace(/\s+/g, " ")));
    return pieces
      .map((piece, at) => (piece.startsWith(" ") && pieces[at - 1]?.endsWith(" ") ? piece.slice(1) : piece))
      .join("");
  }
  let text = "";
  let afterGroup = false;
  for (const part of parts) {
    const line = part.text.trim();
    if (line === "") continue;
    const isGroup = part.isGroup === true;
    text += text === "" ? line : `${isGroup || afterGroup ? "\n\n" : "\n"}${line}`;
    afterGroup = isGroup;
  }
  return text;
}
