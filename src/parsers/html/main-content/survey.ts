import { type ChildNode, type Element, findOutermost, isText, textOf } from "../elements.js";
import type { IsHidden } from "../hidden.js";
import { MAX_DATA_CELL_LENGTH } from "../tables.js";
import { BLOCKS, HEADINGS, TagSet } from "../tags.js";
import { type Hint, hintReader, isControl } from "./markup.js";

/** A run of text between two line breaks of the layout, such as a paragraph, an item or a cell. */
export interface PagePassage {
  /** The texts and inline elements that it is made of. */
  nodes: ChildNode[];
  text: string;
  length: number;
  /** How much of it is links, or in an element that is marked as furniture. */
  linked: number;
  kind: "text" | "heading" | "item" | "code" | "cell";
  /** Whether it names something as code. */
  quotesCode: boolean;
  region: PageRegion;
}

/** An element that holds passages: those from `start` up to `end`. */
export interface PageRegion {
  element: Element;
  hint: Hint;
  parent: PageRegion | undefined;
  children: PageRegion[];
  start: number;
  end: number;
  length: number;
  linked: number;
}

export interface Survey {
  passages: PagePassage[];
  root: PageRegion;
  /** Buttons, fields and the like, which are in no passage. */
  controls: Element[];
}

const WITHOUT_TEXT = new TagSet("img area hr");
const ITEMS = new TagSet("li dt dd");
const NOT_IN_DATA_TABLES = new TagSet("table h1 h2 h3 form article");
/** A character of these scripts says about as much as three letters do. */
const DENSE_SCRIPT = /[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]/g;
/** A link that shows its address is a reference, and no navigation. */
const ADDRESS = /^\s*(?:https?:\/\/|www\.)|^\S+@\S+$/;

/** Cuts what is shown below `root` into passages, and measures the elements around them. */
export function survey(root: Element, isHidden: IsHidden): Survey {
  return new Surveyor(root, isHidden);
}

class Surveyor implements Survey {
  readonly passages: PagePassage[] = [];
  readonly controls: Element[] = [];
  readonly root: PageRegion;
  readonly #hintOf = hintReader();
  #region: PageRegion;
  #open: PagePassage | undefined;
  #kind: PagePassage["kind"] = "text";
  #inLink = false;
  #followsBreak = false;

  constructor(
    root: Element,
    private readonly isHidden: IsHidden,
  ) {
    this.root = this.#region = this.#regionOf(root, undefined);
    this.#children(root);
    this.#close(this.root);
  }

  #children(parent: Element): void {
    for (const node of parent.children) {
      if (isText(node)) this.#text(node, node.data);
      else if (this.isHidden(node)) continue;
      else if (node.name === "br") {
        if (this.#followsBreak && this.#kind === "text") this.#endPassage();
        else if (this.#open) this.#open.text += " ";
        this.#followsBreak = true;
      } else if (WITHOUT_TEXT.has(node.tag)) this.#passage().nodes.push(node);
      else if (!BLOCKS.has(node.tag) && !isData(this.#kind) && isControl(node)) this.controls.push(node);
      else if (BLOCKS.has(node.tag) || node.children.some(isBlock)) this.#block(node);
      else this.#inline(node);
    }
  }

  #text(node: ChildNode, data: string): void {
    const words = data.trim();
    if (words === "") {
      if (this.#open) this.#open.text += " ";
      return;
    }
    const passage = this.#passage();
    const length = lengthOf(words);
    passage.nodes.push(node);
    passage.text += data;
    passage.length += length;
    if (this.#inLink && !ADDRESS.test(words)) passage.linked += length;
    this.#followsBreak = false;
  }

  #inline(element: Element): void {
    const wasInLink = this.#inLink;
    // A heading often links to itself.
    const isAnchor = this.#kind === "heading" && element.attribute("href")?.startsWith("#");
    this.#inLink ||= isLink(element) ? !isAnchor : this.#kind !== "code" && this.#hintOf(element) === "furniture";
    if (element.name === "code") this.#passage().quotesCode = true;
    const count = this.passages.length;
    this.#children(element);
    if (this.passages.length === count && element.children.length > 0) this.#passage().nodes.push(element);
    this.#inLink = wasInLink;
  }

  #block(element: Element): void {
    this.#endPassage();
    const [outer, kind, wasInLink] = [this.#region, this.#kind, this.#inLink];
    const region = this.#regionOf(element, outer);
    this.#region = region;
    if (isData(kind)) region.hint = undefined;
    else this.#kind = kindOf(element) ?? kind;
    this.#inLink ||= isLink(element);
    this.#children(element);
    this.#close(region);
    if (region.end > region.start) outer.children.push(region);
    outer.length += region.length;
    outer.linked += region.linked;
    this.#region = outer;
    this.#kind = kind;
    this.#inLink = wasInLink;
  }

  #regionOf(element: Element, parent: PageRegion | undefined): PageRegion {
    const start = this.passages.length;
    return { element, hint: this.#hintOf(element), parent, children: [], start, end: start, length: 0, linked: 0 };
  }

  #close(region: PageRegion): void {
    this.#endPassage();
    region.end = this.passages.length;
  }

  #passage(): PagePassage {
    this.#open ??= {
      nodes: [],
      text: "",
      length: 0,
      linked: 0,
      kind: this.#kind,
      quotesCode: false,
      region: this.#region,
    };
    return this.#open;
  }

  #endPassage(): void {
    const passage = this.#open;
    if (!passage) return;
    passage.text = passage.text.trim();
    passage.region.length += passage.length;
    passage.region.linked += passage.linked;
    this.passages.push(passage);
    this.#open = undefined;
  }
}

export const isData = (kind: PagePassage["kind"]): boolean => kind === "code" || kind === "cell";

const isBlock = (node: ChildNode): boolean => !isText(node) && BLOCKS.has(node.tag);
const isLink = (element: Element): boolean => element.name === "a" && element.attribute("href") !== undefined;

function lengthOf(words: string): number {
  const length = words.includes("  ") || words.includes("\t") ? words.replace(/\s+/g, " ").length : words.length;
  return length + 2 * (words.match(DENSE_SCRIPT)?.length ?? 0);
}

function kindOf(element: Element): PagePassage["kind"] | undefined {
  const { name, tag } = element;
  if (name === "pre") return "code";
  if (name === "table") return holdsData(element) ? "cell" : undefined;
  return HEADINGS.has(tag) ? "heading" : ITEMS.has(tag) ? "item" : undefined;
}

/** A table with header cells or a grid of short ones, and nothing in it that only a page's layout would have. */
function holdsData(table: Element): boolean {
  if (findOutermost(table, ({ tag }) => NOT_IN_DATA_TABLES.has(tag)).length > 0) return false;
  const cells = findOutermost(table, ({ name }) => name === "th" || name === "td");
  if (cells.some(({ name }) => name === "th")) return true;
  const rows = new Set(cells.map(({ parent }) => parent)).size;
  return rows > 1 && cells.length >= rows * 2 && cells.every((cell) => textOf(cell).length <= MAX_DATA_CELL_LENGTH);
}
