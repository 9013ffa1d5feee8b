import { decodeXML } from "entities";
import { localName } from "./namespaces.js";

/** A longer start tag than this is not found where it is cut in two. */
const MAX_TAG_LENGTH = 2048;
const ATTRIBUTE = /([\w.:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;

export interface StartTag {
  name: string;
  attributes: Record<string, string>;
}

/**
 * The start tags of a few names in a part of any size, with all prefixes left out. It only searches, which is many
 * times as fast as the XML pass, and so is for the settings that a part keeps after its bulk.
 */
export async function* tagsIn(pieces: AsyncIterable<string>, names: string[]): AsyncGenerator<StartTag[]> {
  const tag = new RegExp(`<(?:[\\w.-]+:)?(${names.join("|")})\\s([^<>]*)>`, "g");
  let rest = "";
  for await (const piece of pieces) {
    const xml = rest + piece;
    const last = xml.lastIndexOf("<");
    rest = last !== -1 && xml.length - last < MAX_TAG_LENGTH && !xml.includes(">", last) ? xml.slice(last) : "";
    if (names.some((name) => xml.includes(name.slice(1)))) yield matches(xml, tag);
  }
}

function matches(xml: string, tag: RegExp): StartTag[] {
  const tags: StartTag[] = [];
  for (let found = tag.exec(xml); found; found = tag.exec(xml)) {
    const list = found[2] as string;
    const attributes: Record<string, string> = {};
    for (let pair = ATTRIBUTE.exec(list); pair; pair = ATTRIBUTE.exec(list))
      attributes[localName(pair[1] as string)] = decodeXML(pair[2] ?? pair[3] ?? "");
    tags.push({ name: found[1] as string, attributes });
  }
  return tags;
}
