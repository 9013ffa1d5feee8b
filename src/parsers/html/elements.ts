import { Attribute, allAttributes, attributeValue } from "./attributes.js";
import { type HtmlTag, tagNamed } from "./tags.js";

export type ChildNode = Element | Text;

/** Nodes have the shape that css-select expects. */
export class Element {
  readonly type = "tag";
  tag: HtmlTag;
  parent: Element | null = null;
  prev: ChildNode | null = null;
  next: ChildNode | null = null;
  children: ChildNode[] = [];
  readonly #written: Attribute | undefined;
  #attribs: Record<string, string> | undefined;

  /** `attributes` are the first of those that are written in the page, or else the values by name. */
  constructor(tag: HtmlTag | string, attributes?: Attribute | Record<string, string>) {
    this.tag = typeof tag === "string" ? tagNamed(tag) : tag;
    if (attributes instanceof Attribute) this.#written = attributes;
    else this.#attribs = attributes;
  }

  get name(): string {
    return this.tag.name;
  }

  set name(name: string) {
    this.tag = tagNamed(name);
  }

  /** All the attributes. To read a few, `attribute` is much faster. */
  get attribs(): Record<string, string> {
    this.#attribs ??= allAttributes(this.#written);
    return this.#attribs;
  }

  attribute(name: string): string | undefined {
    return this.#attribs ? this.#attribs[name] : attributeValue(this.#written, name);
  }

  /** Lets go of the children. From now on, `unfold` makes them anew each time that they are asked for. */
  fold(unfold: () => ChildNode[]): void {
    Object.defineProperty(this, "children", { get: unfold });
  }
}

export class Text {
  readonly type = "text";
  parent: Element | null = null;
  prev: ChildNode | null = null;
  next: ChildNode | null = null;

  #data: string | (() => string);

  /** A function is called when the text is first asked for. */
  constructor(data: string | (() => string)) {
    this.#data = data;
  }

  get data(): string {
    if (typeof this.#data !== "string") this.#data = this.#data();
    return this.#data;
  }

  extend(more: string): void {
    this.#data = this.data + more;
  }
}

export const isElement = (node: ChildNode): node is Element => node.type === "tag";
export const isText = (node: ChildNode): node is Text => node.type === "text";

/** The elements below `root` that pass the test, in order, without looking inside them. */
export function findOutermost(root: Element, test: (element: Element) => boolean, found: Element[] = []): Element[] {
  for (const child of root.children) {
    if (!isElement(child)) continue;
    if (test(child)) found.push(child);
    else findOutermost(child, test, found);
  }
  return found;
}

/** All the text below a node, as it is written. */
export function textOf(node: ChildNode): string {
  if (isText(node)) return node.data;
  let text = "";
  for (const child of node.children) text += textOf(child);
  return text;
}
