import fc from "fast-check";
import { type Blob, type Document, GenericLoader, type LoadOptions } from "../../../src/index.js";

/** All that a user sees of a file: its documents, even those before an error, and the messages. */
export async function outcomeOf(blob: Blob, options: LoadOptions = {}) {
  const documents: Document[] = [];
  const messages: string[] = [];
  const report = ({ code, message }: { code: string; message: string }) => messages.push(`${code} ${message}`);
  const loader = GenericLoader.from(blob, { ...options, onWarning: report, onError: report });
  for await (const document of loader) documents.push(document);
  return { documents, texts: documents.map((document) => document.pageContent), messages };
}

export const cuts = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1, maxLength: 6 });

/** A blob of `start` in one chunk and then `rest` in small ones, so that the cuts fall past what is read ahead. */
export const cutAfter = (start: string, sizes: number[]) => [
  Buffer.byteLength(start),
  ...Array.from({ length: 400 }, (_, at) => sizes[at % sizes.length]!),
];
