import { createHash } from "node:crypto";
import { resolve } from "node:path";
import { Blob, type BlobOptions } from "../../blob/blob.js";
import { fileError, SMALL_FILE_BYTES } from "../../blob/file.js";
import { markNamed } from "../../blob/named.js";
import type { Context } from "../../core/context.js";
import { DocsluiceError, isWrongCall, messageOf } from "../../core/errors.js";
import { limitExceeded } from "../../core/limits.js";
import { invalidOption, isRecord } from "../../core/options.js";
import { cleanText } from "../../core/text.js";
import { startTimer } from "../../core/timer.js";
import { dispositionName, fileNameOf } from "../http/file-names.js";
import { sourceOfUrl } from "../http/source.js";
import { decodePath } from "../remote/address.js";
import { Refusal, toSourceError } from "../remote/failures.js";
import { alreadyRead, ChunkReader } from "./chunk-reader.js";
import { isResponse, isWebBlob, type Upload } from "./kinds.js";

type UploadFacts = BlobOptions & { source?: string };

/** A stream that ends within this many bytes is held, like any bytes. A longer one without a name is named by them. */
const HEAD_BYTES = 2 ** 20;
/** Parsers get a stream in slices, so that their work stays small however it was cut. */
const SLICE_BYTES = 64 * 1024;
/** PDF, ZIP and the old Office files cannot be read from front to back, so their parsers need all the bytes anyway. */
const NEEDED_WHOLE = ["%PDF", "PK\x03\x04", "\xD0\xCF\x11\xE0"];
/** What messages call a stream that failed before it had a name. */
const UNNAMED = "bytes:stream";

export async function blobOfUpload(upload: Upload, context: Context): Promise<Blob> {
  if (isWebBlob(upload)) return markNamed(await fromWebBlob(upload, context));
  if (isResponse(upload)) return markNamed(await fromResponse(upload, context));
  return markNamed(await fromStream(upload, factsOfStream(upload), context));
}

async function fromWebBlob(file: globalThis.Blob, { signal }: Context): Promise<Blob> {
  const name = fileNameOf((file as Partial<File>).name);
  const facts = { path: name, contentType: file.type };
  if (!name && file.size <= SMALL_FILE_BYTES) return Blob.fromData(new Uint8Array(await file.arrayBuffer()), facts);
  const { size } = file;
  async function* open({ start = 0, end = size }: { start?: number; end?: number }): AsyncGenerator<Uint8Array> {
    // In ranges, since its own stream gives all of a file in memory as one copy.
    const step = size <= SMALL_FILE_BYTES ? size : SLICE_BYTES * 4;
    for (let at = start; at < Math.min(end, size); at += step) {
      const part = file.slice(at, Math.min(at + step, end));
      const bytes = await part.arrayBuffer().catch((cause) => Promise.reject(fileError(cause, name ?? UNNAMED)));
      yield new Uint8Array(bytes);
    }
  }
  return new Blob({ ...facts, source: name ?? (await sourceByHash(open({}), signal)), size, seekable: true, open });
}

/** The source that the same bytes would have in memory. */
async function sourceByHash(chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>, signal?: AbortSignal) {
  const hash = createHash("sha256");
  for await (const chunk of chunks) {
    signal?.throwIfAborted();
    hash.update(chunk);
  }
  return `bytes:${hash.digest("hex").slice(0, 32)}`;
}

async function fromResponse(response: Response, context: Context): Promise<Blob> {
  if (response.bodyUsed) throw alreadyRead();
  const { headers, status, body } = response;
  const name = dispositionName(headers.get("content-disposition"));
  const url = /^https?:/.test(response.url) ? new URL(sourceOfUrl(new URL(response.url))) : undefined;
  const facts: UploadFacts = {
    source: url?.href ?? name,
    path: name ?? (cleanText(decodePath(url?.pathname.slice(1) ?? "")) || undefined),
    contentType: headers.get("content-type") ?? undefined,
  };
  if (response.ok) return body ? await fromStream(body, facts, context) : Blob.fromData(new Uint8Array(), facts);
  // The body is the server's error page, and not the file.
  body?.cancel?.().catch(() => {});
  return failing(facts, toSourceError(new Refusal(status, headers), facts.source ?? UNNAMED, 1));
}

