import { isTrue } from "../../kit/drawing/text.js";
import type { Package } from "../../kit/office/package.js";
import { inFont, tidyCellText } from "../../kit/sheet/binary-cells.js";
import { child, children, textOf, type XmlElement } from "../../kit/xml/tree.js";
import { decodeEntities, PLAIN_TEXT, type RecordReader, RecordScanner } from "./scanner.js";

const PLAIN_STRING = new RegExp(`\\s*<si><t(?: xml:space="preserve")?>(${PLAIN_TEXT})</t>`, "y");

/** The texts that cells refer to by number. */
export async function readSharedStrings(file: Package, path: string): Promise<string[]> {
  file.checkSize(path, "maxBlobBytes");
  const strings: string[] = [];
  const scanner = new RecordScanner(file, stringReader(strings));
  for await (const piece of file.pieces(path)) scanner.write(piece);
  scanner.end();
  return strings;
}

export function stringReader(strings: string[]): RecordReader {
  return {
    name: "si",
    scan(xml, start, end) {
      PLAIN_STRING.lastIndex = start;
      const text = PLAIN_STRING.exec(xml)?.[1];
      if (text === undefined || PLAIN_STRING.lastIndex !== end) return false;
      strings.push(cellText(decodeEntities(text)));
      return true;
    },
    read: (item) => strings.push(cellText(richText(item))),
  };
}

/** The runs of a text, without the phonetic guide that Japanese files keep beside them. */
export function richText(item: XmlElement | undefined): string {
  return children(item)
    .map((part) => (part.name === "t" ? textOf(part) : part.name === "r" ? runText(part) : ""))
    .join("");
}

function runText(run: XmlElement): string {
  const font = child(run, "rPr");
  const isRaised = child(font, "vertAlign")?.attributes.val === "superscript";
  return inFont(richText(run), { isStruck: isStruck(font), isRaised });
}

/** For a font, or the properties of a run. */
export function isStruck(font: XmlElement | undefined): boolean {
  const strike = child(font, "strike");
  return strike !== undefined && isTrue(strike.attributes.val ?? "1");
}

/** Excel writes a character that XML cannot hold as `_x000D_`. */
export function cellText(text: string): string {
  const unescaped = text.includes("_x")
    ? text.replace(/_x([\dA-Fa-f]{4})_/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)))
    : text;
  return tidyCellText(unescaped);
}
