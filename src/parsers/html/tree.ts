import { type Attribute, allAttributes } from "./attributes.js";
import { Element, findOutermost, isElement, isText, Text } from "./elements.js";
import { HtmlScanner, type TagHandler } from "./scanner.js";
import { PageSource } from "./source.js";
import { BLOCKS, HEADINGS, type HtmlTag, LISTS, TagSet, tagNamed } from "./tags.js";

/** Browsers stop nesting here too. Old pages get this deep by never closing a tag, so it is no error. */
const MAX_DEPTH = 512;

/** The elements of a table take twenty times the memory of its HTML, which matters from about this many rows on. */
const MAX_UNFOLDED_ROWS = 2000;

const VOID = new TagSet(
  "area base basefont bgsound br col embed frame hr img input keygen link meta param source track wbr",
);
const AT_HOME_IN_HEAD = new TagSet("base link meta noscript script style template title");
const ABOUT_THE_PAGE = new TagSet("title meta base link style");
const ROOTS = new TagSet("html head body");
const FOREIGN = new TagSet("svg math");
const CELLS = new TagSet("td th caption");
const SECTIONS = new TagSet("thead tbody tfoot");
const AROUND_CELLS = new TagSet("table tr", SECTIONS);
const TABLE = new TagSet("table template");
const TABLE_PARTS = new TagSet(AROUND_CELLS, CELLS);
/** A tag inside one of these closes nothing outside it. */
const SCOPE = new TagSet(TABLE, CELLS, "object");

/** What an opening tag closes, unless one of `within` was opened since. */
interface ImpliedEnd {
  openers: TagSet;
  closes: TagSet;
  within: TagSet;
}

/** The first that has a tag among its openers is that tag's. */
const IMPLIED_ENDS: ImpliedEnd[] = [
  { openers: new TagSet("li"), closes: new TagSet("li p"), within: new TagSet(SCOPE, LISTS) },
  { openers: new TagSet("dt dd"), closes: new TagSet("dt dd p"), within: new TagSet(SCOPE, LISTS, "dl") },
  { openers: CELLS, closes: CELLS, within: TABLE },
  { openers: new TagSet("tr"), closes: new TagSet("tr", CELLS), within: TABLE },
  { openers: SECTIONS, closes: new TagSet(SECTIONS, "tr", CELLS), within: TABLE },
  { openers: BLOCKS, closes: new TagSet("p"), within: new TagSet(BLOCKS, "button object template") },
  { openers: new TagSet("a"), closes: new TagSet("a"), within: BLOCKS },
  { openers: new TagSet("option"), closes: new TagSet("option"), within: new TagSet("select datalist", BLOCKS) },
  { openers: new TagSet("rt rp"), closes: new TagSet("rt rp"), within: new TagSet("ruby", BLOCKS) },
];
const IMPLIED_END_BY_ID: (ImpliedEnd | undefined)[] = [];
for (const implied of IMPLIED_ENDS)
  for (const name of implied.openers.names) IMPLIED_END_BY_ID[tagNamed(name).id] ??= implied;

export interface Tree {
  html: Element;
  body: Element;
  /** The title, meta, base, link and style elements, and the scripts of JSON-LD, wherever they are. */
  about: Element[];
}

/**
 * Builds a page's tree. htmlparser2's builder looks only at the innermost element for tags that were
 * left open, so `<td><font>a<td>b` would put one cell inside the other.
 */
export function parseTree(html: string | Buffer, options: TreeOptions = {}): Tree {
  const source = new PageSource(html);
  const tree = new HtmlTreeBuilder(source, options);
  new HtmlScanner(source, options.xhtml ?? false, tree).run();
  tree.end();
  return tree;
}

export interface TreeOptions {
  /** Whether `<script/>` and the like close themselves. */
  xhtml?: boolean;
  /** Whether the cells of a long table are parsed again each time that they are asked for, to save memory. */
  foldsRows?: boolean;
}

interface OpenElement {
  element: Element;
  depth: number;
  inForeign: boolean;
}

class HtmlTreeBuilder implements TagHandler, Tree {
  readonly about: Element[] = [];
  readonly html = new Element("html");
  readonly #head = append(this.html, new Element("head"));
  readonly body = append(this.html, new Element("body"));
  /** The first is the head or the body, which no tag closes. */
  #stack: OpenElement[] = [{ element: this.#head, depth: 0, inForeign: false }];

  #lastRow: { element: Element; start: number } | undefined;

  constructor(
    private readonly source: PageSource,
    private readonly options: TreeOptions,
  ) {}

  private get top(): OpenElement {
    return this.#stack[this.#stack.length - 1] as OpenElement;
  }

  get inForeign(): boolean {
    return this.top.inForeign;
  }

