import { decodeXML } from "entities";
import { localName } from "./namespaces.js";

/** A longer start tag than this is not found where it is cut in two. */
const MAX_TAG_LENGTH = 2048;
const ATTRIBUTE = /([\w.:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;

/**
 * The start tags of a few names in a part of any size, with all prefixes left out. It only searches, which is many
 * times as fast as the XML pass, and so is for the settings that a part keeps after its bulk.
 */
export async function* tagsIn(
  pieces: AsyncIterable<string>,
  names: string[],
): AsyncGenerator<{ name: string; attributes: Record<string, string> }[]> {
  const tag = new RegExp(`<(?:[\\w.-]+:)?(${names.join("|")})\\s([^<>]*)>`, "g");
  let rest = "";
  for await (const piece of pieces) {
    const xml = rest + piece;
    const last = xml.lastIndexOf("<");
    rest = last !== -1 && xml.length - last < MAX_TAG_LENGTH && !xml.includes(">", last) ? xml.slice(last) : "";
    if (!names.some((name) => xml.includes(name.slice(1)))) continue;
    yield [...xml.matchAll(tag)].map(([, name = "", list = ""]) => ({
      name,
      attributes: Object.fromEntries(
        [...list.matchAll(ATTRIBUTE)].map(([, key = "", double, single]) => [
          localName(key),
          decodeXML(double ?? single ?? ""),
        ]),
      ),
    }));
  }
}
