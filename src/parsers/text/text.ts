import type { Blob } from "../../blob/blob.js";
import { decodeText } from "../../blob/text/text-stream.js";
import type { Context } from "../../core/context.js";
import { normalizeLineEnds } from "../../core/text.js";
import type { Document } from "../../model/document.js";

export async function* parseText(blob: Blob, context: Context): AsyncGenerator<Document> {
  const { text, encoding } = await decodeText(blob, context);
  if (/[^\s\0]/.test(text)) yield { pageContent: normalizeLineEnds(text), metadata: { encoding } };
}
