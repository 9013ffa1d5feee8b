import type { Metadata } from "../core/metadata.js";
import { checkOptions, invalidOption, isRecord, type Rules, rule } from "../core/options.js";
import type { BlockInit, OutputFormat } from "../model/blocks.js";
import type { Document } from "../model/document.js";
import { writeDocument } from "./write.js";

interface FromBlocksOptions {
  metadata?: Metadata;
  /** Default: `"markdown"`. */
  format?: OutputFormat;
  /** Whether Markdown marks bold and italics. Default: false. */
  emphasis?: boolean;
}

const FROM_BLOCKS_RULES: Rules<FromBlocksOptions> = {
  metadata: rule.object(),
  format: rule.oneOf(["markdown", "text"]),
  emphasis: rule.boolean(),
};

/** Writes blocks as the built-in parsers do, so that a plug-in's documents get the same chunks and citations. */
export function fromBlocks(blocks: BlockInit[], options: FromBlocksOptions = {}): Document {
  checkOptions(options, FROM_BLOCKS_RULES);
  checkBlocks(blocks, "blocks");
  const { metadata = {}, format = "markdown", emphasis } = options;
  return writeDocument({ blocks, metadata }, { format, emphasis, structure: true });
}

type FieldCheck = (value: unknown) => boolean;

const isString: FieldCheck = (value) => typeof value === "string";
const isCount: FieldCheck = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
const optional =
  (check: FieldCheck): FieldCheck =>
  (value) =>
    value === undefined || check(value);
const listOf =
  (check: FieldCheck): FieldCheck =>
  (value) =>
    Array.isArray(value) && value.every(check);
const isSpanCount = optional((value) => isCount(value) && value !== 0);
const isInline: FieldCheck = (value) =>
  isString(value) || listOf((span) => isString(span) || isOneOf(SPANS, span))(value);
const areLocations = optional(listOf((place) => isOneOf(PLACES, place)));

type FieldChecks = Record<string, FieldCheck>;

const SPANS: Record<string, FieldChecks> = {
  link: { url: isString, text: isInline },
  strike: { text: isInline },
  strong: { text: isInline },
  emphasis: { text: isInline },
  code: { text: isString },
  math: { text: isString },
  footnote: { label: isString },
};

const PLACES: Record<string, FieldChecks> = {
  page: { page: isCount, box: (box) => listOf(Number.isFinite)(box) && (box as number[]).length === 4 },
  slide: { slide: isCount },
  cells: { sheet: isString, cells: isString },
  lines: { start: isCount, end: isCount },
};

const CELL: FieldChecks = {
  row: isCount,
  column: isCount,
  rowSpan: isSpanCount,
  columnSpan: isSpanCount,
  text: isInline,
  locations: areLocations,
};

const BLOCKS: Record<string, FieldChecks> = {
  heading: { level: isCount, text: isInline },
  paragraph: { text: isInline },
  item: { depth: isCount, marker: optional(isString), text: isInline },
  table: {
    headerRows: optional(isCount),
    rows: optional(listOf(listOf(isInline))),
    cells: optional(listOf((cell) => isRecord(cell) && !wrongField(CELL, cell))),
  },
  code: { text: isString, language: optional(isString) },
  quote: { blocks: Array.isArray },
  footnote: { label: isString, text: isInline },
  image: {
    alt: optional(isString),
    caption: optional(isString),
    description: optional(isString),
    path: optional(isString),
  },
  rule: {},
  raw: { text: isString },
};

const wrongField = (checks: FieldChecks, value: Record<string, unknown>): string | undefined =>
  Object.entries(checks).find(([name, check]) => !check(value[name]))?.[0];

function checksFor(kinds: Record<string, FieldChecks>, value: unknown): FieldChecks | undefined {
  return isRecord(value) && Object.hasOwn(kinds, String(value.type)) ? kinds[String(value.type)] : undefined;
}

function isOneOf(kinds: Record<string, FieldChecks>, value: unknown): boolean {
  const checks = checksFor(kinds, value);
  return checks !== undefined && !wrongField(checks, value as Record<string, unknown>);
}

/** A plug-in may be plain JavaScript, and a wrong block would lose its text in silence. */
function checkBlocks(blocks: unknown, path: string): void {
  if (!Array.isArray(blocks)) throw invalidOption("fromBlocks takes an array of blocks.");
  for (const [at, block] of blocks.entries()) {
    const name = `${path}[${at}]`;
    const checks = checksFor(BLOCKS, block);
    if (!checks) throw invalidOption(`In fromBlocks, ${name} needs a type: one of ${Object.keys(BLOCKS).join(", ")}.`);
    const wrong = wrongField({ ...checks, locations: areLocations }, block);
    if (wrong) throw invalidOption(`In fromBlocks, ${name}.${wrong} is missing or has the wrong shape.`);
    if (block.type === "table" && !block.rows === !block.cells)
      throw invalidOption(`In fromBlocks, ${name} needs either rows or cells.`);
    if (block.type === "quote") checkBlocks(block.blocks, `${name}.blocks`);
  }
}
