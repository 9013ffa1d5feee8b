import { decodeXML } from "entities";

/** A visitor that gets attributes as they are written, so that it pays only for those that it reads. */
export interface PlainVisitor {
  open(name: string, attributes: string): void;
  text(text: string): void;
  close(name: string): void;
}

/** What follows the name in a start tag. The bound keeps the pattern's own stack small. */
const REST_OF_TAG = /(?:[ \t\r\n]+[\w:.-]+="[^"]*"){0,256}[ \t\r\n]*\/?>/y;
const DECLARATION = /<\?xml[^?]*\?>/y;
const SPACE = 0x20;
const SLASH = 0x2f;
const LESS = 0x3c;
const GREATER = 0x3e;

const IS_IN_NAME = Uint8Array.from({ length: 0x80 }, (_, code) => Number(/[\w:.-]/.test(String.fromCharCode(code))));

const isInName = (code: number): boolean => code < 0x80 && IS_IN_NAME[code] === 1;
const decoded = (text: string): string => (text.includes("&") ? decodeXML(text) : text);

/**
 * Reads XML as programs write it, with far less work than a general parser: text, and tags that match and have
 * ASCII names and double quotes. It stops at anything else, such as a comment, and gives the place. `open` holds the
 * names of the elements that are open.
 */
export function readPlain(xml: string, open: string[], visitor: PlainVisitor): number {
  let at = 0;
  while (at < xml.length) {
    let end: number;
    if (xml.charCodeAt(at) !== LESS) end = readText(xml, at, visitor);
    else if (xml.charCodeAt(at + 1) === SLASH) end = readEndTag(xml, at, open, visitor);
    else end = readStartTag(xml, at, open, visitor);
    if (end === at) break;
    at = end;
  }
  return at;
}

function readText(xml: string, start: number, visitor: PlainVisitor): number {
  let end = xml.indexOf("<", start);
  if (end === -1) {
    // The rest of an entity may be in the next piece.
    const entity = xml.lastIndexOf("&");
    end = entity >= start && !xml.includes(";", entity) ? entity : xml.length;
  }
  if (end > start) visitor.text(decoded(xml.slice(start, end)));
  return end;
}

function readEndTag(xml: string, start: number, open: string[], visitor: PlainVisitor): number {
  const name = open.at(-1);
  if (name === undefined) return start;
  const end = start + 2 + name.length;
  if (xml.charCodeAt(end) !== GREATER || xml.slice(start + 2, end) !== name) return start;
  open.pop();
  visitor.close(name);
  return end + 1;
}

function readStartTag(xml: string, start: number, open: string[], visitor: PlainVisitor): number {
  let nameEnd = start + 1;
  while (nameEnd < xml.length && isInName(xml.charCodeAt(nameEnd))) nameEnd++;
  if (nameEnd === start + 1) return endOf(DECLARATION, xml, start) ?? start;
  const end = xml.charCodeAt(nameEnd) === GREATER ? nameEnd + 1 : endOf(REST_OF_TAG, xml, nameEnd);
  if (end === undefined) return start;
  const name = xml.slice(start + 1, nameEnd);
  open.push(name);
  visitor.open(name, xml.slice(nameEnd, end - 1));
  if (xml.charCodeAt(end - 2) === SLASH) visitor.close(open.pop() as string);
  return end;
}

function endOf(pattern: RegExp, xml: string, start: number): number | undefined {
  pattern.lastIndex = start;
  return pattern.test(xml) ? pattern.lastIndex : undefined;
}

/** The attributes that a `PlainVisitor` was given. Of two with one name, the first counts. */
export function attributesOf(written: string): Record<string, string> {
  const attributes: Record<string, string> = {};
  const hasEntities = written.includes("&");
  for (let start = 1, quote = written.indexOf('"'); quote !== -1; quote = written.indexOf('"', start)) {
    while (written.charCodeAt(start) <= SPACE) start++;
    const name = written.slice(start, quote - 1);
    const end = written.indexOf('"', quote + 1);
    const value = written.slice(quote + 1, end);
    if (!Object.hasOwn(attributes, name)) attributes[name] = hasEntities ? decodeXML(value) : value;
    start = end + 1;
  }
  return attributes;
}
