import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { type Context, resolveContext } from "../core/context.js";
import { sha256 } from "../core/hash.js";
import { limitExceeded } from "../core/limits.js";
import type { Metadata } from "../core/metadata.js";
import { extended } from "../core/objects.js";
import { once } from "../core/once.js";
import { checkOptions, invalidOption, type Rules, rule } from "../core/options.js";
import { absolutePath } from "./absolute-path.js";
import { joinBytes, sliceStream } from "./bytes.js";
import { readFileRange } from "./file.js";
import { resolveFileType, typeOfName, usefulContentType } from "./mime.js";
import type { EncodingErrors } from "./text/source.js";

export type { EncodingErrors };

export interface BlobOptions {
  /** What the bytes are, as `".pdf"`, `"pdf"` or a MIME type. It overrides detection. */
  mimeType?: string;
  /** What a store says that the bytes are. It counts only when the bytes and the name say nothing. */
  contentType?: string;
  /** The text's encoding. It is detected unless given. */
  encoding?: string;
  /** What to do with bytes that are not valid in the encoding. Default: `"strict"`. */
  encodingErrors?: EncodingErrors;
  /** The path or key to show as `file_path`. By default it is taken from `source`. */
  path?: string;
  /** The number of bytes, if it is known. */
  size?: number;
  /** Changes whenever the bytes do: an etag, a generation, or size and times. */
  version?: string;
  /** Added to each document made from the blob. */
  metadata?: Metadata;
}

export interface OpenOptions {
  signal?: AbortSignal;
  /** The first byte wanted. */
  start?: number;
  /** The byte after the last one wanted. */
  end?: number;
}

export interface BlobInit extends BlobOptions {
  source: string;
  /** Starts a new read each time that it is called. */
  open(options: OpenOptions): AsyncIterable<Uint8Array>;
  /** Whether `open` honours `start` and `end`. If not, it is never given them. */
  seekable?: boolean;
  /** @internal Whether `source` is a file on this machine, which another process can open for itself. */
  local?: boolean;
  /** @internal Whether `open` works only once, as for a stream. */
  readOnce?: boolean;
  /** @internal What a store tells only with the first bytes, such as S3's content type. `open` fills it in. */
  learned?: Pick<BlobInit, "contentType" | "size" | "seekable">;
}

export const ENCODING_ERRORS_RULE = rule.oneOf(["strict", "replace", "ignore"], "what to do with bad bytes (strict)");

const BLOB_RULES: Rules<BlobInit> = {
  source: rule.string(),
  open: rule.function(),
  seekable: rule.boolean(),
  local: rule.boolean(),
  readOnce: rule.boolean(),
  learned: rule.object(),
  mimeType: rule.string(),
  contentType: rule.custom("a string", (value) => typeof value === "string"),
  encoding: rule.string(),
  encodingErrors: ENCODING_ERRORS_RULE,
  path: rule.string(),
  size: rule.integer(0),
  version: rule.string(),
  metadata: rule.object(),
};

const NAMELESS = "bytes:";
/** Bytes in memory stream in slices, so that a streaming parser's work stays small here too. */
const SLICE_BYTES = 64 * 1024;

const decoder = once(() => import("./text/text-stream.js"));

/** A reference to bytes. Nothing is read until asked, and it can be read again. */
export class Blob {
  /** An absolute path, or a URI without credentials or signature. */
  readonly source: string;
  /** The type given, or else the one that the name or the store suggests. A parser sees the detected type. */
  readonly mimeType?: string;
  readonly encoding?: string;
  readonly size?: number;
  readonly version?: string;
  readonly metadata: Metadata;
  /** The path or key as reached from the argument given. Bytes without a name have none. */
  readonly path?: string;
  /** The last part of `path`. */
  readonly name?: string;
  readonly #init: BlobInit;
  #data?: Uint8Array;

  constructor(init: BlobInit) {
    checkOptions(init, BLOB_RULES);
    if (!init.source || !init.open) throw invalidOption('A Blob needs a "source" and an "open" function.');
    this.#init = init;
    this.source = init.source;
    this.path = init.path ?? pathOfSource(init.source);
    this.name = this.path === undefined ? undefined : basename(this.path);
    this.mimeType = init.mimeType
      ? resolveFileType(init.mimeType)
      : (typeOfName(this.name) ?? usefulContentType(init.contentType));
    this.encoding = init.encoding;
    this.size = init.size;
    this.version = init.version;
    this.metadata = init.metadata ?? {};
  }

