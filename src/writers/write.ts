import { countWhile } from "../core/extents.js";
import type { Block, BlockInit, Inline, OutputFormat, Span } from "../model/blocks.js";
import type { Document, Reading } from "../model/document.js";
import { simplest } from "../model/inline.js";
import { moveRanges } from "../model/structure.js";
import { anchor } from "./anchors.js";
import { writeLeaf, writeVerbatim } from "./leaves.js";
import { type WrittenLevel, writeItem } from "./list.js";
import type { WriterOptions } from "./style.js";
import { placeTable, placeVerbatimTable, type WrittenTable, writeTable } from "./table.js";

interface WrittenBlocks {
  text: string;
  /** Empty unless the option `structure` is set. */
  blocks: Block[];
}

/** The one writer: it makes a document's text, and with `structure` notes where each block is in it. */
export function writeDocument({ blocks, metadata, format }: Reading, given: WriterOptions): Document {
  const only = blocks.length === 1 && !given.structure ? blocks[0] : undefined;
  // A file may have millions of rows, each of which is one text.
  if (typeof only?.verbatim === "string" && !only.gap) return { pageContent: only.verbatim, metadata };
  const options = format && format !== given.format ? { ...given, format } : given;
  const { text, blocks: written } = write(blocks, options);
  if (!options.structure) return { pageContent: text, metadata };
  return { pageContent: text, metadata, structure: { format: options.format, blocks: written } };
}

/** Blocks as GitHub-flavoured Markdown or as plain text. */
export const writeBlocks = (blocks: readonly BlockInit[], format: OutputFormat = "markdown"): string =>
  write(blocks, { format }).text;

/** Blocks without text are left out. */
function write(blocks: readonly BlockInit[], options: WriterOptions): WrittenBlocks {
  const written: Block[] = [];
  let output = "";
  let levels: WrittenLevel[] = [];
  for (const block of blocks) {
    const isItem = block.type === "item" && block.verbatim === undefined;
    const inList = isItem && levels.length > 0;
    const parts = writeBlock(block, levels, options);
    const text = typeof parts === "string" ? parts : parts.text;
    if (text === "") continue;
    if (!isItem && levels.length > 0) levels = [];
    output += block.gap ?? (output === "" ? "" : inList ? "\n" : "\n\n");
    if (options.structure && /\S/.test(text)) written.push(place(block, parts, output.length));
    output += text;
  }
  return { text: output, blocks: written };
}

type WrittenBlock = string | WrittenTable | WrittenBlocks;

function writeBlock(block: BlockInit, levels: WrittenLevel[], options: WriterOptions): WrittenBlock {
  if (block.verbatim !== undefined) return writeVerbatim(block.verbatim, options);
  if (block.type === "item") return writeItem(block, levels, options);
  if (block.type === "table") return writeTable(block, options);
  if (block.type !== "quote") return writeLeaf(block, options);
  const inner = write(block.blocks, options);
  return options.format === "markdown" && inner.text !== "" ? quote(inner) : inner;
}

function quote({ text, blocks }: WrittenBlocks): WrittenBlocks {
  const starts: number[] = [];
  const added: number[] = [];
  let start = 0;
  const lines = text.split("\n").map((line) => {
    starts.push(start);
    added.push((added.at(-1) ?? 0) + (line ? 2 : 1));
    start += line.length + 1;
    return line ? `> ${line}` : ">";
  });
  moveRanges(
    blocks,
    (at) => at + (added[countWhile(starts.length, (line) => (starts[line] as number) <= at) - 1] as number),
  );
  return { text: lines.join("\n"), blocks };
}

/** The block as a user gets it, for one whose text was written at `offset`. */
function place(init: BlockInit, written: WrittenBlock, offset: number): Block {
  const whole = typeof written === "string" ? written : written.text;
  const text = whole.trim();
  const start = text.length === whole.length ? offset : offset + whole.length - whole.trimStart().length;
  const locations = init.locations ? anchor(init.locations, text, start, wordsStart(init, text)) : [];
  const block = contentOf(init) as Block;
  block.range = [start, start + text.length];
  block.locations = locations;
  if (init.role) block.role = init.role;

  if (block.type === "quote" && typeof written !== "string" && "blocks" in written) {
    moveRanges(written.blocks, (at) => at + offset);
    block.blocks = written.blocks;
  } else if (block.type === "table" && init.type === "table") {
    const table =
      typeof written !== "string" && "grid" in written
        ? placeTable(init, written, offset)
        : placeVerbatimTable(init, whole, offset);
    for (const cell of table.cells) cell.text = tidy(cell.text);
    Object.assign(block, { headerRows: table.headerRows, cells: table.cells }, init.continued && { continued: true });
    if (table.locations.length > 0) block.locations = locations.concat(table.locations);
    // A row of plain text may start with an empty cell.
    block.range[0] = Math.min(start, table.cells[0]?.range[0] ?? start);
  }
  return block;
}

/** A fence's first line names the language, and an image's holds its link. Neither is a line of the original. */
function wordsStart(init: BlockInit, text: string): number {
  const hasLead = init.type === "image" || (init.type === "code" && text.startsWith("```"));
  return hasLead && init.verbatim === undefined ? Math.max(0, text.indexOf("\n")) : 0;
}

/** The fields that a block keeps, without those that are undefined, since JSON has no such value. */
function contentOf(init: BlockInit): Partial<Block> {
  if (init.type === "paragraph") return { type: "paragraph", text: tidy(init.text) };
  if (init.type === "table" || init.type === "quote") return { type: init.type };
  const content: Record<string, unknown> = {};
  for (const key in init) {
    const value = init[key as keyof BlockInit];
    if (value !== undefined && !INIT_KEYS.has(key)) content[key] = key === "text" ? tidy(value as Inline) : value;
  }
  return content;
}

const INIT_KEYS = new Set(["locations", "role", "verbatim", "gap", "picture"]);

function tidy(inline: Inline): Inline {
  return typeof inline === "string" ? inline : simplest(inline.filter((span) => span !== "").map(tidySpan));
}

const tidySpan = (span: Span): Span =>
  typeof span === "string" || span.type === "footnote" || typeof span.text === "string"
    ? span
    : ({ ...span, text: tidy(span.text) } as Span);
