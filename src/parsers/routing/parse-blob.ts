import type { Blob } from "../../blob/blob.js";
import { detectType } from "../../blob/detect.js";
import { UNKNOWN_TYPE } from "../../blob/mime.js";
import { type Context, type Warning, warning } from "../../core/context.js";
import { DocsluiceError, detailOf } from "../../core/errors.js";
import { countWhile } from "../../core/extents.js";
import { batchesOf, mapped, unbatched } from "../../core/iterables.js";
import { type JsonValue, type Metadata, setField } from "../../core/metadata.js";
import { cleanText } from "../../core/text.js";
import type { Structure } from "../../model/blocks.js";
import type { Document } from "../../model/document.js";
import { blocksOf, moveRanges } from "../../model/structure.js";
import { plainBlocks } from "../../model/verbatim.js";
import { writeDocument } from "../../writers/write.js";
import type { BlobParser } from "../blob-parser.js";

/** Detects a blob's type, parses it, and gives each document clean text and the source's keys. */
export const parseBlob = (...given: Parameters<typeof parseInBatches>): AsyncGenerator<Document> =>
  unbatched(parseInBatches(...given));

async function* parseInBatches(
  blob: Blob,
  parser: BlobParser,
  context: Context,
  sharedMetadata?: Metadata,
): AsyncGenerator<Iterable<Document>> {
  const detected = await detectType(blob, context);
  try {
    context.parsedAs?.(detected.blob.mimeType ?? UNKNOWN_TYPE);
    const startMetadata = metadataMaker(detected.blob, { ...sharedMetadata, ...blob.metadata });
    const finish = (document: Document): Document => {
      if (typeof document?.pageContent !== "string") {
        const detail = "its parser yielded something other than a document: { pageContent: string, metadata }.";
        throw new DocsluiceError("MALFORMED", detail, { source: blob.source });
      }
      const pageContent = cleanText(document.pageContent);
      const metadata = withExtracted(startMetadata(), document.metadata);
      return context.structure
        ? { pageContent, metadata, structure: structureOf(document, pageContent) }
        : { pageContent, metadata };
    };
    for await (const batch of batchesOf(parser.lazyParse(detected.blob, context))) yield mapped(batch, finish);
  } finally {
    await detected.close();
  }
}

/** The structure of a document whose text has been cleaned. One that has none, as from a plug-in, gets paragraphs. */
function structureOf(document: Document, cleaned: string): Structure {
  const blocks = blocksOf(document);
  if (!blocks)
    return writeDocument({ blocks: plainBlocks(cleaned), metadata: {} }, { format: "text", structure: true })
      .structure as Structure;
  if (cleaned.length < document.pageContent.length) {
    const dropped = [...document.pageContent.matchAll(/\0/g)].map(({ index }) => index);
    moveRanges(blocks, (at) => at - countWhile(dropped.length, (nul) => (dropped[nul] as number) < at));
  }
  return document.structure as Structure;
}

/** The warning for a file that was come across and that nothing parses; nothing for any other error. */
export function skipWarning(error: DocsluiceError): Warning | undefined {
  if (error.code !== "UNSUPPORTED_TYPE") return undefined;
  // The lines after the first list what is supported, which is too long to repeat for each file.
  return warning(error.code, error.source ?? "", `skipped: ${detailOf(error).split("\n", 1)[0]}`);
}

function sourceKeys({ source, mimeType = UNKNOWN_TYPE, name, path }: Blob): Metadata {
  if (name === undefined || path === undefined) return { source, mime_type: mimeType };
  return { source, mime_type: mimeType, file_name: name, file_path: path };
}

/** Makes what each document's metadata starts as. The source's keys come first in order, and win. */
function metadataMaker(blob: Blob, given: Metadata): () => Metadata {
  const keys = Object.keys(given).filter((key) => !Object.hasOwn(sourceKeys(blob), key));
  return () => {
    const metadata = sourceKeys(blob);
    for (const key of keys) setField(metadata, key, given[key] as JsonValue);
    return metadata;
  };
}

function withExtracted(metadata: Metadata, extracted: Metadata | undefined): Metadata {
  for (const key in extracted) {
    const value = extracted[key];
    if (value !== undefined) setField(metadata, key, typeof value === "string" ? cleanText(value) : value);
    else if (metadata[key] === undefined) delete metadata[key];
  }
  return metadata;
}
