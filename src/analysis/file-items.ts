import { Blob } from "../blob/blob.js";
import { typeOfName } from "../blob/mime.js";
import { type Context, type Warning, warning } from "../core/context.js";
import { DocsluiceError } from "../core/errors.js";
import type { Document } from "../model/document.js";
import { type FileInTurn, filesInTurn } from "../pipeline/files.js";
import { isReport, type ListedFile, listFiles, type Report } from "../pipeline/listing.js";
import { readFiles, transform } from "../pipeline/load.js";
import type { Plan } from "../pipeline/plan.js";
import { Run } from "../pipeline/run.js";
import { type EmbedderChoice, MODEL_FLAGS } from "./embedder-choice.js";
import { type FailedItem, type JobItem, JoinedText, type MediaType } from "./items.js";
import { holdsEmbeddings, readEmbeddings } from "./saved-embeddings.js";

interface FileItemOptions {
  /** Whether each document that the plan gives is an item. Otherwise each file is. */
  eachDocument: boolean;
  /** Media without a model go to the parsers, which may read them by OCR or transcription. */
  embedders: EmbedderChoice;
  /** Whether a JSON Lines file that is asked for by name may be saved embeddings. */
  readsSaved: boolean;
}

/** A file that goes to no parser carries its items. */
type RoutedFile = ListedFile & { items?: Iterable<JobItem> | AsyncIterable<JobItem> };

/** Metadata that tells a person where in its file a document is. */
const PLACES = {
  page_number: "page",
  slide_number: "slide",
  sheet_name: "sheet",
  row_index: "row",
  item_index: "item",
  chunk_index: "chunk",
};

/** The items of a clustering job, from a loader's files. Its failures become items, so `onError` is not called. */
export async function* itemsOfFiles(plan: Plan, options: FileItemOptions): AsyncGenerator<JobItem> {
  const errors: DocsluiceError[] = [];
  const warn = (given: Warning): void => plan.options.onWarning?.(warningWithAdvice(given));
  let tally = { skipped: 0 };
  const run = new Run({
    ...plan.options,
    onError: (error) => errors.push(error),
    onWarning: warn,
    onProgress(progress) {
      tally = progress;
      plan.options.onProgress?.(progress);
    },
  });
  const unlisted = (): FailedItem[] => errors.splice(0).map((error) => ({ id: error.source ?? "", error }));
  const listed = listFiles(plan, run.context);
  const ids = new Set<string>();

  for await (const file of filesInTurn(plan, run, route(listed, options, run.context))) {
    yield* unlisted();
    if (file.items) {
      yield* file.items;
      await run.finishFile(file.blob.source, "loaded", 0);
      continue;
    }
    // Two buckets may hold the same key.
    const name = file.blob.path === undefined || ids.has(file.blob.path) ? file.blob.source : file.blob.path;
    ids.add(name);
    const { skipped } = tally;
    let count = 0;
    for await (const item of parsedItems(file, name, { run, plan, errors, warn, eachDocument: options.eachDocument })) {
      count++;
      yield item;
    }
    if (count === 0 && tally.skipped === skipped)
      warn(warning("NO_TEXT", file.blob.source, "has no text, so it is left out."));
  }
  yield* unlisted();
}

async function* route(
  listed: AsyncIterable<ListedFile | Report>,
  { embedders, readsSaved }: FileItemOptions,
  context: Context,
): AsyncGenerator<RoutedFile | Report> {
  for await (const file of listed) {
    if (isReport(file)) {
      yield file;
      continue;
    }
    const { blob } = file;
    const mediaType = mediaTypeOf(blob.mimeType);
    let items: RoutedFile["items"];
    if (mediaType && embedders[mediaType === "audio" ? "clapModel" : "clipModel"]) {
      items = [{ id: blob.path ?? blob.source, mediaType, blob }];
    } else if (readsSaved && file.named && (await holdsEmbeddings(blob, context)))
      items = readEmbeddings(blob, context);
    // An empty stand-in keeps the file's place in the order, so that it is not fetched ahead for a parser.
    yield items ? { ...file, items, blob: Blob.fromData("", { source: blob.source, mimeType: "text/plain" }) } : file;
  }
}

interface Parsing {
  run: Run;
  plan: Plan;
  /** Where the run puts its failures. */
  errors: DocsluiceError[];
  warn: Context["warn"];
  eachDocument: boolean;
}

async function* parsedItems(
  file: FileInTurn,
  name: string,
  { run, plan, errors, warn, eachDocument }: Parsing,
): AsyncGenerator<JobItem> {
  const { source } = file.blob;
  /** A member of an archive is a file of its own. */
  const idOf = (inner: unknown): string =>
    typeof inner === "string" && inner.startsWith(`${source}!/`) ? name + inner.slice(source.length) : name;
  const texts = new Map<string, JoinedText>();
  for await (const document of transform(readFiles([file], run), plan.options)) {
    const id = idOf(document.metadata.source);
    if (!/\S/.test(document.pageContent)) continue;
    if (eachDocument) {
      yield { id: document.id as string, source: placeOf(id, document), text: document.pageContent };
      continue;
    }
    const text = texts.get(id) ?? new JoinedText(id, warn);
    texts.set(id, text);
    text.add(document.pageContent);
  }

  const failures = errors
    .splice(0)
    .map((error) => ({ id: idOf(error.source), error: errorWithAdvice(error, file.blob) }));
  for (const { id } of failures) texts.delete(id);
  for (const [id, text] of texts) yield { id, source: id, text: text.toString() };
  yield* failures;
}

function placeOf(path: string, { metadata }: Document): string {
  const places = Object.entries(PLACES).flatMap(([key, word]) => (key in metadata ? `${word} ${metadata[key]}` : []));
  return [path, ...places].join(", ");
}

/** SVG is text, and has a parser. */
function mediaTypeOf(mimeType = ""): Exclude<MediaType, "text"> | undefined {
  if (mimeType === "application/mp4") return "video";
  return (["image", "video", "audio"] as const).find(
    (type) => mimeType.startsWith(`${type}/`) && !mimeType.endsWith("+xml"),
  );
}

function modelAdvice(mimeType: string | undefined): string | undefined {
  const mediaType = mediaTypeOf(mimeType);
  return mediaType && `To cluster ${mediaType} files, give a model with ${MODEL_FLAGS[mediaType]}.`;
}

function warningWithAdvice(given: Warning): Warning {
  const advice = given.code === "UNSUPPORTED_TYPE" ? modelAdvice(typeOfName(given.source)) : undefined;
  return advice ? { ...given, message: `${given.message} ${advice}` } : given;
}

function errorWithAdvice(error: DocsluiceError, { source, mimeType }: Blob): DocsluiceError {
  const advice = error.code === "UNSUPPORTED_TYPE" ? modelAdvice(mimeType) : undefined;
  return advice
    ? new DocsluiceError(error.code, `no parser reads ${mimeType}. ${advice}`, { source, cause: error })
    : error;
}
