import { constants } from "node:buffer";
import type { Context } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import { limitExceeded } from "../../core/limits.js";
import { asBuffer } from "../bytes.js";
import type { TextSource } from "./source.js";
import { SNIFF_BYTES, unicodeEncodingOf } from "./unicode.js";

const ADVICE = "Split the file, or for plain text set text.maxDocumentSize to stream it.";

export const tooLong = (source: string): DocsluiceError =>
  new DocsluiceError("LIMIT_EXCEEDED", `its text is longer than a JavaScript string can be. ${ADVICE}`, { source });

/** All the bytes of a text. One that no string can hold is refused as soon as its size shows that. */
export function bytesOfText(blob: TextSource, context: Context): Promise<Uint8Array> {
  const { size } = blob;
  if (size !== undefined && size <= constants.MAX_STRING_LENGTH) return blob.bytes(context);
  if ((size ?? 0) > context.limits.maxBlobBytes) {
    throw limitExceeded(
      blob.source,
      `its size in bytes (text.maxDocumentSize streams plain text)`,
      "maxBlobBytes",
      context.limits,
    );
  }
  async function* open({ signal }: { signal?: AbortSignal }): AsyncGenerator<Uint8Array> {
    let first: Buffer | undefined;
    let seen = 0;
    for await (const chunk of blob.stream({ signal })) {
      first ??= asBuffer(chunk);
      seen += chunk.length;
      const least = Math.max(seen, size ?? 0);
      if (least > constants.MAX_STRING_LENGTH && least * charactersPerByte(first) > constants.MAX_STRING_LENGTH)
        throw tooLong(blob.source);
      yield chunk;
    }
  }
  return blob.with({ open }).bytes(context);
}

/** Judged by the first bytes. Text in a wide encoding, or in Chinese, is much shorter than its bytes. */
function charactersPerByte(first: Buffer): number {
  const head = first.subarray(0, SNIFF_BYTES);
  const wide = unicodeEncodingOf(head);
  if (wide && wide !== "utf-8") return wide.startsWith("utf-32") ? 1 / 4 : 1 / 2;
  return head.toString().length / head.length;
}