  open(tag: HtmlTag, attributes?: Attribute, endsInSlash = false, at?: number): void {
    const { name } = tag;
    if (ROOTS.has(tag)) {
      if (name === "body" && this.#stack[0]?.element === this.#head) this.#startBody();
      if (name !== "head") addAttributes(name === "html" ? this.html : this.body, attributes);
      return;
    }
    this.#makeWayFor(tag);
    const { element, depth, inForeign } = this.top;
    const child = append(element, new Element(tag, attributes));
    const isAbout = ABOUT_THE_PAGE.has(tag) || (name === "script" && child.attribute("type") === "application/ld+json");
    if (isAbout && !inForeign && element.name !== "template") this.about.push(child);
    if (name === "tr" && at !== undefined && this.options.foldsRows) this.#startRow(child, at);
    if (VOID.has(tag) || (endsInSlash && (this.options.xhtml || inForeign || FOREIGN.has(tag)))) return;
    const holdsForeign = FOREIGN.has(tag) || (inForeign && name !== "foreignobject");
    this.#stack.push({ element: child, depth: depth + 1, inForeign: holdsForeign });
  }

  close(tag: HtmlTag): void {
    const { name } = tag;
    const stack = this.#stack;
    if (stack.length > 1 && this.top.element.name === name) {
      stack.pop();
      return;
    }
    const scope = TABLE_PARTS.has(tag) ? TABLE : SCOPE;
    let crossesBlock = false;
    for (let at = stack.length - 1; at > 0; at--) {
      const open = (stack[at] as OpenElement).element.tag;
      if (open.name === name || (HEADINGS.has(open) && HEADINGS.has(tag))) {
        // In <b><p>one</b> two</p>, the paragraph goes on.
        if (crossesBlock && (name === "form" || !BLOCKS.has(tag)) && name !== "template") stack.splice(at, 1);
        else stack.length = at;
        return;
      }
      if (scope.has(open) && name !== "template") break;
      crossesBlock ||= BLOCKS.has(open);
    }
    if (name === "p" || name === "br") this.open(tag);
    if (name === "p") this.#stack.pop();
  }

  text(data: string): void {
    if (this.top.element === this.#head) {
      if (data.trim() === "") return;
      this.#startBody();
    }
    const { element } = this.top;
    const last = element.children.at(-1);
    if (last && isText(last)) last.extend(data);
    else append(element, new Text(data));
  }

  rawText(read: () => string): void {
    append(this.top.element, new Text(read));
  }

  end(): void {
    while (this.#stack.some(({ element }) => element.name === "table")) this.#endUnclosedTable();
  }

  /** Closes what cannot hold this tag, and opens what must stand around it. */
  #makeWayFor(tag: HtmlTag): void {
    const { name } = tag;
    if (this.top.element === this.#head && !AT_HOME_IN_HEAD.has(tag)) this.#startBody();
    if (this.top.depth >= MAX_DEPTH) this.#stack = this.#stack.filter(({ depth }) => depth < MAX_DEPTH / 2);
    while (this.inForeign && BLOCKS.has(tag)) this.#stack.pop();
    this.#closeImplied(tag);
    if (name === "table" && AROUND_CELLS.has(this.top.element.tag)) this.#endUnclosedTable();
    const parent = this.top.element.tag;
    if (HEADINGS.has(tag) && HEADINGS.has(parent)) this.#stack.pop();
    else if (name === "tr" && parent.name === "table") this.open(tagNamed("tbody"));
    else if ((name === "td" || name === "th") && (parent.name === "table" || SECTIONS.has(parent))) {
      this.open(tagNamed("tr"));
    }
  }

  /** What follows the last cell of a table that lacks its end tag was meant to follow the table. */
  #endUnclosedTable(): void {
    const at = this.#stack.findLastIndex(({ element }) => element.name === "table");
    if (at === -1) return;
    const [table] = this.#stack.splice(at) as [OpenElement];
    const moveOut = (part: Element): void => {
      const { children } = part;
      const last = children.findLastIndex((node) => isElement(node) && holdsCells(node));
      const after = children.splice(last + 1);
      const inner = children[last];
      if (inner && isElement(inner) && AROUND_CELLS.has(inner.tag)) moveOut(inner);
      for (const node of after) append(table.element.parent as Element, node);
    };
    moveOut(table.element);
  }

  /** A row is complete once the next one starts beside it. */
  #startRow(element: Element, start: number): void {
    const last = this.#lastRow;
    this.#lastRow = { element, start };
    const { parent } = element;
    if (!last || last.element.parent !== parent || (parent as Element).children.length <= MAX_UNFOLDED_ROWS) return;
    if (SECTIONS.has((parent as Element).tag))
      foldRow(last.element, this.source, last.start, start, this.options.xhtml);
  }

  #startBody(): void {
    this.#stack = [{ element: this.body, depth: 0, inForeign: false }];
  }

  #closeImplied(tag: HtmlTag): void {
    const implied = IMPLIED_END_BY_ID[tag.id];
    if (!implied) return;
    const stack = this.#stack;
    for (let at = stack.length - 1; at > 0; at--) {
      const open = (stack[at] as OpenElement).element.tag;
      if (implied.closes.has(open)) stack.length = at;
      else if (implied.within.has(open)) return;
    }
  }
}

/** What a page has said of itself stands, though a pasted widget may bring an `<html>` of its own. */
function addAttributes({ attribs }: Element, first: Attribute | undefined): void {
  for (const [name, value] of Object.entries(allAttributes(first))) attribs[name] ??= value;
}

const holdsCells = (element: Element): boolean =>
  element.name !== "table" &&
  (TABLE_PARTS.has(element.tag) || element.children.some((node) => isElement(node) && holdsCells(node)));

const [TABLE_START, TABLE_END] = [Buffer.from("<table>"), Buffer.from("</table>")];

function foldRow(row: Element, source: PageSource, start: number, end: number, xhtml: boolean | undefined): void {
  row.fold(() => {
    const table = Buffer.concat([TABLE_START, source.bytes.subarray(start, end), TABLE_END]);
    const [parsed] = findOutermost(parseTree(table, { xhtml }).body, ({ name }) => name === "tr");
    return parsed?.children ?? [];
  });
}

export function append<Child extends Element | Text>(parent: Element, child: Child): Child {
  const last = parent.children.at(-1);
  child.parent = parent;
  child.prev = last ?? null;
  child.next = null;
  if (last) {
    last.next = child;
    parent.children.push(child);
  } else {
    // Many elements have one child, and a first push would make room for 17.
    parent.children = [child];
  }
  return child;
}