/** A file's stream knows its path, and an HTTP message its headers. */
function factsOfStream(stream: object): UploadFacts {
  const { path, headers } = stream as { path?: unknown; headers?: Record<string, string | undefined> };
  if (!isRecord(headers))
    return typeof path === "string" && "bytesRead" in stream ? { source: resolve(path), path } : {};
  const contentType = headers["content-type"];
  if (/^multipart\/form-data/i.test(contentType ?? "")) {
    throw invalidOption("The request is a form, and not a file. Parse the form, and give one of its files.");
  }
  const name = dispositionName(headers["content-disposition"]);
  return { source: name, path: name, contentType };
}

async function fromStream(
  stream: ReadableStream | AsyncIterable<unknown>,
  given: UploadFacts,
  { signal, limits, timeoutMs }: Context,
): Promise<Blob> {
  const reader = new ChunkReader(stream, signal);
  const failure = (cause: unknown, source = given.source ?? UNNAMED): unknown => {
    if (signal?.aborted || cause instanceof DocsluiceError) return cause;
    if ("bytesRead" in stream && "path" in stream) return fileError(cause, source);
    return new DocsluiceError("NETWORK", `the stream broke off (${messageOf(cause)}).`, { source, cause });
  };
  const head: Buffer[] = [];
  let size = 0;
  /** Resolves to whether the stream has ended. */
  const readPast = async (length: number): Promise<boolean> => {
    while (size <= length) {
      const chunk = await reader.read();
      if (!chunk) return true;
      head.push(chunk);
      size += chunk.length;
    }
    return false;
  };

  let hasEnded: boolean;
  // No worker has the file yet, so none times it.
  const timer = timeoutMs && startTimer(() => reader.close(tooSlow(given, timeoutMs)), timeoutMs);
  try {
    hasEnded = await readPast(HEAD_BYTES);
    if (!hasEnded && NEEDED_WHOLE.includes(Buffer.concat(head, 4).toString("latin1"))) {
      hasEnded = await readPast(limits.maxBlobBytes);
      if (!hasEnded) throw limitExceeded(given.source ?? UNNAMED, "its size in bytes", "maxBlobBytes", limits);
    }
  } catch (cause) {
    reader.close();
    if (signal?.aborted || isWrongCall(cause)) throw cause;
    return failing(given, failure(cause));
  } finally {
    clearTimeout(timer);
  }
  const facts = reader.gaveText ? { ...given, encoding: "utf-8" } : given;
  if (hasEnded) {
    reader.close();
    return Blob.fromData(Buffer.concat(head), facts);
  }

  const source = facts.source ?? (await sourceByHash([Buffer.concat(head, HEAD_BYTES)]));
  let isRead = false;
  async function* open(): AsyncGenerator<Uint8Array> {
    if (isRead) {
      const detail = "its parser reads it twice, and a stream can be read only once. Give a File, a path or bytes.";
      throw new DocsluiceError("INVALID_OPTION", detail, { source });
    }
    isRead = true;
    try {
      for (let chunk = head.shift(); chunk; chunk = head.shift() ?? (await reader.read())) {
        for (let at = 0; at < chunk.length; at += SLICE_BYTES) yield chunk.subarray(at, at + SLICE_BYTES);
      }
    } catch (cause) {
      throw failure(cause, source);
    } finally {
      reader.close();
    }
  }
  return new Blob({ ...facts, source, open, readOnce: true });
}

function tooSlow({ source = UNNAMED }: UploadFacts, timeoutMs: number): DocsluiceError {
  const detail = `had not arrived after ${timeoutMs.toLocaleString("en-US")} ms. Raise timeoutMs to wait longer.`;
  return new DocsluiceError("TIMEOUT", detail, { source });
}

/** A blob that fails when it is read, so that the failure goes to `onError` like that of any other file. */
function failing(facts: UploadFacts, error: unknown): Blob {
  const open = (): AsyncIterable<Uint8Array> => ({
    [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(error) }),
  });
  return new Blob({ ...facts, source: facts.source ?? UNNAMED, open });
}
