import type { Blob } from "../../blob/blob.js";
import { decodeText, TextStream } from "../../blob/text/text-stream.js";
import type { Context } from "../../core/context.js";
import type { Metadata } from "../../core/metadata.js";
import { countLineEnds, normalizeLineEnds } from "../../core/text.js";
import type { Reading } from "../../model/document.js";
import { linesFrom, plainReading } from "../../model/verbatim.js";
import type { ReaderOutput } from "../format.js";
import type { TextOptions } from "./options.js";
import { inParts } from "./parts.js";

const NOT_BLANK = /[^\s\0]/;

export async function* parseText(
  blob: Blob,
  context: Context,
  { text: { maxDocumentSize } = {} }: { text?: TextOptions } = {},
): AsyncGenerator<ReaderOutput> {
  if (maxDocumentSize !== undefined) return yield* readParts(blob, context, maxDocumentSize);
  const file = await readText(blob, context);
  if (file) yield plainReading(file.text, file.metadata, context, linesFrom(1));
}

/** Nothing, if the file is blank. */
export async function readText(
  blob: Blob,
  context: Context,
): Promise<{ text: string; metadata: Metadata } | undefined> {
  const { text, encoding } = await decodeText(blob, context);
  return NOT_BLANK.test(text) ? { text: normalizeLineEnds(text), metadata: { encoding } } : undefined;
}

async function* readParts(blob: Blob, context: Context, size: number): AsyncGenerator<Reading[]> {
  const stream = new TextStream(blob, context);
  let line = 1;
  const read = (text: string): Reading | [] => {
    const start = line;
    line += countLineEnds(text);
    if (!NOT_BLANK.test(text)) return [];
    const metadata = { encoding: stream.encoding, start_line: start, end_line: line - Number(text.endsWith("\n")) };
    return plainReading(text, metadata, context, linesFrom(start));
  };
  for await (const parts of inParts(stream, size)) yield parts.flatMap(read);
}
