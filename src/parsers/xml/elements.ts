import { collapse } from "../../core/text.js";
import { localName } from "../../kit/xml/namespaces.js";
import type { XmlVisitor } from "../../kit/xml/pass.js";

/** Where RSS and Atom feeds put escaped HTML. */
export const FEED_ROOTS = new Set(["rss", "feed", "RDF"]);
const FEED_HTML = new Set(["description", "encoded", "content", "summary", "title", "subtitle"]);
const LOOKS_LIKE_HTML = /<\/[a-z]+\d?>|<(?:br|p|img)\b|&#?\w+;/i;
/** Elements that hold a program and not text, in SVG. */
const NOT_DRAWN = new Set(["style", "script", "metadata"]);
/** A title or an author deeper than this is that of a part, such as a record or a citation. */
const MAX_METADATA_DEPTH = 6;
/** What JATS, DITA and DocBook call raised text. TEI says it in an attribute. */
const RAISED = /^sup(?:erscript)?$/;
/** A longer raised text is no number, and is not looked into. */
const MAX_POWER_LENGTH = 40;
const NONE: never[] = [];

/** An element of a file that may be data or prose, with its prefix left out. */
export interface TextElement {
  name: string;
  attributes: [name: string, value: string][];
  /** None if it has text of its own, since its elements are then markup within a sentence. */
  children: TextElement[];
  /**
   * All its text as prose, trimmed: a line for each element, and a blank line between groups of them. It is only ever
   * joined to other text, and never looked into, which would copy it at every level.
   */
  text: string;
  /** The white space at its ends, which counts for an element within a sentence. */
  before: string;
  after: string;
  /** The elements within its sentences. */
  inline?: TextElement[];
  /** About how many characters its names, attributes and text have. */
  size: number;
  /** Whether its text has markup in it, or is a feed's HTML. */
  markup?: "xml" | "html";
}

interface UnclosedElement {
  element: TextElement;
  parts: (string | TextElement)[];
  keepsSpace: boolean;
}

/** Builds the elements of any XML, and their text. */
export class ElementBuilder implements XmlVisitor {
  rootName: string | undefined;
  title: string | undefined;
  author: string | undefined;
  /** The length of the attributes of elements that hold no text. */
  attributeLength = 0;
  readonly #open = [outermost()];

  constructor(private readonly htmlToText: (html: string) => string) {}

  open(name: string, given: Record<string, string>): void {
    this.rootName ??= localName(name);
    let attributes: TextElement["attributes"] = NONE;
    let size = name.length;
    for (const key in given) {
      const value = given[key] as string;
      if (value === "" || /^(?:xmlns|xml:|xsi:)/.test(key)) continue;
      if (attributes === NONE) attributes = [];
      attributes.push([localName(key), value]);
      size += key.length + value.length;
    }
    const element = newElement(localName(name), attributes, size);
    this.#open.push({ element, parts: [], keepsSpace: given["xml:space"] === "preserve" });
  }

  text(text: string): void {
    const { parts } = this.#open.at(-1) as UnclosedElement;
    if (typeof parts.at(-1) === "string") parts[parts.length - 1] += text;
    else parts.push(text);
  }

