import type { Blob } from "../blob/blob.js";
import { TextStream } from "../blob/text/text-stream.js";
import type { Context } from "../core/context.js";
import { DocsluiceError, messageOf, toDocsluiceError } from "../core/errors.js";
import { limitExceeded } from "../core/limits.js";
import { isRecord } from "../core/options.js";
import { toJsonLines, writeOutput } from "../loaders/output.js";
import { type FailedItem, MEDIA_TYPES, type VectorItem } from "./items.js";
import { excerptOf, frequentWords } from "./words.js";

/** More than one, so that a bad first line does not turn a file of numbers into a text. */
const SNIFFED_LINES = 10;

export async function saveEmbeddings(
  destination: string,
  items: VectorItem[],
  options: Parameters<typeof writeOutput>[2],
): Promise<void> {
  async function* records(): AsyncGenerator<object> {
    for (const { id, mediaType, source, excerpt, words, embedding } of items) {
      yield { id, media_type: mediaType, source, excerpt, words, embedding: Array.from(embedding) };
    }
  }
  await writeOutput(destination, toJsonLines(records()), options);
}

/** Whether this is a JSON Lines file whose first records have an embedding. */
export async function holdsEmbeddings(blob: Blob, context: Context): Promise<boolean> {
  if (!/\.(jsonl|ndjson|jsonlines)$/i.test(blob.name ?? "")) return false;
  try {
    for await (const { line, number } of linesOf(blob, { ...context, warn: () => {} })) {
      if (/"embedding"\s*:\s*\[/.test(line)) return true;
      if (number >= SNIFFED_LINES) break;
    }
  } catch {
    // The file's parser meets the same fault, and reports it.
  }
  return false;
}

/** Reads what `saveEmbeddings` wrote, what `embed` yields, or bare `{ id, embedding }` records. */
export async function* readEmbeddings(blob: Blob, context: Context): AsyncGenerator<VectorItem | FailedItem> {
  const { source, path = source } = blob;
  try {
    for await (const { line, number } of linesOf(blob, context)) {
      if (number === 1 && line.trimStart().startsWith("[")) {
        throw new DocsluiceError("MALFORMED", "is a JSON array. Save the embeddings with one record on each line.");
      }
      const place = `${path}:${number}`;
      try {
        yield toItem(JSON.parse(line), place);
      } catch (cause) {
        const detail = `line ${number} is not a saved embedding: ${messageOf(cause)}`;
        yield { id: place, error: new DocsluiceError("MALFORMED", detail, { source, cause }) };
      }
    }
  } catch (error) {
    context.signal?.throwIfAborted();
    yield { id: path, error: toDocsluiceError(error, source) };
  }
}

function toItem(record: unknown, place: string): VectorItem {
  if (!isRecord(record)) throw new Error("it must be an object: { id, embedding }.");
  const metadata = isRecord(record.metadata) ? record.metadata : {};
  const firstText = (...values: unknown[]): string | undefined => values.find((value) => typeof value === "string");
  const mediaType = MEDIA_TYPES.find((type) => type === (record.media_type ?? "text"));
  if (!mediaType) throw new Error(`its media_type must be one of ${MEDIA_TYPES.join(", ")}.`);
  const id = typeof record.id === "number" ? String(record.id) : (firstText(record.id) ?? place);
  const text = firstText(record.pageContent, record.text, record.excerpt) ?? "";
  return {
    id,
    mediaType,
    source: firstText(record.source, metadata.file_path, metadata.source) ?? id,
    excerpt: excerptOf(text),
    words: firstText(record.words) ?? frequentWords(text),
    // The ledger checks it, as it does every vector.
    embedding: record.embedding as number[],
  };
}

/** The lines that are not blank. */
async function* linesOf(blob: Blob, context: Context): AsyncGenerator<{ line: string; number: number }> {
  let held = "";
  let number = 1;
  let endedInReturn = false;
  for await (const given of new TextStream(blob, context)) {
    const text = endedInReturn && given.startsWith("\n") ? given.slice(1) : given;
    endedInReturn = given.endsWith("\r");
    const parts = text.split(/\r\n?|\n/);
    for (const part of parts.slice(0, -1)) {
      if ((held + part).trim()) yield { line: held + part, number };
      held = "";
      number++;
    }
    held += parts.at(-1);
    if (held.length > context.limits.maxRecordBytes) {
      throw limitExceeded(blob.source, `the size of line ${number}`, "maxRecordBytes", context.limits);
    }
  }
  if (held.trim()) yield { line: held, number };
}
