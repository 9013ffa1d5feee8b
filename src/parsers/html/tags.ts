import type { PageSource } from "./source.js";

/** The name of an element, in lower case. `id` is its place in the sets of tags, or 0 if it is in none. */
export interface HtmlTag {
  readonly name: string;
  readonly id: number;
}

/** The tags that some set holds. Sets are made as the modules load, so it is complete before any page is read. */
const LISTED = new Map<string, HtmlTag>();

/** The tags that were last seen, by a hash of their names. Pages have a few dozen, thousands of times each. */
const RECENT = new Array<HtmlTag | undefined>(4096).fill(undefined);
const MAX_RECENT_LENGTH = 32;

/** As a key, a name is copied out of the page, and is from then on compared by its address. */
const interned = (name: string): string => Object.keys({ [name]: 0 })[0] as string;

export const tagNamed = (name: string): HtmlTag => LISTED.get(name) ?? { name: interned(name), id: 0 };

/** The tag whose name stands at this place in a page. */
export function tagAt(source: PageSource, start: number, end: number): HtmlTag {
  let hash = 0;
  for (let at = start; at < end; at++) hash = (hash * 31 + (source.bytes[at] as number)) & (RECENT.length - 1);
  const recent = RECENT[hash];
  if (recent && source.spells(start, end, recent.name)) return recent;
  const tag = tagNamed(source.literal(start, end).toLowerCase());
  const isAscii = Buffer.byteLength(tag.name) === tag.name.length;
  if (isAscii && tag.name.length <= MAX_RECENT_LENGTH) RECENT[hash] = tag;
  return tag;
}

/** Each element of a page is sought in a dozen sets, which takes a `Set` of names several times as long. */
export class TagSet {
  readonly names: readonly string[];
  readonly #holds: Uint8Array;

  /** Each part is another set, or names with spaces between them. */
  constructor(...parts: (string | TagSet)[]) {
    this.names = parts.flatMap((part) => (typeof part === "string" ? part.split(" ") : part.names));
    const ids = this.names.map((name) => listed(name).id);
    this.#holds = new Uint8Array(Math.max(...ids) + 1);
    for (const id of ids) this.#holds[id] = 1;
  }

  has({ id }: HtmlTag): boolean {
    return id < this.#holds.length && this.#holds[id] === 1;
  }
}

function listed(name: string): HtmlTag {
  const tag = LISTED.get(name) ?? { name: interned(name), id: LISTED.size + 1 };
  LISTED.set(name, tag);
  return tag;
}

export const HEADINGS = new TagSet("h1 h2 h3 h4 h5 h6");
export const LISTS = new TagSet("ul ol menu dir");

/** Elements that start on a line of their own. */
export const BLOCKS = new TagSet(
  HEADINGS,
  LISTS,
  "address article aside blockquote center details dialog div fieldset figcaption figure footer form",
  "header hgroup hr legend listing main nav p plaintext pre search section summary xmp",
  "li dl dt dd table caption thead tbody tfoot tr td th",
);