  static fromPath(path: string | URL, options: BlobOptions = {}): Blob {
    const given = toLocalPath(path);
    const source = absolutePath(given);
    const open = (range: OpenOptions): AsyncIterable<Uint8Array> => readFileRange(source, range, options.size);
    return new Blob({ path: given, ...options, source, open, seekable: true, local: true });
  }

  /** Without a `source`, the bytes are named by their hash, so that their documents' ids are stable. */
  static fromData(data: Uint8Array | string, options: BlobOptions & { source?: string } = {}): Blob {
    const isText = typeof data === "string";
    const bytes = isText ? Buffer.from(data) : data;
    if (!(bytes instanceof Uint8Array)) throw invalidOption("Blob.fromData takes a Uint8Array or a string.");
    const blob = new Blob(
      extended(options, {
        source: options.source ?? NAMELESS + sha256(bytes).slice(0, 32),
        encoding: isText ? "utf-8" : options.encoding,
        size: bytes.length,
        local: false,
        seekable: true,
        open: ({ start, end }: OpenOptions) => inSlices(bytes.subarray(start, end)),
      }),
    );
    blob.#data = bytes;
    return blob;
  }

  async *stream({ signal, start = 0, end = Infinity }: OpenOptions = {}): AsyncIterable<Uint8Array> {
    signal?.throwIfAborted();
    if (start >= end) return;
    const init = this.#init;
    let chunks: AsyncIterable<Uint8Array>;
    if (start === 0 && end === Infinity) chunks = init.open({ signal });
    else if (init.seekable) chunks = init.open({ signal, start, end: end === Infinity ? undefined : end });
    else chunks = sliceStream(init.open({ signal }), start, end);
    for await (const chunk of chunks) {
      yield chunk;
      signal?.throwIfAborted();
    }
  }

  /** All the bytes, up to `limits.maxBlobBytes`. */
  async bytes(context?: Partial<Context>): Promise<Uint8Array> {
    const { signal, limits } = resolveContext(context);
    signal?.throwIfAborted();
    const checkSize = (size: number): void => {
      if (size > limits.maxBlobBytes) throw limitExceeded(this.source, "its size in bytes", "maxBlobBytes", limits);
    };
    checkSize(this.size ?? 0);
    if (this.#data) return this.#data;
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of this.stream({ signal })) {
      size += chunk.length;
      checkSize(size);
      chunks.push(chunk);
    }
    return joinBytes(chunks);
  }

  /** All the text, decoded, without a byte-order mark. Line ends stay as they are. */
  async text(context?: Partial<Context>): Promise<string> {
    return (await this.decode(resolveContext(context))).text;
  }

  /** @internal The text and its encoding. `declared` is an encoding that the file itself names. */
  async decode(context: Context, declared?: string): Promise<{ text: string; encoding: string }> {
    return await (await decoder()).decodeText(this, context, declared);
  }

  /** @internal What the blob was made from. */
  get init(): Readonly<BlobInit> {
    return this.#init;
  }

  /** @internal The bytes, if they are in memory. */
  get data(): Uint8Array | undefined {
    return this.#data;
  }

  /** @internal A copy with some things changed. */
  with(changes: Partial<BlobInit>): Blob {
    const copy = new Blob(extended(this.#init, changes));
    if (!changes.open) copy.#data = this.#data;
    return copy;
  }

  /** @internal A copy that holds its bytes, which have been read. */
  withData(bytes: Uint8Array): Blob {
    return this.#data === bytes ? this : Blob.fromData(bytes, this.#init);
  }
}

async function* inSlices(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += SLICE_BYTES) yield bytes.subarray(at, at + SLICE_BYTES);
}

/** A path as it is, or the path of a `file:` URL. */
export function toLocalPath(path: string | URL): string {
  if (typeof path === "string" && !/^file:\/\//i.test(path)) return path;
  try {
    return fileURLToPath(path);
  } catch {
    throw invalidOption("A local file is named by a path, or by a file:// URL without a host.");
  }
}

function pathOfSource(source: string): string | undefined {
  if (source.startsWith(NAMELESS)) return undefined;
  if (/^https?:\/\//i.test(source) && URL.canParse(source)) return new URL(source).pathname.slice(1) || undefined;
  return source.replace(/^[a-z][a-z\d+.-]+:\/\/(?:[^/]*\/)?/i, "") || undefined;
}
