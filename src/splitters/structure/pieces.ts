import type { Extent } from "../../core/extents.js";
import type { Block, OutputFormat } from "../../model/blocks.js";
import type { Document } from "../../model/document.js";
import { LocationIndex } from "../../model/locations.js";
import { markdownBlocks } from "../../model/markdown/blocks.js";
import { blocksOf, locationsIn } from "../../model/structure.js";
import { plainBlocks } from "../../model/verbatim.js";
import { writeDocument } from "../../writers/write.js";
import type { OpenHeading } from "../heading-path.js";
import { isMarkdown } from "../parents.js";

/** A document that is being split. */
export interface Parent {
  document: Document;
  id: string;
  format: OutputFormat;
  blocks: Block[];
  /** Whether the blocks are the reader's, and not read from the text. */
  hasStructure: boolean;
  locations: LocationIndex | undefined;
}

/** A block's text in its parent, or a part of that. */
export interface BlockPiece extends Extent {
  parent: Parent;
  block: Block;
  /** The headings above it. A heading's path ends with itself. */
  path: readonly OpenHeading[];
  /** What ties it to the piece before, where it goes on from that. */
  joint?: string;
  /** The header lines of the table that it is a part of. */
  header?: string;
}

export function toParent(document: Document, id: string): Parent {
  const locations = locationsIn(document);
  const own = blocksOf(document);
  const { format, blocks } = (own && document.structure) || structureInText(document);
  return {
    document,
    id,
    format,
    blocks,
    hasStructure: own !== undefined,
    locations: locations && new LocationIndex(locations),
  };
}

/** For a document that was loaded without its structure, or whose text has been changed since. */
function structureInText({ pageContent, metadata, structure }: Document): { format: OutputFormat; blocks: Block[] } {
  const format = (structure ? structure.format === "markdown" : isMarkdown(metadata ?? {})) ? "markdown" : "text";
  const blocks = format === "markdown" ? markdownBlocks(pageContent) : plainBlocks(pageContent);
  return {
    format,
    blocks: writeDocument({ blocks, metadata: {} }, { format, structure: true }).structure?.blocks ?? [],
  };
}

export const pieceText = ({ parent, start, end }: BlockPiece): string => parent.document.pageContent.slice(start, end);

/** A running header that looks like a heading opens no section. */
export const opensSection = (block: Block): block is Extract<Block, { type: "heading" }> =>
  block.type === "heading" && block.role !== "header" && block.role !== "footer";

/** A block of a source file, which has no fence. */
export const isSourceCode = ({ parent, block }: Pick<BlockPiece, "parent" | "block">): boolean =>
  block.type === "code" && parent.format === "text" && parent.document.metadata?.start_line !== undefined;

export function pageOf({ parent, block }: BlockPiece): number | undefined {
  const [first] = block.locations;
  return first?.type === "page" ? first.page : parent.document.metadata?.page_number;
}

/** The lines above a table's first row of data. In Markdown they include the line of dashes. */
export function tableHeaderOf(piece: BlockPiece): string | undefined {
  if (piece.block.type !== "table") return undefined;
  const { headerRows } = piece.block;
  const count = piece.parent.format === "markdown" ? Math.max(headerRows, 1) + 1 : headerRows;
  const lines = pieceText(piece).split("\n", count + 1);
  return count > 0 && lines.length > count ? lines.slice(0, count).join("\n") : undefined;
}
