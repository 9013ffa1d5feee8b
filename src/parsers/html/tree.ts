import { Element, Text } from "domhandler";
import { Tokenizer } from "htmlparser2";
import { BLOCKS, HEADINGS, isText, LISTS, names } from "./elements.js";

/** Browsers stop nesting here too. Old pages get this deep by never closing a tag, so it is no error. */
const MAX_DEPTH = 512;

const VOID = names(
  "area base basefont bgsound br col embed frame hr img input keygen link meta param source track wbr",
);
const AT_HOME_IN_HEAD = names("base link meta noscript script style template title");
const ROOTS = names("html head body");
const FOREIGN = names("svg math");
const CELLS = names("td th caption");
const SECTIONS = names("thead tbody tfoot");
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

/**
 * Builds a page's tree and returns its `html` element. htmlparser2's own builder looks only at the innermost
 * element for tags that were left open, so `<td><font>a<td>b` would put one cell inside the other.
 */
export function parseTree(html: string, xhtml = false): Element {
  const tree = new TreeBuilder();
  let name = "";
  let attributes: Record<string, string> = {};
  let attribute = "";
  let value = "";
  const ignore = (): void => {};
  const tokenizer = new Tokenizer(
    { recognizeSelfClosing: xhtml },
    {
      onopentagname(start, end) {
        name = html.slice(start, end).toLowerCase();
        attributes = {};
      },
      onattribname(start, end) {
        attribute = html.slice(start, end).toLowerCase();
      },
      onattribdata(start, end) {
        value += html.slice(start, end);
      },
      onattribentity(codePoint) {
        value += String.fromCodePoint(codePoint);
      },
      onattribend() {
        attributes[attribute] ??= value;
        value = "";
      },
      onopentagend: () => tree.open(name, attributes, false),
      onselfclosingtag: () => tree.open(name, attributes, xhtml || tree.inForeign || FOREIGN.has(name)),
      onclosetag: (start, end) => tree.close(html.slice(start, end).toLowerCase()),
      ontext: (start, end) => tree.text(html.slice(start, end)),
      ontextentity: (codePoint) => tree.text(String.fromCodePoint(codePoint)),
      oncdata(start, end, endLength) {
        if (xhtml || tree.inForeign) tree.text(html.slice(start, end - endLength));
      },
      isInForeignContext: () => tree.inForeign,
      oncomment: ignore,
      ondeclaration: ignore,
      onprocessinginstruction: ignore,
      onend: ignore,
    },
  );
  tokenizer.write(html);
  tokenizer.end();
  return tree.html;
}

interface OpenElement {
  element: Element;
  depth: number;
  inForeign: boolean;
}

class TreeBuilder {
  readonly html = new Element("html", {});
  readonly #head = append(this.html, new Element("head", {}));
  readonly #body = append(this.html, new Element("body", {}));
  /** The first is the head or the body, which no tag closes. */
  #stack: OpenElement[] = [{ element: this.#head, depth: 0, inForeign: false }];

  get #top(): OpenElement {
    return this.#stack[this.#stack.length - 1] as OpenElement;
  }

  get inForeign(): boolean {
    return this.#top.inForeign;
  }

  open(name: string, attributes: Record<string, string>, selfClosed: boolean): void {
    if (ROOTS.has(name)) {
      if (name === "body" && this.#stack[0]?.element === this.#head) this.#startBody();
      if (name !== "head") Object.assign((name === "html" ? this.html : this.#body).attribs, attributes);
      return;
    }
    if (this.#top.element === this.#head && !AT_HOME_IN_HEAD.has(name)) this.#startBody();
    if (this.#top.depth >= MAX_DEPTH) this.#stack = this.#stack.filter(({ depth }) => depth < MAX_DEPTH / 2);
    if (BLOCKS.has(name)) while (this.inForeign) this.#stack.pop();
    this.#closeImplied(name);
    const parent = this.#top.element.name;
    if (HEADINGS.has(name) && HEADINGS.has(parent)) this.#stack.pop();
    else if (name === "tr" && parent === "table") this.open("tbody", {}, false);
    else if ((name === "td" || name === "th") && (parent === "table" || SECTIONS.has(parent))) {
      this.open("tr", {}, false);
    }
    const { element, depth, inForeign } = this.#top;
    const child = append(element, new Element(name, attributes));
    if (selfClosed || VOID.has(name)) return;
    const holdsForeign = FOREIGN.has(name) || (inForeign && name !== "foreignobject");
    this.#stack.push({ element: child, depth: depth + 1, inForeign: holdsForeign });
  }

  close(name: string): void {
    const stack = this.#stack;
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
    if (name === "p" || name === "br") this.open(name, {}, true);
  }

  text(data: string): void {
    if (this.#top.element === this.#head) {
      if (data.trim() === "") return;
      this.#startBody();
    }
    const { element } = this.#top;
    const last = element.children[element.children.length - 1];
    if (last && isText(last)) last.data += data;
    else append(element, new Text(data));
  }

  #startBody(): void {
    this.#stack = [{ element: this.#body, depth: 0, inForeign: false }];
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

function append<Child extends Element | Text>(parent: Element, child: Child): Child {
  const last = parent.children[parent.children.length - 1];
  if (last) {
    last.next = child;
    child.prev = last;
  }
  child.parent = parent;
  parent.children.push(child);
  return child;
}
