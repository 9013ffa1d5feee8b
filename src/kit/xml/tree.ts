import type { XmlVisitor } from "./pass.js";
import { attributesOf } from "./plain.js";

export interface XmlElement {
  name: string;
  readonly attributes: Record<string, string>;
  children: XmlNode[];
}

export type XmlNode = XmlElement | string;

type Take = (element: XmlElement) => void;

/**
 * Builds a tree of each element that `isWanted` picks, and hands it over as it closes, so that memory follows
 * the largest of them and not the file. Everything else goes to `outside`.
 */
export function subtrees(isWanted: (name: string) => boolean, take: Take, outside: XmlVisitor = {}): XmlVisitor {
  const builder = new TreeBuilder(isWanted, take, outside);
  return {
    open: (name, attributes) => builder.open(name, attributes),
    text: (text) => builder.text(text),
    close: (name) => builder.close(name),
  };
}

/**
 * The same, but an element's attributes are read when they are asked for, which most never are. They are a getter, so
 * a spread does not copy them.
 */
export const lazySubtrees = (isWanted: (name: string) => boolean, take: Take, outside: XmlVisitor = {}): XmlVisitor =>
  new TreeBuilder(isWanted, take, outside);

class TreeBuilder implements XmlVisitor {
  readonly #parents: XmlElement[] = [];
  #current: XmlElement | undefined;

  constructor(
    private readonly isWanted: (name: string) => boolean,
    private readonly take: Take,
    private readonly outside: XmlVisitor,
  ) {}

  open(name: string, attributes: Record<string, string>): void {
    if (this.#keeps(name)) this.#enter({ name, attributes, children: [] });
    else this.outside.open?.(name, attributes);
  }

  openPlain(name: string, attributes: string): void {
    if (this.#keeps(name)) this.#enter(new LazyElement(name, attributes));
    else this.outside.open?.(name, attributesOf(attributes));
  }

  text(text: string): void {
    const children = this.#current?.children;
    if (!children) this.outside.text?.(text);
    else if (typeof children.at(-1) === "string") children[children.length - 1] += text;
    else children.push(text);
  }

  close(name: string): void {
    const closed = this.#current;
    this.#current = this.#parents.pop();
    if (!closed) this.outside.close?.(name);
    else if (!this.#current) this.take(closed);
  }

  #keeps(name: string): boolean {
    return this.#current !== undefined || this.isWanted(name);
  }

  #enter(element: XmlElement): void {
    if (this.#current) {
      this.#current.children.push(element);
      this.#parents.push(this.#current);
    }
    this.#current = element;
  }
}

class LazyElement implements XmlElement {
  readonly children: XmlNode[] = [];
  #attributes: string | Record<string, string>;

  constructor(
    readonly name: string,
    attributes: string,
  ) {
    this.#attributes = attributes;
  }

  get attributes(): Record<string, string> {
    if (typeof this.#attributes === "string") this.#attributes = attributesOf(this.#attributes);
    return this.#attributes;
  }
}

/** The first child of this name; with more names, that one's child, and so on. */
export function child(element: XmlElement | undefined, ...path: string[]): XmlElement | undefined {
  let found = element;
  for (const name of path) found = found && firstNamed(found.children, name);
  return found;
}

function firstNamed(nodes: XmlNode[], name: string): XmlElement | undefined {
  for (const node of nodes) if (typeof node !== "string" && node.name === name) return node;
  return undefined;
}

/** The child elements, or those of one name. */
export function children(element: XmlElement | undefined, name?: string): XmlElement[] {
  const isWanted = (node: XmlNode): node is XmlElement => typeof node !== "string" && (!name || node.name === name);
  return element?.children.filter(isWanted) ?? [];
}

/** The outermost elements of this name at any depth, in order. */
export function descendants(element: XmlElement | undefined, name: string, found: XmlElement[] = []): XmlElement[] {
  for (const node of element?.children ?? []) {
    if (typeof node === "string") continue;
    if (node.name === name) found.push(node);
    else descendants(node, name, found);
  }
  return found;
}

export function textOf(node: XmlNode | undefined): string {
  if (typeof node !== "object") return node ?? "";
  let text = "";
  for (const inner of node.children) text += textOf(inner);
  return text;
}

/** An attribute as a whole number, if it is one. */
export function integer(element: XmlElement | undefined, attribute: string): number | undefined {
  const value = Number.parseInt(element?.attributes[attribute] ?? "", 10);
  return Number.isNaN(value) ? undefined : value;
}
