import { decodeHTMLStrict, escapeUTF8 } from "entities";
import { type Context, warning } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import { limitExceeded } from "../../core/limits.js";
import { normalizeLineEnds } from "../../core/text.js";

/** Entities abbreviate names and phrases. A file that they would make many times longer is a bomb. */
const MAX_GROWTH = 10;
const ALWAYS_ALLOWED_LENGTH = 2 ** 20;
const MAX_ENTITY_DEPTH = 16;
/** In a stream, the DOCTYPE must end within this many characters. */
const PROLOG_LENGTH = 256 * 1024;
const PROLOG_TOKEN = /<!--[\s\S]*?(?:-->|$)|<\?[\s\S]*?(?:\?>|$)|<!DOCTYPE|<[^!]/gi;
const DOCTYPE_TOKEN = /<!--[\s\S]*?(?:-->|$)|"[^"]*"?|'[^']*'?|<!ENTITY\s+([\w.:-]+)\s+("[^"]*"|'[^']*')|[[\]>]/g;
const REFERENCE = /<!\[CDATA\[[\s\S]*?(?:\]\]>|$)|<!--[\s\S]*?(?:-->|$)|&(?!(?:amp|lt|gt|quot|apos);)([\w.:-]+);/g;

/**
 * The XML without its DOCTYPE, and with the entities that it defines itself, or that HTML does, written out.
 * An entity that names a file or an address is never fetched.
 */
export const resolveEntities = (xml: string, source: string, context: Context): string =>
  entityResolver(source, context)(xml);

/** The same for XML in pieces, whose line ends are made plain too. */
export async function* withEntitiesResolved(
  pieces: AsyncIterable<string>,
  source: string,
  context: Context,
): AsyncGenerator<string> {
  const resolve = entityResolver(source, context);
  let held = "";
  // What cannot be cut yet is searched again only when it has doubled, which keeps a long text linear.
  let wanted = PROLOG_LENGTH;
  for await (const piece of pieces) {
    held += piece;
    if (held.length < wanted) continue;
    const length = wholeLength(held);
    if (length > 0) yield resolve(normalizeLineEnds(held.slice(0, length)));
    held = held.slice(length);
    if (held.length > context.limits.maxRecordBytes)
      throw limitExceeded(source, "a text in the XML", "maxRecordBytes", context.limits);
    wanted = held.length * 2;
  }
  yield resolve(normalizeLineEnds(held));
}

/** Up to the end of the last tag, but not into a comment or CDATA. */
function wholeLength(xml: string): number {
  const end = xml.lastIndexOf(">") + 1;
  const opening = /<!--|<!\[CDATA\[/g;
  for (let found = opening.exec(xml); found && found.index < end; found = opening.exec(xml)) {
    const close = xml.indexOf(found[0] === "<!--" ? "-->" : "]]>", opening.lastIndex);
    if (close === -1) return found.index;
    opening.lastIndex = close;
  }
  return end;
}

/** Takes the pieces of one file in turn. The first must hold its DOCTYPE. */
function entityResolver(source: string, context: Context): (xml: string) => string {
  let definitions: Map<string, string> | undefined;
  let allowance = ALWAYS_ALLOWED_LENGTH;
  const unknown = new Set<string>();
  const expand = (text: string, depth: number): string =>
    text.replace(REFERENCE, (found: string, name: string | undefined) => {
      if (name === undefined) return found;
      const definition = definitions?.get(name);
      if (definition === undefined) {
        const character = decodeHTMLStrict(found);
        if (character === found && !unknown.has(found)) {
          unknown.add(found);
          context.warn(
            warning("UNKNOWN_ENTITY", source, `${found} is not defined in the file itself, so it stays as written.`),
          );
        }
        return escapeUTF8(character);
      }
      allowance -= definition.length;
      if (allowance >= 0 && depth < MAX_ENTITY_DEPTH) return expand(definition, depth + 1);
      const detail = `its entities would make it over ${MAX_GROWTH} times as long, or refer to themselves. Write them out.`;
      throw new DocsluiceError("LIMIT_EXCEEDED", detail, { source });
    });
  return (xml) => {
    let body = xml;
    if (!definitions) ({ body, definitions } = splitDoctype(xml));
    allowance += xml.length * MAX_GROWTH;
    return body.includes("&") ? expand(body, 0) : body;
  };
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
