import { attributesOf, type PlainVisitor, readPlain } from "./plain.js";
import type { XmlElement, XmlNode } from "./tree.js";

/** Most attributes say how things look and are never asked for, and reading them is most of the work. */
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

class TreeBuilder implements PlainVisitor {
  readonly top: XmlNode[] = [];
  depth = 0;
  #siblings = this.top;
  readonly #outer: XmlNode[][] = [];

  open(name: string, attributes: string): void {
    const element = new LazyElement(name, attributes);
    this.#siblings.push(element);
    this.depth = Math.max(this.depth, this.#outer.push(this.#siblings));
    this.#siblings = element.children;
  }

  text(text: string): void {
    this.#siblings.push(text);
  }

  close(): void {
    this.#siblings = this.#outer.pop() as XmlNode[];
  }
}

/** The root of a whole XML text, if all of it is plain and sound. The XML pass reads any other, or says what is wrong. */
export function plainTree(xml: string, maxDepth: number): XmlElement | undefined {
  const builder = new TreeBuilder();
  const open: string[] = [];
  const isSound = readPlain(xml, open, builder) === xml.length && open.length === 0 && builder.depth <= maxDepth;
  return isSound ? builder.top.find((node) => typeof node !== "string") : undefined;
}
