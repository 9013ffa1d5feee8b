import { LeftOut } from "../../kit/left-out.js";
import { localName } from "../../kit/xml/namespaces.js";
import type { XmlVisitor } from "../../kit/xml/pass.js";
import { byName, type ElementBuilder, elementsIn, FEED_ROOTS, isFeedItem, type TextElement } from "./elements.js";
import { isProse } from "./prose.js";

/** Which elements are the records. */
export interface RecordName {
  name: string;
  /** The element that they must be right inside, if any. */
  parent?: string;
}

/** How many of the names that are there an error gives. */
const MAX_NAMED = 20;

/** The elements of one name and parent that together are largest, if such lists are most of a file of data. */
export function guessRecords(root: TextElement): RecordName | undefined {
  if (isProse(root)) return undefined;
  const isFeed = FEED_ROOTS.has(root.name);
  const listed = new Set<TextElement>();
  const lists: (RecordName & { size: number })[] = [];
  for (const parent of elementsIn(root, (element) => !listed.has(element))) {
    if (listed.has(parent)) continue;
    for (const [name, group] of byName(parent)) {
      if (isFeed && isFeedItem(name)) return { name, parent: parent.name };
      if (group.length < 2 && !isListOf(parent.name, name)) continue;
      lists.push({ name, parent: parent.name, size: group.reduce((sum, { size }) => sum + size, 0) });
      for (const element of group) listed.add(element);
    }
  }
  const isMost = lists.reduce((sum, { size }) => sum + size, 0) * 2 > root.size;
  return isMost ? lists.sort((a, b) => b.size - a.size)[0] : undefined;
}

/** A page of results may have only one `order` in its `orders`. */
const isListOf = (parent: string, name: string): boolean =>
  parent === `${name}s` || parent === `${name.slice(0, -1)}ies`;

/** Hands each record to a builder, and notes what lies outside them. */
export class RecordPicker implements XmlVisitor {
  /** The records read so far. The caller takes them. */
  readonly records: TextElement[] = [];
  readonly leftOut = new LeftOut();
  readonly namesSeen = new Set<string>();
  /** About how many characters the names, attributes and text have, inside the records or not. */
  size = 0;
  readonly #outside: string[] = [];
  #depth = 0;

  constructor(
    private readonly wanted: RecordName,
    private readonly builder: ElementBuilder,
  ) {}

  get isInRecord(): boolean {
    return this.#depth > 0;
  }

  open(name: string, attributes: Record<string, string>): void {
    const local = localName(name);
    this.builder.rootName ??= local;
    const { parent, name: wanted } = this.wanted;
    const isRecord = (local === wanted || name === wanted) && (!parent || parent === this.#outside.at(-1));
    if (this.isInRecord || isRecord) {
      this.#depth++;
      this.builder.open(name, attributes);
      return;
    }
    this.#outside.push(local);
    if (this.namesSeen.size < MAX_NAMED) this.namesSeen.add(local);
    if (this.#outside.length > 1) this.#passOver(Object.values(attributes).join(""));
  }

  text(text: string): void {
    if (this.isInRecord) this.builder.text(text);
    else this.#passOver(text.trim());
  }

  close(): void {
    if (!this.isInRecord) return void this.#outside.pop();
    this.builder.close();
    if (--this.#depth > 0) return;
    for (const record of this.builder.take().children) {
      this.records.push(record);
      this.size += record.size;
    }
  }

  #passOver(text: string): void {
    this.size += text.length;
    this.leftOut.add(`<${this.#outside.at(-1)}>`, text.length);
  }
}
