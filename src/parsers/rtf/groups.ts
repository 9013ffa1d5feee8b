import { decodeCodePage } from "../../kit/office/code-pages.js";
import type { RtfScanner } from "./scanner.js";

interface RtfControl {
  word: string;
  parameter: number | undefined;
}

/** A group that defines something, and is small enough to hold whole. Its name is its first control's. */
export interface RtfGroup {
  name: string;
  /** A string is bytes. */
  items: (RtfGroup | RtfControl | string)[];
}

/** The controls that stand for a character. */
export const CHARACTERS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    tab: "\t",
    ptablnone: "\t",
    line: "\n",
    page: "\n",
    column: "\n",
    "~": "\u00A0",
    _: "-",
    emdash: "—",
    endash: "–",
    emspace: "\u2003",
    enspace: "\u2002",
    qmspace: "\u2005",
    bullet: "•",
    lquote: "‘",
    rquote: "’",
    ldblquote: "“",
    rdblquote: "”",
    zwj: "\u200D",
    zwnj: "\u200C",
  }),
);

export const unicodeOf = (parameter = 0): string =>
  parameter > 0xffff && parameter <= 0x10ffff
    ? String.fromCodePoint(parameter)
    : String.fromCharCode(parameter & 0xffff);

export const decodeBytes = (bytes: string, codePage: number): string =>
  /[\x80-\xFF]/.test(bytes) ? decodeCodePage(Buffer.from(bytes, "latin1"), codePage) : bytes;

/** The rest of the group that the scanner is in. `fallback` is how many characters follow each `\u`. */
export function readGroup(scanner: RtfScanner, fallback: number, name = ""): RtfGroup {
  const group: RtfGroup = { name, items: [] };
  let count = fallback;
  for (let token = scanner.next(); token !== "close" && token !== "end"; token = scanner.next()) {
    const { word, parameter } = scanner;
    if (token === "text") group.items.push(scanner.bytes);
    else if (token === "open") group.items.push(readGroup(scanner, count));
    else if (word === "uc") count = parameter ?? 1;
    else if (word !== "*") {
      if (word === "u") scanner.skipFallback(count);
      group.name ||= word;
      group.items.push({ word, parameter });
    }
  }
  return group;
}

export const isGroup = (item: RtfGroup["items"][number]): item is RtfGroup =>
  typeof item !== "string" && "items" in item;

export const groupsIn = (group: RtfGroup | undefined, name?: string): RtfGroup[] =>
  group?.items.filter((item): item is RtfGroup => isGroup(item) && (!name || item.name === name)) ?? [];

/** The parameter of the last such control. One that has none is a switch that is on. */
export function controlIn(group: RtfGroup | undefined, word: string): number | undefined {
  const found = group?.items.findLast(
    (item): item is RtfControl => typeof item !== "string" && "word" in item && item.word === word,
  );
  return found && (found.parameter ?? 1);
}

/** A group's own text, and with `isDeep` that of the groups in it. */
export function textIn(group: RtfGroup | undefined, codePage: number, isDeep = false): string {
  let text = "";
  for (const item of group?.items ?? []) {
    if (typeof item === "string") text += decodeBytes(item, codePage);
    else if (isGroup(item)) text += isDeep ? textIn(item, codePage, true) : "";
    else text += item.word === "u" ? unicodeOf(item.parameter) : (CHARACTERS.get(item.word) ?? "");
  }
  return text;
}
