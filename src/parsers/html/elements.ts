export type ChildNode = Element | Text;

/** Nodes have the shape that css-select expects. */
export class Element {
  readonly type = "tag";
  parent: Element | null = null;
  prev: ChildNode | null = null;
  next: ChildNode | null = null;
  children: ChildNode[] = [];

  constructor(
    public name: string,
    readonly attribs: Record<string, string>,
  ) {}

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

  constructor(public data: string) {}
}

export const names = (list: string): ReadonlySet<string> => new Set(list.split(" "));

export const HEADINGS = names("h1 h2 h3 h4 h5 h6");
export const LISTS = names("ul ol menu dir");

/** Elements that start on a line of their own. */
export const BLOCKS: ReadonlySet<string> = new Set([
  ...HEADINGS,
  ...LISTS,
  ...names("address article aside blockquote center details dialog div fieldset figcaption figure footer form"),
  ...names("header hgroup hr legend listing main nav p plaintext pre search section summary xmp"),
  ...names("li dl dt dd table caption thead tbody tfoot tr td th"),
]);

export const isElement = (node: ChildNode): node is Element => node.type === "tag";
export const isText = (node: ChildNode): node is Text => node.type === "text";

export const classesOf = (element: Element): string[] => element.attribs.class?.split(/\s+/) ?? [];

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
  if (isElement(node)) for (const child of node.children) text += textOf(child);
  return text;
}
