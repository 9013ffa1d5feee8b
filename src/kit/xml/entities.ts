import { decodeHTMLStrict, escapeUTF8 } from "entities";
import { type Context, warning } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";

/** Entities abbreviate names and phrases. A file that they would make many times longer is a bomb. */
const MAX_GROWTH = 10;
const ALWAYS_ALLOWED_LENGTH = 2 ** 20;
const MAX_ENTITY_DEPTH = 16;
const PROLOG_TOKEN = /<!--[\s\S]*?(?:-->|$)|<\?[\s\S]*?(?:\?>|$)|<!DOCTYPE|<[^!]/gi;
const DOCTYPE_TOKEN = /<!--[\s\S]*?(?:-->|$)|"[^"]*"?|'[^']*'?|<!ENTITY\s+([\w.:-]+)\s+("[^"]*"|'[^']*')|[[\]>]/g;
const REFERENCE = /<!\[CDATA\[[\s\S]*?(?:\]\]>|$)|<!--[\s\S]*?(?:-->|$)|&(?!(?:amp|lt|gt|quot|apos);)([\w.:-]+);/g;

/**
 * The XML without its DOCTYPE, and with the entities that it defines itself, or that HTML does, written out.
 * An entity that names a file or an address is never fetched.
 */
export function resolveEntities(xml: string, source: string, context: Context): string {
  const { body, definitions } = splitDoctype(xml);
  let allowance = ALWAYS_ALLOWED_LENGTH + xml.length * MAX_GROWTH;
  const unknown = new Set<string>();
  const expand = (text: string, depth: number): string =>
    text.replace(REFERENCE, (found: string, name: string | undefined) => {
      if (name === undefined) return found;
      const definition = definitions.get(name);
      if (definition === undefined) {
        const character = decodeHTMLStrict(found);
        if (character === found) unknown.add(found);
        return escapeUTF8(character);
      }
      allowance -= definition.length;
      if (allowance >= 0 && depth < MAX_ENTITY_DEPTH) return expand(definition, depth + 1);
      const detail = `its entities would make it over ${MAX_GROWTH} times as long, or refer to themselves. Write them out.`;
      throw new DocsluiceError("LIMIT_EXCEEDED", detail, { source });
    });
  const resolved = body.includes("&") ? expand(body, 0) : body;
  for (const entity of unknown) {
    context.warn(
      warning("UNKNOWN_ENTITY", source, `${entity} is not defined in the file itself, so it stays as written.`),
    );
  }
  return resolved;
}

function splitDoctype(xml: string): { body: string; definitions: Map<string, string> } {
  const definitions = new Map<string, string>();
  for (const { 0: token, index } of xml.matchAll(PROLOG_TOKEN)) {
    if (token.startsWith("<!--") || token.startsWith("<?")) continue;
    if (!token.startsWith("<!")) break;
    const rest = xml.slice(index);
    let inSubset = false;
    for (const { 0: part, 1: name, 2: quoted, index: at } of rest.matchAll(DOCTYPE_TOKEN)) {
      if (name && quoted && !definitions.has(name)) definitions.set(name, quoted.slice(1, -1));
      else if (part === "[" || part === "]") inSubset = part === "[";
      else if (part === ">" && !inSubset) return { body: rest.slice(at + 1), definitions };
    }
    break;
  }
  return { body: xml, definitions };
}
