import type { XmlVisitor } from "./pass.js";

export interface XmlElement {
  name: string;
  /** It may be a getter, which a spread does not copy. */
  readonly attributes: Record<string, string>;
  children: XmlNode[];
}

export type XmlNode = XmlElement | string;

/**
 * Builds a tree of each element that `isWanted` picks, and hands it over as it closes, so that memory follows
 * the largest of them and not the file. Everything else goes to `outside`.
 */
export function subtrees(
  isWanted: (name: string) => boolean,
  take: (element: XmlElement) => void,
  outside: XmlVisitor = {},
): XmlVisitor {
  const parents: XmlElement[] = [];
  let current: XmlElement | undefined;
  return {
    open(name, attributes) {
      if (!current && !isWanted(name)) return outside.open?.(name, attributes);
      const element: XmlElement = { name, attributes, children: [] };
      if (current) {
        current.children.push(element);
        parents.push(current);
      }
      current = element;
    },
    text(text) {
      if (!current) return outside.text?.(text);
      const { children } = current;
      const last = children.length - 1;
      if (last >= 0 && typeof children[last] === "string") children[last] += text;
      else children.push(text);
    },
    close(name) {
      if (!current) return outside.close?.(name);
      const closed = current;
      current = parents.pop();
      if (!current) take(closed);
    },
  };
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
