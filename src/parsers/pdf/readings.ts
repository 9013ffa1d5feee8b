import { setImmediate } from "node:timers/promises";
import { type Context, warning } from "../../core/context.js";
import { DocsluiceError, messageOf } from "../../core/errors.js";
import type { Metadata } from "../../core/metadata.js";
import { plural } from "../../core/text.js";
import type { OcrResult } from "../../kit/ocr/options.js";
import type { BlockInit } from "../../model/blocks.js";
import type { Reading } from "../../model/document.js";
import { showsText } from "../../model/flatten.js";
import { type Draft, type LayoutOptions, PAGES_AHEAD, PageLayout } from "./layout/layout.js";
import type { LeftOutText } from "./layout/left-out.js";
import { WORD_CHARACTER } from "./layout/marks.js";
import { placesOn } from "./layout/places.js";
import { scaleMatrix } from "./matrix.js";
import type { HiddenReason, Page } from "./page.js";
import type { Scan } from "./scans.js";
import { toPage } from "./scans.js";
import { PageJoiner } from "./whole-file.js";

/** The pages of a PDF or an image file. */
export interface Pages {
  source: string;
  numbers: Iterable<number>;
  /** Nothing is returned for a page that is skipped. */
  read(number: number): Promise<Page | (Scan & Pick<Page, "label">) | undefined>;
  /** For every document. */
  metadata: Metadata;
}

interface Waiting {
  number: number;
  content: Draft | BlockInit[];
  ocr: OcrResult | undefined;
  label?: string;
}

/** Tesseract gives about 95 for a clean scan and 35 for noise. */
const MIN_SOUND_CONFIDENCE = 60;
/** The engine works without a pause, so timers and signals get a turn this often. */
const MAX_BUSY_MS = 50;

/** One reading for each page that has text. */
export async function* pageReadings(
  { source, numbers, read, metadata }: Pages,
  context: Context,
  options: LayoutOptions = {},
): AsyncGenerator<Reading> {
  const layout = new PageLayout(source, context, { ...options, pageCount: metadata.total_pages });
  const withHiddenText = new Map<number, HiddenReason[]>();
  const waiting: Waiting[] = [];
  function* release(keep: number): Generator<Reading> {
    for (const { number, content, ocr, label } of waiting.splice(0, Math.max(0, waiting.length - keep))) {
      let blocks: BlockInit[] = [];
      let leftOut: LeftOutText[] = [];
      try {
        ({ blocks, leftOut } = Array.isArray(content) ? { blocks: content, leftOut } : layout.finish(content));
      } catch (error) {
        context.fail(pageError(error, source, number));
      }
      context.leftOut?.(source, number, leftOut);
      if (showsText(blocks))
        yield {
          blocks,
          metadata: { page_number: number, ...(label ? { page_label: label } : {}), ...metadata, ...ocrKeys(ocr) },
        };
    }
  }

  let pausedAt = performance.now();
  for (const number of numbers) {
    if (performance.now() - pausedAt > MAX_BUSY_MS) pausedAt = await setImmediate().then(() => performance.now());
    context.signal?.throwIfAborted();
    try {
      const page = await read(number);
      const label = page?.label;
      if (page && "runs" in page) {
        waiting.push({ number, content: layout.draft(page, number), ocr: undefined, label });
        const words = options.hiddenText ? [] : (page.hidden ?? []).filter(({ run }) => WORD_CHARACTER.test(run.text));
        if (words.length > 0) withHiddenText.set(number, [...new Set(words.map(({ why }) => why))]);
      } else if (page) {
        const content = page.lines ? layout.draft(toPage(page), number) : wholeImage(page, number);
        waiting.push({ number, content, ocr: page, label });
        warnOfDoubt(page, number, source, context);
      }
    } catch (error) {
      context.signal?.throwIfAborted();
      // The pages before it are not lost if the run stops here.
      yield* release(0);
      if (error instanceof DocsluiceError && ["MISSING_DEPENDENCY", "INVALID_OPTION"].includes(error.code)) throw error;
      context.fail(pageError(error, source, number));
    }
    yield* release(PAGES_AHEAD);
  }
  if (withHiddenText.size > 0) context.warn(warning("HIDDEN_TEXT", source, describeHidden(withHiddenText)));
  yield* release(0);
}

const HOW_HIDDEN: Record<HiddenReason, string> = {
  invisible: "invisible",
  tiny: "too small to read",
  covered: "covered",
  "unseen colour": "in the colour of its background",
};
const MAX_PAGES_NAMED = 5;

/** The text itself is not quoted, since a warning too may be shown to a model. */
function describeHidden(pages: Map<number, HiddenReason[]>): string {
  const named = [...pages.keys()].slice(0, MAX_PAGES_NAMED).join(", ");
  const rest = pages.size > MAX_PAGES_NAMED ? ` and ${plural(pages.size - MAX_PAGES_NAMED, "other")}` : "";
  const how = [...new Set([...pages.values()].flat())].map((why) => HOW_HIDDEN[why]).join(" or ");
  return `text that is ${how} was left out of page${pages.size > 1 ? "s" : ""} ${named}${rest}. Set pdf.hiddenText (--pdf-hidden-text) to keep it.`;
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
  const joiner = new PageJoiner();
  const confidences: number[] = [];
  let usedOcr = false;
  for await (const page of pages) {
    joiner.add(page.metadata.page_number ?? Number.NaN, page.blocks);
    usedOcr ||= page.metadata.ocr === true;
    if (typeof page.metadata.ocr_confidence === "number") confidences.push(page.metadata.ocr_confidence);
  }
  const confidence = confidences.reduce((sum, value) => sum + value, 0) / confidences.length;
  const blocks = joiner.end();
  if (blocks.length === 0) return;
  yield {
    blocks,
    metadata: { ...metadata, ...ocrKeys(usedOcr ? { confidence } : undefined) },
  };
}
