import { pipeline, type Transform } from "node:stream";
import { createBrotliDecompress, createGunzip, createInflate } from "node:zlib";
import { joinBytes } from "../../blob/bytes.js";
import { DocsluiceError, messageOf } from "../../core/errors.js";
import { peek } from "../../core/iterables.js";
import { type Limits, limitExceeded } from "../../core/limits.js";

const DECODERS = { gzip: createGunzip, deflate: createInflate, br: createBrotliDecompress };
/** Four times zlib's default, for fewer trips to the thread pool and back. */
const CHUNK_BYTES = 64 * 1024;

type Compression = keyof typeof DECODERS | "zstd";

/**
 * The compression to undo, if any. People also put "utf-8" and "aws-chunked" in the header,
 * and say "gzip" of a .gz file, which is to stay what its name says.
 */
export function compressionOf(contentEncoding: string | undefined, name: string): Compression | undefined {
  const compression = /\b(?:gzip|deflate|br|zstd)\b/.exec(contentEncoding?.toLowerCase() ?? "")?.[0];
  return compression === "gzip" && /\.t?gz$/i.test(name) ? undefined : (compression as Compression | undefined);
}

export async function* decompress(
  stored: AsyncIterable<Uint8Array>,
  compression: Compression,
  source: string,
  limits: Limits,
): AsyncGenerator<Uint8Array> {
  if (compression === "zstd") {
    const detail = "has the content encoding zstd, which is not supported. Store it plain, or with gzip.";
    throw new DocsluiceError("UNSUPPORTED_TYPE", detail, { source });
  }
  const { head, all } = await peek(stored, 1);
  // Upload tools label files as gzip that they never compressed.
  if (compression === "gzip" && joinBytes(head).toString("hex", 0, 2) !== "1f8b") return yield* all;

  const decoder: Transform = DECODERS[compression]({ chunkSize: CHUNK_BYTES });
  let size = 0;
  try {
    for await (const chunk of pipeline(all, decoder, () => {})) {
      size += chunk.length;
      if (size > limits.maxExpandedBytes) throw limitExceeded(source, "its decoded size", "maxExpandedBytes", limits);
      yield chunk;
    }
  } catch (cause) {
    // Only zlib's errors have a number. The download's own pass as they are.
    if (!(cause instanceof Error && "errno" in cause)) throw cause;
    const detail = `its ${compression} content encoding is damaged or cut short (${messageOf(cause)}). Upload it again.`;
    throw new DocsluiceError("MALFORMED", detail, { source, cause });
  }
}
