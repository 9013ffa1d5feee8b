import type { Blob } from "../../blob/blob.js";
import { decodeText } from "../../blob/text/text-stream.js";
import type { Context } from "../../core/context.js";
import type { Metadata } from "../../core/metadata.js";
import { normalizeLineEnds } from "../../core/text.js";
import type { Reading } from "../../model/document.js";
import { linesFrom, plainReading } from "../../model/verbatim.js";

export async function* parseText(blob: Blob, context: Context): AsyncGenerator<Reading> {
  const file = await readText(blob, context);
  if (file) yield plainReading(file.text, file.metadata, context, linesFrom(1));
}

/** Nothing, if the file is blank. */
export async function readText(
  blob: Blob,
  context: Context,
): Promise<{ text: string; metadata: Metadata } | undefined> {
  const { text, encoding } = await decodeText(blob, context);
  return /[^\s\0]/.test(text) ? { text: normalizeLineEnds(text), metadata: { encoding } } : undefined;
}