  close(): void {
    // A file that ends inside its first tag closes an element that never opened.
    if (this.#open.length === 1) return;
    const element = finish(this.#open.pop() as UnclosedElement);
    const { name, text } = element;
    if (this.rootName === "svg" && NOT_DRAWN.has(name)) return;
    const mayBeHtml = FEED_ROOTS.has(this.rootName ?? "") && FEED_HTML.has(name) && !element.markup;
    if (mayBeHtml && element.children.length === 0 && LOOKS_LIKE_HTML.test(text)) {
      element.text = this.htmlToText(text).trim();
      element.markup = "html";
    }
    if (this.#open.length <= MAX_METADATA_DEPTH) this.#noteMetadata(element);
    if (text === "") for (const [key, value] of element.attributes) this.attributeLength += key.length + value.length;
    this.#open.at(-1)?.parts.push(element);
  }

  /** Closes what is still open, and gives all that was read since the last call, in an element without a name. */
  take(): TextElement {
    while (this.#open.length > 1) this.close();
    const all = finish(this.#open.pop() as UnclosedElement);
    this.#open.push(outermost());
    return all;
  }

  #noteMetadata({ name, text }: TextElement): void {
    const key = name === "title" ? name : name === "author" || name === "creator" ? "author" : undefined;
    if (!key || this[key] !== undefined || this.#open.some(({ element }) => isFeedItem(element.name))) return;
    this[key] = collapse(text) || undefined;
  }
}

function newElement(name: string, attributes: TextElement["attributes"], size: number): TextElement {
  return { name, attributes, children: NONE, text: "", before: "", after: "", size };
}

const outermost = (): UnclosedElement => ({ element: newElement("", NONE, 0), parts: [], keepsSpace: false });

export const isFeedItem = (name: string): boolean => name === "item" || name === "entry";

function finish({ element, parts, keepsSpace }: UnclosedElement): TextElement {
  const children = parts.filter((part) => typeof part !== "string");
  for (const part of parts) element.size += typeof part === "string" ? part.trim().length : part.size;
  if (children.length === 0) {
    const text = (parts[0] ?? "") as string;
    append(element, spaced(keepsSpace ? text : text.replace(/\s+/g, (space) => (space.includes("\n") ? "\n" : " "))));
  } else if (parts.some((part) => typeof part === "string" && /\S/.test(part))) {
    element.markup = "xml";
    element.inline = children;
    for (const part of parts) {
      // An empty element in prose is mostly a break.
      if (typeof part === "string") append(element, spaced(part.replace(/\s+/g, " ")));
      else if (isPower(part)) append(element, { ...part, text: `^${part.text}` });
      else append(element, part.text || part.before ? part : spaced(" "));
    }
  } else {
    element.children = children;
    element.text = joinLines(children);
  }
  return element;
}

/** A raised number needs a mark, or 10⁶ would read as 106. */
function isPower({ name, attributes, text }: TextElement): boolean {
  const isRaised = RAISED.test(name) || attributes.some(([key, value]) => key === "rend" && RAISED.test(value));
  return isRaised && text.length <= MAX_POWER_LENGTH && /^[+−-]?\d/.test(text);
}

type SpacedText = Pick<TextElement, "before" | "text" | "after">;

function spaced(whole: string): SpacedText {
  const text = whole.trim();
  const start = whole.length - whole.trimStart().length;
  return { before: whole.slice(0, start), text, after: whole.slice(start + text.length) };
}

function append(target: SpacedText, { before, text, after }: SpacedText): void {
  const side = target.text === "" ? "before" : "after";
  const gap = target[side] === " " && before.startsWith(" ") ? before : target[side] + before;
  if (text === "") target[side] = gap;
  else if (side === "before") [target.before, target.text, target.after] = [gap, text, after];
  else [target.text, target.after] = [target.text + gap + text, after];
}

export function joinLines(elements: Pick<TextElement, "text" | "children">[]): string {
  let lines = "";
  let afterGroup = false;
  for (const { text, children } of elements) {
    if (text === "") continue;
    const isGroup = children.length > 0;
    lines += lines === "" ? text : (isGroup || afterGroup ? "\n\n" : "\n") + text;
    afterGroup = isGroup;
  }
  return lines;
}

/** The attributes of an element, and of those within its sentences, such as the address of a link. */
export function allAttributes(element: TextElement): TextElement["attributes"] {
  if (!element.inline) return element.attributes;
  const all = [element];
  for (const { inline, children } of all) for (const inner of inline ?? children) all.push(inner);
  return all.flatMap(({ attributes }) => attributes);
}

/** Every element from this one down, each before its children. It needs no recursion, so any depth will do. */
export function* elementsIn(top: TextElement, enters: (element: TextElement) => boolean = () => true) {
  const waiting = [top];
  for (let element = waiting.pop(); element; element = waiting.pop()) {
    yield element;
    if (!enters(element)) continue;
    for (let at = element.children.length - 1; at >= 0; at--) waiting.push(element.children[at] as TextElement);
  }
}

/** The children of an element by their names. */
export function byName({ children }: TextElement): Map<string, TextElement[]> {
  const groups = new Map<string, TextElement[]>();
  for (const child of children) {
    const group = groups.get(child.name);
    if (group) group.push(child);
    else groups.set(child.name, [child]);
  }
  return groups;
}
