import { BLOCKS, Element, findOutermost, HEADINGS, isElement, isText, LISTS, names, Text } from "./elements.js";
import { HtmlScanner, type TagHandler } from "./scanner.js";

/** Browsers stop nesting here too. Old pages get this deep by never closing a tag, so it is no error. */
const MAX_DEPTH = 512;

/** The elements of a table take twenty times the memory of its HTML, which matters from about this many rows on. */
const MAX_UNFOLDED_ROWS = 2000;

const VOID = names(
  "area base basefont bgsound br col embed frame hr img input keygen link meta param source track wbr",
);
const AT_HOME_IN_HEAD = names("base link meta noscript script style template title");
const ABOUT_THE_PAGE = names("title meta base link style");
const ROOTS = names("html head body");
const FOREIGN = names("svg math");
const CELLS = names("td th caption");
const SECTIONS = names("thead tbody tfoot");
const AROUND_CELLS = new Set(["table", "tr", ...SECTIONS]);
const TABLE = names("table template");
const TABLE_PARTS = new Set(["table", "tr", ...CELLS, ...SECTIONS]);
/** A tag inside one of these closes nothing outside it. */
const SCOPE = new Set([...TABLE, ...CELLS, "object"]);
const TERMS = names("dt dd");

/** What an opening tag closes, unless one of `within` was opened since. */
interface ImpliedEnd {
  closes: ReadonlySet<string>;
  within: ReadonlySet<string>;
}

const ending = (
  openers: Iterable<string>,
  closes: Iterable<string>,
  within: Iterable<string>,
): [string, ImpliedEnd][] => [...openers].map((name) => [name, { closes: new Set(closes), within: new Set(within) }]);

