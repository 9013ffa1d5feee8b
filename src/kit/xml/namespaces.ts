import type { XmlVisitor } from "./pass.js";
import { attributesOf } from "./plain.js";

/** What each prefix in a file is renamed to. It holds only those that differ, so it is mostly empty. */
type Renames = ReadonlyMap<string, string>;

/** Its last group is missing for a namespace that has to be read with more care. */
const DECLARATION = /xmlns(?::([\w:.-]*))?="(?:([^"&=]*)")?/g;
const NONE: Renames = new Map();
/** Far more than any writer uses. Each scope copies the renames, so without a bound the work is quadratic. */
const MAX_RENAMES = 128;

/**
 * Gives a visitor the names that it expects, whatever prefixes the file chose. `prefixOf` says which prefix
 * stands for a namespace, `""` for none. Names in other namespaces stay as written.
 */
export const withNamespaces = (visitor: XmlVisitor, prefixOf: (uri: string) => string | undefined): XmlVisitor =>
  new Renamer(visitor, prefixOf);

class Renamer implements XmlVisitor {
  readonly #outer: Renames[] = [];
  #renames = NONE;

  constructor(
    private readonly visitor: XmlVisitor,
    private readonly prefixOf: (uri: string) => string | undefined,
  ) {}

  open(name: string, attributes: Record<string, string>): void {
    this.#outer.push(this.#renames);
    const renames = this.#declare(attributes);
    this.#renames = renames;
    if (renames.size === 0) this.visitor.open?.(name, attributes);
    else this.visitor.open?.(rename(name, renames), renameAttributes(attributes, renames));
  }

  openPlain(name: string, attributes: string): void {
    if (this.#renames === NONE && this.visitor.openPlain && this.#areUsual(attributes)) {
      this.#outer.push(NONE);
      this.visitor.openPlain(name, attributes);
    } else this.open(name, attributesOf(attributes));
  }

  text(text: string): void {
    this.visitor.text?.(text);
  }

  close(name: string): void {
    this.visitor.close?.(this.#renames === NONE ? name : rename(name, this.#renames));
    this.#renames = this.#outer.pop() ?? NONE;
  }

  /** The renames inside an element with these attributes. */
  #declare(attributes: Record<string, string>): Renames {
    let changed: Map<string, string> | undefined;
    for (const key in attributes) {
      if (!key.startsWith("xmlns") || (key.length > 5 && key[5] !== ":")) continue;
      const prefix = key.slice(6);
      const wanted = this.prefixOf(attributes[key] as string) ?? prefix;
      if (wanted === (this.#renames.get(prefix) ?? prefix)) continue;
      changed ??= new Map(this.#renames);
      if (wanted === prefix) changed.delete(prefix);
      else if (changed.size < MAX_RENAMES) changed.set(prefix, wanted);
    }
    return changed ?? this.#renames;
  }

  /** Whether the attributes surely declare no namespace under another prefix than its usual one. */
  #areUsual(attributes: string): boolean {
    if (attributes.length < 'xmlns=""'.length || !attributes.includes("xmlns")) return true;
    DECLARATION.lastIndex = 0;
    for (let found = DECLARATION.exec(attributes); found; found = DECLARATION.exec(attributes)) {
      const prefix = found[1] ?? "";
      if (found[2] === undefined || (this.prefixOf(found[2]) ?? prefix) !== prefix) return false;
    }
    return true;
  }
}

function rename(name: string, renames: Renames): string {
  const colon = name.indexOf(":");
  const prefix = renames.get(colon === -1 ? "" : name.slice(0, colon));
  if (prefix === undefined) return name;
  return prefix === "" ? name.slice(colon + 1) : `${prefix}:${name.slice(colon + 1)}`;
}

/** An attribute without a prefix is in no namespace, not in the default one. */
function renameAttributes(attributes: Record<string, string>, renames: Renames): Record<string, string> {
  const renamed: Record<string, string> = {};
  for (const key in attributes) renamed[key.includes(":") ? rename(key, renames) : key] = attributes[key] as string;
  return renamed;
}

export const localName = (name: string): string => name.slice(name.indexOf(":") + 1);
