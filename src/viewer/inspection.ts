import type { Blob } from "../blob/blob.js";
import type { Context, Omission } from "../core/context.js";
import { toDocsluiceError } from "../core/errors.js";
import type { Block } from "../model/blocks.js";
import type { Document } from "../model/document.js";
import { type PdfOptions, selectPages } from "../parsers/pdf/options.js";
import { PageImages } from "../parsers/pdf/page-image.js";
import { parseBlob } from "../parsers/routing/parse-blob.js";
import { type Plan, parserFor } from "../pipeline/plan.js";
import { chunksOf, type ShownChunk } from "./chunks.js";

/** A block, numbered from 1 in reading order. */
export interface ShownBlock {
  number: number;
  block: Block;
  document: Document;
}

/** A page of a PDF, or else one document. */
export interface ViewerRow {
  title: string;
  picture?: { png: Uint8Array; width: number; height: number };
  page?: number;
  blocks: ShownBlock[];
  chunks: ShownChunk[];
  omissions: Omission[];
}

export interface Inspection {
  source: string;
  documents: Document[];
  blocks: ShownBlock[];
  /** Nothing if no splitter was asked for. */
  chunkCount: number | undefined;
  troubles: { code: string; message: string }[];
  /** Each page is drawn when its turn comes. */
  rows: AsyncIterable<ViewerRow>;
}

/** A browser grows slow with more than this, and the rest of a long table looks like its start. */
const MAX_DOCUMENTS = 2000;
/** The pages of a long file are drawn less sharply, to keep the page small. */
const DPI = { short: 110, long: 72 };
const MAX_SHORT_PAGES = 40;

/** Reads one file as the plan says, and notes all that a viewer shows of it. */
export async function inspect(given: Blob, plan: Plan, pdf: PdfOptions, outer: Context): Promise<Inspection> {
  const { source } = given;
  const troubles: Inspection["troubles"] = [];
  const omissions = new Map<number, Omission[]>();
  let type: string | undefined;
  const context: Context = {
    ...outer,
    structure: true,
    warn(warning) {
      troubles.push(warning);
      outer.warn(warning);
    },
    fail(error) {
      troubles.push(error);
      outer.fail(error);
    },
    parsedAs: (found) => (type ??= found),
    leftOut: (from, page, texts) => from === source && omissions.set(page, texts),
  };
  const blob = given.withData(await given.bytes(context));
  const documents: Document[] = [];
  try {
    for await (const document of parseBlob(blob, await parserFor(plan), context, plan.options.metadata)) {
      if (documents.length === MAX_DOCUMENTS) {
        troubles.push({ code: "LIMIT_EXCEEDED", message: `Only the first ${MAX_DOCUMENTS} documents are shown.` });
        break;
      }
      documents.push(document);
    }
  } catch (error) {
    throw toDocsluiceError(error, source);
  }
  const blocks = documents
    .flatMap((document) => (document.structure?.blocks ?? []).map((block) => ({ block, document })))
    .map((shown, at) => ({ ...shown, number: at + 1 }));
  const chunks = plan.options.transformers?.length ? await chunksOf(documents, blocks, plan.options) : undefined;
  const isPdf = type === "application/pdf";
  const groups = groupsOf(blocks, chunks ?? [], isPdf ? source : undefined);

  async function* rows(): AsyncGenerator<ViewerRow> {
    const pages = isPdf ? await PageImages.open(blob, pdf.password, { ...context, warn() {} }) : undefined;
    try {
      const numbers = [...selectPages(pdf.pages, pages?.pageCount ?? 0)];
      const dpi = numbers.length > MAX_SHORT_PAGES ? DPI.long : DPI.short;
      for (const page of numbers) {
        context.signal?.throwIfAborted();
        // A page that cannot be drawn has been reported, and may still have text.
        const picture = await pages?.draw(page, dpi).catch(() => undefined);
        const content = groups.get(page) ?? { blocks: [], chunks: [] };
        yield { title: `Page ${page}`, page, picture, ...content, omissions: omissions.get(page) ?? [] };
      }
    } finally {
      await pages?.close();
    }
    for (const [key, content] of groups)
      if (typeof key !== "number") yield { title: titleOf(key, source), ...content, omissions: [] };
  }
  return { source, documents, blocks, chunkCount: chunks?.length, troubles, rows: rows() };
}

/** The blocks of each page or document, with the chunks that start there. */
function groupsOf(blocks: ShownBlock[], chunks: ShownChunk[], pdfSource: string | undefined) {
  const groups = new Map<number | Document, Pick<ViewerRow, "blocks" | "chunks">>();
  const groupOf = ({ block, document }: ShownBlock): Pick<ViewerRow, "blocks" | "chunks"> => {
    const [place] = block.locations;
    const page = place?.type === "page" ? place.page : document.metadata.page_number;
    const key = (document.metadata.source === pdfSource && page) || document;
    const group = groups.get(key) ?? { blocks: [], chunks: [] };
    groups.set(key, group);
    return group;
  };
  for (const shown of blocks) groupOf(shown).blocks.push(shown);
  let start = blocks[0];
  for (const chunk of chunks) {
    start = blocks[(chunk.blocks[0] ?? 0) - 1] ?? start;
    if (start) groupOf(start).chunks.push(chunk);
  }
  return groups;
}

function titleOf({ metadata }: Document, source: string): string {
  const { slide_number: slide, page_number: page, sheet_name: sheet, row_index: row, symbol } = metadata;
  const member = String(metadata.source).slice(source.length + "!/".length);
  const parts = [
    member,
    slide && `Slide ${slide}`,
    page && `Page ${page}`,
    sheet,
    row !== undefined && `Row ${row}`,
    symbol,
  ];
  return parts.filter(Boolean).join(", ") || "Document";
}
