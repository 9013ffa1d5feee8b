import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import type { Blob } from "../../blob/blob.js";
import { chargeExpanded } from "../../blob/budget.js";
import { usefulContentType } from "../../blob/mime.js";
import { readAhead } from "../../blob/read-ahead.js";
import { codeOf, DocsluiceError, messageOf } from "../../core/errors.js";
import type { Document } from "../../model/document.js";
import type { ParseContext } from "../format.js";
import { Members } from "../routing/members.js";
import { BLOCK_BYTES, readTar, readTarHeader } from "../tar/tar.js";

const CHUNK_BYTES = 64 * 1024;

/** One compressed file, or a compressed tar, whose members are named as the blob's own. */
export async function* parseGzip(blob: Blob, context: ParseContext): AsyncGenerator<Document> {
  const { signal } = context;
  const expanded = blob.with({ size: undefined, seekable: false, open: () => gunzip(blob, context) });
  const { blob: inner, head, close } = await readAhead(expanded, BLOCK_BYTES, signal);
  try {
    if (readTarHeader(head) || (/\.(?:tgz|tar\.gz)$/i.test(blob.name ?? "") && head[0] === 0)) {
      yield* readTar(inner, inner.stream({ signal }), context, true);
      return;
    }
    // A store that serves a file with Content-Encoding: gzip gives the name and type of what is inside.
    const { contentType } = blob.init;
    yield* new Members(blob, context).parse({
      name: blob.name?.replace(/\.(?:gz|gzip|tgz)$|(?<=\.svg)z$/i, "") || "data",
      contentType: usefulContentType(contentType) === "application/gzip" ? undefined : contentType,
      content: () => inner.stream({ signal }),
    });
  } finally {
    await close();
  }
}

async function* gunzip(blob: Blob, context: ParseContext): AsyncGenerator<Uint8Array> {
  const { source } = blob;
  const compressed = Readable.from(blob.stream({ signal: context.signal }), { objectMode: false });
  try {
    // An error reaches the loop through the last stream.
    for await (const chunk of pipeline(compressed, createGunzip({ chunkSize: CHUNK_BYTES }), () => {})) {
      chargeExpanded(chunk.length, source, context);
      yield chunk;
    }
  } catch (cause) {
    if (!codeOf(cause)?.startsWith("Z_")) throw cause;
    const detail = `the gzip data is damaged or cut short (${messageOf(cause)}). Get a fresh copy.`;
    throw new DocsluiceError("MALFORMED", detail, { source, cause });
  } finally {
    // The source is closed before the caller goes on, not some time after.
    if (!compressed.closed) await new Promise((resolve) => compressed.once("close", resolve).destroy());
  }
}
