import type { BlockInit } from "../../model/blocks.js";
import type { Reading } from "../../model/document.js";
import { showsText } from "../../model/flatten.js";
import type { OfficeFile } from "../office/file.js";
import type { Notes } from "../office/notes.js";
import { distinctFurniture } from "../office/paragraphs.js";

export interface WordParts {
  header: BlockInit[];
  body: BlockInit[];
  footer: BlockInit[];
  notes: Notes;
}

export const blocksOfParts = ({ header, body, footer, notes }: WordParts): BlockInit[] => [
  ...distinctFurniture(header, "header"),
  ...body,
  ...distinctFurniture(footer, "footer"),
  ...notes.blocks(),
];

/** The one reading of a document, or a warning if it has no text. */
export function wordReadings(file: OfficeFile, blocks: BlockInit[], metadata: Reading["metadata"]): Reading[] {
  if (showsText(blocks)) return [{ blocks, metadata }];
  file.warn("NO_TEXT", "has no text.");
  return [];
}

/** The level of heading of a paragraph whose outline level is set. Level 9 is body text. */
export const headingOfOutline = (level: number): number | undefined =>
  level >= 0 && level < 9 ? level + 1 : undefined;

/** A time that Word has packed into 32 bits, as DOCX writes it. */
export function unpackTime(packed: number): string {
  const part = (shift: number, bits: number): string => String((packed >>> shift) & ((1 << bits) - 1)).padStart(2, "0");
  if (!packed) return "";
  return `${1900 + Number(part(20, 9))}-${part(16, 4)}-${part(11, 5)}T${part(6, 5)}:${part(0, 6)}:00Z`;
}
