import type { XmlVisitor } from "./pass.js";

/** What each prefix in a file is renamed to. It holds only those that differ, so it is mostly empty. */
type Renames = ReadonlyMap<string, string>;

const NONE: Renames = new Map();
/** Far more than any writer uses. Each scope copies the renames, so without a bound the work is quadratic. */
const MAX_RENAMES = 128;

/**
 * Gives a visitor the names that it expects, whatever prefixes the file chose. `prefixOf` says which prefix
 * stands for a namespace, `""` for none. Names in other namespaces stay as written.
 */
export function withNamespaces(visitor: XmlVisitor, prefixOf: (uri: string) => string | undefined): XmlVisitor {
  const outer: Renames[] = [];
  let renames = NONE;
  return {
    open(name, attributes) {
      outer.push(renames);
      let changed: Map<string, string> | undefined;
      for (const key in attributes) {
        if (!key.startsWith("xmlns") || (key.length > 5 && key[5] !== ":")) continue;
        const prefix = key.slice(6);
        const wanted = prefixOf(attributes[key] as string) ?? prefix;
        if (wanted === (renames.get(prefix) ?? prefix)) continue;
        changed ??= new Map(renames);
        if (wanted === prefix) changed.delete(prefix);
        else if (changed.size < MAX_RENAMES) changed.set(prefix, wanted);
      }
      renames = changed ?? renames;
      if (renames.size === 0) visitor.open?.(name, attributes);
      else visitor.open?.(rename(name, renames), renameAttributes(attributes, renames));
    },
    text: (text) => visitor.text?.(text),
    close(name) {
      visitor.close?.(renames.size === 0 ? name : rename(name, renames));
      renames = outer.pop() ?? NONE;
    },
  };
}

const DECLARATION = /xmlns(?::([^="]*))?="([^"]*)"/g;

/** Whether `withNamespaces` would rename nothing in this XML, given that it is plain. */
export function hasUsualPrefixes(xml: string, prefixOf: (uri: string) => string | undefined): boolean {
  DECLARATION.lastIndex = 0;
  for (let found = DECLARATION.exec(xml); found; found = DECLARATION.exec(xml)) {
    const prefix = found[1] ?? "";
    const uri = found[2] as string;
    if ((prefixOf(uri) ?? prefix) !== prefix || /[&<>=]/.test(uri)) return false;
  }
  return true;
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
