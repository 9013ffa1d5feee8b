import type { Limits } from "../../core/limits.js";
import { collapse } from "../../core/text.js";
import type { BlockInit } from "../../model/blocks.js";
import { standIn } from "../../model/pictures.js";
import { codeLanguage, codeText, formulaOf } from "./code.js";
import { type ChildNode, type Element, findOutermost, isElement, isText, textOf } from "./elements.js";
import { Flow } from "./flow.js";
import type { IsHidden } from "./hidden.js";
import { markersOf } from "./lists.js";
import { altOf, imageOfElement, type PictureAt } from "./pictures.js";
import type { PageStyles } from "./stylesheets.js";
import { stylingWithin } from "./styling.js";
import { TableReader } from "./tables.js";
import { BLOCKS, HEADINGS, LISTS, TagSet } from "./tags.js";

const PREFORMATTED = new TagSet("pre xmp listing plaintext");
const CODE = new TagSet("code kbd samp tt");
/** Inline elements that are drawn apart from their neighbours. */
const BOXES = new TagSet("button label option optgroup select textarea svg text foreignobject");
const INPUTS_WITH_TEXT = new Set("text search email url tel number date time submit button reset".split(" "));
const STYLED_AS_BLOCK = /display\s*:\s*(?:block|flex|grid|list-item|table(?:-row)?\s*(?:;|$))/i;
const STYLED_AS_BOX = /display\s*:\s*(?:inline-|table-cell)/i;
const KEEPS_LINES = /white-space\s*:\s*(?:pre|break-spaces)/i;
/** The sign beside a heading that links to it. */
const PERMALINK = /^(?:[¶#§]|🔗)$/u;
/** Each level of quotes or lists is written again on every line inside it, so deeper ones are not told apart. */
const MAX_INDENT = 16;

interface ReaderOptions {
  source: string;
  limits: Limits;
  isHidden: IsHidden;
  /** Texts that are passed over. */
  leftOut?: ReadonlySet<ChildNode>;
  styles: PageStyles;
  /** Where a link leads, or nothing if it is to be plain text. */
  resolve(href: string): string | undefined;
  pictureAt?: PictureAt;
}

/** Turns a page's elements into blocks. */
export class BlockReader {
  readonly #options: ReaderOptions;
  readonly #tables: TableReader;
  #flow = new Flow();
  #list: { depth: number; markerOf(item: Element): string | undefined } | undefined;
  #keepsLines = false;
  #quotes = 0;

  constructor(options: ReaderOptions) {
    this.#options = options;
    this.#tables = new TableReader(options.source, options.limits, options.isHidden, (nodes, within) =>
      this.read(nodes, within),
    );
  }

  /** `within` is the elements around the nodes that have not been passed through, from the outermost. */
  read(nodes: ChildNode[], within: Element[] = []): BlockInit[] {
    const [outerFlow, outerList] = [this.#flow, this.#list];
    const flow = new Flow();
    flow.styling = outerFlow.styling;
    for (const element of within) flow.styling = stylingWithin(element, flow.styling, this.#options.styles);
    this.#flow = flow;
    this.#list = undefined;
    this.#nodes(nodes);
    flow.endBlock();
    this.#flow = outerFlow;
    this.#list = outerList;
    return flow.blocks;
  }

  #nodes(nodes: ChildNode[]): void {
    const { leftOut, isHidden } = this.#options;
    for (const node of nodes) {
      if (isText(node)) {
        if (!leftOut?.has(node)) this.#text(node.data);
      } else if (!isHidden(node)) this.#element(node);
    }
  }

  #element(element: Element): void {
    const flow = this.#flow;
    const { styling } = flow;
    const keptLines = this.#keepsLines;
    const style = element.attribute("style");
    flow.styling = stylingWithin(element, styling, this.#options.styles);
    if (style?.includes("white-space")) this.#keepsLines = KEEPS_LINES.test(style);
    if (BLOCKS.has(element.tag) || (style !== undefined && STYLED_AS_BLOCK.test(style))) {
      flow.endBlock();
      this.#block(element, style);
      flow.endBlock();
    } else this.#inline(element, style);
    this.#keepsLines = keptLines;
    flow.styling = styling;
  }

  #text(data: string): void {
    if (!this.#keepsLines) {
      this.#flow.text(data);
      return;
    }
    data.split("\n").forEach((line, at) => {
      if (at > 0) this.#flow.lineBreak();
      this.#flow.text(line);
    });
  }

  #block(element: Element, style: string | undefined): void {
    const { name, tag, children } = element;
    const flow = this.#flow;
    if (HEADINGS.has(tag)) {
      flow.under({ type: "heading", level: Number(name.charAt(1)), text: [] }, () => this.#nodes(children));
    } else if (LISTS.has(tag) || name === "dl") {
      const outer = this.#list;
      this.#list = { depth: Math.min(outer ? outer.depth + 1 : 0, MAX_INDENT), markerOf: markersOf(element) };
      this.#nodes(children);
      this.#list = outer;
    } else if (name === "li" || name === "dt" || name === "dd") this.#item(element);
    else if (PREFORMATTED.has(tag)) {
      flow.block({ type: "code", text: codeText(element, this.#options.isHidden), language: codeLanguage(element) });
    } else if (name === "table") for (const block of this.#tables.blocksOf(element)) flow.block(block);
    else if (name === "blockquote" && this.#quotes < MAX_INDENT) {
      this.#quotes++;
      flow.block({ type: "quote", blocks: this.read(children) });
      this.#quotes--;
    } else if (name === "hr") flow.block({ type: "rule" });
    else {
      const first = flow.blocks.length;
      this.#inline(element, style);
      if (name !== "figcaption" && name !== "caption") return;
      flow.endBlock();
      for (const block of flow.blocks.slice(first)) block.role = "caption";
    }
  }

  #item(item: Element): void {
    const list = this.#list;
    // A definition stands under its term.
    const depth = (list?.depth ?? 0) + (item.name === "dd" && followsTerm(item) ? 1 : 0);
    this.#list = { depth, markerOf: list?.markerOf ?? (() => undefined) };
    this.#flow.under({ type: "item", depth, marker: list?.markerOf(item), text: [] }, () => this.#nodes(item.children));
    this.#list = list;
  }

  #inline(element: Element, style: string | undefined): void {
    const { name, tag, children } = element;
    const flow = this.#flow;
    const { pictureAt } = this.#options;
    const image = pictureAt && (name === "img" || name === "image") && imageOfElement(element, pictureAt);
    if (image) flow.add(standIn(image));
    else if (name === "a") this.#link(element);
    else if (name === "br") flow.lineBreak();
    else if (name === "img" || name === "area") flow.word(altOf(element));
    else if (name === "input") this.#input(element);
    else if (name === "math")
      flow.add({ type: "math", text: formulaOf(element), display: element.attribute("display") === "block" });
    else if (name === "script") flow.add({ type: "math", text: collapse(textOf(element)) });
    else if (name === "rt") flow.text(`(${collapse(textOf(element))})`);
    else if (CODE.has(tag) && findOutermost(element, isMoreThanCode).length === 0) {
      const text = codeText(element, this.#options.isHidden);
      if (/^\s/.test(text)) flow.space();
      if (/\S/.test(text)) flow.add({ type: "code", text: collapse(text) });
      if (/\s/.test(text.slice(-1))) flow.space();
    } else {
      const isBox = BOXES.has(tag) || (style !== undefined && STYLED_AS_BOX.test(style));
      if (isBox) flow.space();
      // Without a sign, ten to the sixth would read as 106.
      if (name === "sup" && holdsNumber(element, this.#options.isHidden)) flow.text("^");
      if (name === "q") flow.text("“");
      this.#nodes(children);
      if (name === "q") flow.text("”");
      if (isBox) flow.space();
    }
  }

  #link(anchor: Element): void {
    const href = anchor.attribute("href");
    const read = (): void => this.#nodes(anchor.children);
    if (href?.startsWith("#") && PERMALINK.test(textOf(anchor).trim())) return;
    // The links of a menu are set apart by its stylesheet.
    if (href !== undefined && anchor.prev && isElement(anchor.prev) && anchor.prev.name === "a") this.#flow.space();
    const url = href === undefined ? undefined : this.#options.resolve(href);
    if (url) this.#flow.link(url, read);
    else read();
  }

  #input(input: Element): void {
    const type = input.attribute("type")?.toLowerCase() ?? "text";
    if (type === "checkbox" || type === "radio") {
      // Menus are opened and closed by check boxes that are never seen.
      if (input.attribute("role") !== "button") this.#flow.checkBox(input.attribute("checked") !== undefined);
    } else if (INPUTS_WITH_TEXT.has(type))
      this.#flow.word(input.attribute("value") || (input.attribute("placeholder") ?? ""));
  }
}

const isMoreThanCode = ({ name, tag }: Element): boolean => name === "a" || name === "br" || BLOCKS.has(tag);

/** Editors wrap a number in a `span` or a `font`. One in a link is the mark of a note. */
function holdsNumber({ children }: Element, isHidden: IsHidden): boolean {
  const only = children.length === 1 ? children[0] : undefined;
  if (!only || isText(only)) return /^[+−-]?\d/.test(only?.data ?? "");
  return only.name !== "a" && !isHidden(only) && holdsNumber(only, isHidden);
}

function followsTerm({ parent }: Element): boolean {
  return parent?.children.find(isElement)?.name === "dt";
}