const IMPLIED_ENDS = new Map([
  ...ending(BLOCKS, ["p"], [...BLOCKS, "button", "object", "template"]),
  ...ending(["li"], ["li", "p"], [...SCOPE, ...LISTS]),
  ...ending(TERMS, [...TERMS, "p"], [...SCOPE, ...LISTS, "dl"]),
  ...ending(CELLS, CELLS, TABLE),
  ...ending(["tr"], ["tr", ...CELLS], TABLE),
  ...ending(SECTIONS, [...SECTIONS, "tr", ...CELLS], TABLE),
  ...ending(["a"], ["a"], BLOCKS),
  ...ending(["option"], ["option"], ["select", "datalist", ...BLOCKS]),
  ...ending(["rt", "rp"], ["rt", "rp"], ["ruby", ...BLOCKS]),
]);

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
export function parseTree(html: string, options: TreeOptions = {}): Tree {
  const tree = new TreeBuilder(html, options);
  new HtmlScanner(html, options.xhtml ?? false, tree).run();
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

class TreeBuilder implements TagHandler, Tree {
  readonly about: Element[] = [];
  readonly html = new Element("html", {});
  readonly #head = append(this.html, new Element("head", {}));
  readonly body = append(this.html, new Element("body", {}));
  /** The first is the head or the body, which no tag closes. */
  #stack: OpenElement[] = [{ element: this.#head, depth: 0, inForeign: false }];

  #lastRow: { element: Element; start: number } | undefined;

  constructor(
    private readonly source: string,
    private readonly options: TreeOptions,
  ) {}

  get #top(): OpenElement {
    return this.#stack[this.#stack.length - 1] as OpenElement;
  }

  get inForeign(): boolean {
    return this.#top.inForeign;
  }

  open(name: string, attributes: Record<string, string>, endsInSlash: boolean, at?: number): void {
    if (ROOTS.has(name)) {
      if (name === "body" && this.#stack[0]?.element === this.#head) this.#startBody();
      if (name !== "head") Object.assign((name === "html" ? this.html : this.body).attribs, attributes);
      return;
    }
    if (this.#top.element === this.#head && !AT_HOME_IN_HEAD.has(name)) this.#startBody();
    if (this.#top.depth >= MAX_DEPTH) this.#stack = this.#stack.filter(({ depth }) => depth < MAX_DEPTH / 2);
    while (this.inForeign && BLOCKS.has(name)) this.#stack.pop();
    this.#closeImplied(name);
    if (name === "table" && AROUND_CELLS.has(this.#top.element.name)) this.#endUnclosedTable();
    const parent = this.#top.element.name;
    if (HEADINGS.has(name) && HEADINGS.has(parent)) this.#stack.pop();
    else if (name === "tr" && parent === "table") this.open("tbody", {}, false);
    else if ((name === "td" || name === "th") && (parent === "table" || SECTIONS.has(parent))) {
      this.open("tr", {}, false);
    }
    const { element, depth, inForeign } = this.#top;
    const child = append(element, new Element(name, attributes));
    const isAbout = ABOUT_THE_PAGE.has(name) || (name === "script" && attributes.type === "application/ld+json");
    if (isAbout && !inForeign && element.name !== "template") this.about.push(child);
    if (name === "tr" && at !== undefined && this.options.foldsRows) this.#startRow(child, at);
    if (VOID.has(name) || (endsInSlash && (this.options.xhtml || inForeign || FOREIGN.has(name)))) return;
    const holdsForeign = FOREIGN.has(name) || (inForeign && name !== "foreignobject");
    this.#stack.push({ element: child, depth: depth + 1, inForeign: holdsForeign });
  }

  close(name: string): void {
    const stack = this.#stack;
    if (stack.length > 1 && this.#top.element.name === name) {
      stack.pop();
      return;
    }
    const scope = TABLE_PARTS.has(name) ? TABLE : SCOPE;
    let crossesBlock = false;
    for (let at = stack.length - 1; at > 0; at--) {
      const open = (stack[at] as OpenElement).element.name;
      if (open === name || (HEADINGS.has(open) && HEADINGS.has(name))) {
        // In <b><p>one</b> two</p>, the paragraph goes on.
        if (crossesBlock && (name === "form" || !BLOCKS.has(name)) && name !== "template") stack.splice(at, 1);
        else stack.length = at;
        return;
      }
      if (scope.has(open) && name !== "template") break;
      crossesBlock ||= BLOCKS.has(open);
    }
    if (name === "p" || name === "br") this.open(name, {}, false);
    if (name === "p") this.#stack.pop();
  }

  text(data: string): void {
    if (this.#top.element === this.#head) {
      if (data.trim() === "") return;
      this.#startBody();
    }
    const { element } = this.#top;
    const last = element.children.at(-1);
    if (last && isText(last)) last.data += data;
    else append(element, new Text(data));
  }

  end(): void {
    while (this.#stack.some(({ element }) => element.name === "table")) this.#endUnclosedTable();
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
      if (inner && isElement(inner) && AROUND_CELLS.has(inner.name)) moveOut(inner);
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
    if (SECTIONS.has((parent as Element).name))
      foldRow(last.element, this.source.slice(last.start, start), this.options.xhtml);
  }

  #startBody(): void {
    this.#stack = [{ element: this.body, depth: 0, inForeign: false }];
  }

  #closeImplied(name: string): void {
    const implied = IMPLIED_ENDS.get(name);
    if (!implied) return;
    const stack = this.#stack;
    for (let at = stack.length - 1; at > 0; at--) {
      const open = (stack[at] as OpenElement).element.name;
      if (implied.closes.has(open)) stack.length = at;
      else if (implied.within.has(open)) return;
    }
  }
}

const holdsCells = (element: Element): boolean =>
  element.name !== "table" &&
  (TABLE_PARTS.has(element.name) || element.children.some((node) => isElement(node) && holdsCells(node)));

function foldRow(row: Element, html: string, xhtml: boolean | undefined): void {
  row.fold(() => {
    const [parsed] = findOutermost(parseTree(`<table>${html}</table>`, { xhtml }).body, ({ name }) => name === "tr");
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
    // Most elements have one child, and a first push would make room for 17.
  } else parent.children = [child];
  return child;
}
