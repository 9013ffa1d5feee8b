import { setImmediate } from "node:timers/promises";
import { type Context, warning } from "../../core/context.js";
import { DocsluiceError, messageOf } from "../../core/errors.js";
import type { Metadata } from "../../core/metadata.js";
import type { OcrResult } from "../../kit/ocr/options.js";
import type { BlockInit } from "../../model/blocks.js";
import type { Reading } from "../../model/document.js";
import { showsText } from "../../model/flatten.js";
import { joinTables } from "./layout/continued.js";
import { type Draft, PAGES_AHEAD, PageLayout } from "./layout/layout.js";
import { placesOn } from "./layout/places.js";
import { scaleMatrix } from "./matrix.js";
import type { Page } from "./page.js";
import type { Scan } from "./scans.js";
import { toPage } from "./scans.js";

/** The pages of a PDF or an image file. */
export interface Pages {
  source: string;
  numbers: Iterable<number>;
  /** Nothing is returned for a page that is skipped. */
  read(number: number): Promise<Page | Scan | undefined>;
  /** For every document. */
  metadata: Metadata;
}

interface Waiting {
  number: number;
  content: Draft | BlockInit[];
  ocr: OcrResult | undefined;
}

/** Tesseract gives about 95 for a clean scan and 35 for noise. */
const MIN_SOUND_CONFIDENCE = 60;
/** The engine works without a pause, so timers and signals get a turn this often. */
const MAX_BUSY_MS = 50;

/** One reading for each page that has text. */
export async function* pageReadings(
  { source, numbers, read, metadata }: Pages,
  context: Context,
  keepHeaders = false,
): AsyncGenerator<Reading> {
  const layout = new PageLayout(source, context, keepHeaders);
  const waiting: Waiting[] = [];
  function* release(keep: number): Generator<Reading> {
    for (const { number, content, ocr } of waiting.splice(0, Math.max(0, waiting.length - keep))) {
      let blocks: BlockInit[] = [];
      try {
        blocks = Array.isArray(content) ? content : layout.finish(content);
      } catch (error) {
        context.fail(pageError(error, source, number));
      }
      if (showsText(blocks)) yield { blocks, metadata: { page_number: number, ...metadata, ...ocrKeys(ocr) } };
    }
  }

  let pausedAt = performance.now();
  for (const number of numbers) {
    if (performance.now() - pausedAt > MAX_BUSY_MS) pausedAt = await setImmediate().then(() => performance.now());
    context.signal?.throwIfAborted();
    try {
      const page = await read(number);
      if (page && "runs" in page) waiting.push({ number, content: layout.draft(page, number), ocr: undefined });
      else if (page) {
        const content = page.lines ? layout.draft(toPage(page), number) : wholeImage(page, number);
        waiting.push({ number, content, ocr: page });
        warnOfDoubt(page, number, source, context);
      }
    } catch (error) {
      context.signal?.throwIfAborted();
      // The pages before it are not lost if the run stops here.
      yield* release(0);
      if (error instanceof DocsluiceError && ["MISSING_DEPENDENCY", "INVALID_OPTION"].includes(error.code)) throw error;
      context.fail(pageError(error, source, number));
    }
    yield* release(keepHeaders ? 0 : PAGES_AHEAD);
  }
  yield* release(0);
}

/** For an engine that gives no lines. */
const wholeImage = ({ text, width, height, pixel }: Scan, page: number): BlockInit[] => [
  {
    type: "paragraph",
    text,
    locations: [placesOn(page, scaleMatrix(pixel))({ left: 0, top: 0, right: width, bottom: height })],
  },
];

function ocrKeys(ocr: Pick<OcrResult, "confidence"> | undefined): Metadata {
  if (!ocr) return {};
  return Number.isFinite(ocr.confidence)
    ? { ocr: true, ocr_confidence: Math.round(ocr.confidence as number) }
    : { ocr: true };
}

function warnOfDoubt({ text, confidence = 100 }: OcrResult, number: number, source: string, context: Context): void {
  if (text.trim() === "") context.warn(warning("NO_TEXT_LAYER", source, `OCR found no text on page ${number}.`));
  else if (confidence < MIN_SOUND_CONFIDENCE) {
    const detail = `OCR is unsure of page ${number} (confidence ${Math.round(confidence)} of 100). Check ocr.language.`;
    context.warn(warning("LOW_OCR_CONFIDENCE", source, detail));
  }
}

function pageError(cause: unknown, source: string, number: number): DocsluiceError {
  if (cause instanceof DocsluiceError && cause.source) return cause;
  return new DocsluiceError("MALFORMED", `page ${number} could not be read: ${messageOf(cause)}`, { source, cause });
}

/** All pages as one document. Its confidence is the mean of the pages that OCR read. */
export async function* wholeFile(pages: AsyncIterable<Reading>, metadata: Metadata): AsyncGenerator<Reading> {
  const blocks: BlockInit[] = [];
  const confidences: number[] = [];
  let usedOcr = false;
  for await (const page of pages) {
    const last = blocks.findLast((block) => block.type === "table");
    for (const block of page.blocks) if (!last || !joinTables(last, block)) blocks.push(block);
    usedOcr ||= page.metadata.ocr === true;
    if (typeof page.metadata.ocr_confidence === "number") confidences.push(page.metadata.ocr_confidence);
  }
  const confidence = confidences.reduce((sum, value) => sum + value, 0) / confidences.length;
  if (blocks.length === 0) return;
  yield {
    blocks,
    metadata: { ...metadata, ...ocrKeys(usedOcr ? { confidence } : undefined) },
  };
}
