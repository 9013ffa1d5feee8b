import { isAbsolute } from "node:path";
import { pipeline, Readable } from "node:stream";
import { crc32, createInflateRaw, inflateRawSync } from "node:zlib";
import type { Context } from "../core/context.js";
import { codeOf, DocsluiceError } from "../core/errors.js";
import { collect, peek } from "../core/iterables.js";
import { limitExceeded } from "../core/limits.js";
import { extended } from "../core/objects.js";
import type { Blob } from "./blob.js";
import { type Budget, type BudgetedContext, chargeExpanded, checkExpanded } from "./budget.js";
import { joinBytes, sliceStream } from "./bytes.js";
import { damagedZip, readDirectory, readRange, type ZipEntry } from "./zip-directory.js";

export type { ZipEntry };

interface ReadOptions {
  /** Set for a second pass over a member, which the budget has paid for already. */
  charged?: boolean;
}

const STORED = 0;
const DEFLATED = 8;
const OTHER_METHODS: Record<number, string> = { 9: "Deflate64", 12: "bzip2", 14: "LZMA", 93: "Zstandard", 95: "XZ" };
const LOCAL_HEADER = { signature: 0x04034b50, bytes: 30 };
/** A local header with the longest name and extra field. */
const MAX_HEADER_BYTES = LOCAL_HEADER.bytes + 2 * 0xffff;
/** Up to this size, one read of the whole archive costs less than a read for each member. */
const IN_MEMORY_BYTES = { local: 2 ** 20, remote: 16 * 2 ** 20 };
/** Up to this size a member is expanded in one call, which is three times faster than a stream. */
const ONE_CALL_BYTES = 2 ** 20;
const CHUNK_BYTES = 64 * 1024;

/** Directories that detection has read, by the blob that it handed on. */
const detected = new WeakMap<Blob, Directory>();

/** The one ZIP reader, for Office files, OpenDocument, EPUB and archives. It holds nothing open between reads. */
export class ZipArchive {
  readonly #blob: Blob;
  readonly #context: BudgetedContext;
  readonly #directory: Directory;
  readonly entries: readonly ZipEntry[];

  private constructor(directory: Directory, blob: Blob, context: Context & { budget?: Budget }) {
    this.#directory = directory;
    this.entries = directory.entries;
    this.#blob = blob;
    this.#context = extended(context, { budget: context.budget ?? { expandedBytes: 0, members: 0 } });
  }

  /** Each read is charged to `context.budget`, by its declared size and before any work. */
  static async open(blob: Blob, context: Context & { budget?: Budget }): Promise<ZipArchive> {
    const known = detected.get(blob);
    if (known) return new ZipArchive(known, blob, context);
    const readable = await withRandomAccess(blob, context);
    return new ZipArchive(new Directory(await readDirectory(readable, context)), readable, context);
  }

  /** The archive's blob under this type. Opening it reads nothing again. */
  typed(mimeType: string): Blob {
    const blob = this.#blob.with({ mimeType });
    detected.set(blob, this.#directory);
    return blob;
  }

  /** The member of this name, or else one that differs only in case, as Office allows. */
  find(name: string): ZipEntry | undefined {
    return this.#directory.find(name);
  }

  /** Refuses at once if these members together would pass the budget. For a caller that means to read them all. */
  checkSize(entries: readonly ZipEntry[] = this.entries): void {
    const size = entries.reduce((sum, entry) => sum + entry.size, 0);
    checkExpanded(size, this.#blob.source, this.#context);
  }

  /** A whole member, up to `limits.maxBlobBytes`. */
  async read(entry: ZipEntry, options: ReadOptions = {}): Promise<Buffer> {
    const { limits } = this.#context;
    if (entry.size > limits.maxBlobBytes) {
      throw limitExceeded(this.#blob.source, `the size of ${entry.name}`, "maxBlobBytes", limits);
    }
    if (!isSmall(entry)) return joinBytes(await collect(this.stream(entry, options)));
    this.#admit(entry, options);
    const raw = await readRange(this.#blob, entry.start, rangeEnd(entry), this.#context);
    const start = this.#dataStart(entry, raw);
    let bytes = raw.subarray(start, start + entry.compressedSize);
    try {
      if (isDeflated(entry)) {
        bytes = inflateRawSync(bytes, { maxOutputLength: entry.size + 1, chunkSize: Math.max(64, entry.size + 1) });
      }
    } catch (cause) {
      throw this.#inflateError(entry, cause);
    }
    this.#verify(entry, bytes.length, crc32(bytes));
    return bytes;
  }

  /** A member of any size, in flat memory. A wrong checksum shows only after the last chunk. */
  async *stream(entry: ZipEntry, options: ReadOptions = {}): AsyncGenerator<Buffer> {
    if (isSmall(entry) && entry.size <= this.#context.limits.maxBlobBytes) {
      const bytes = await this.read(entry, options);
      for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
      return;
    }
    this.#admit(entry, options);
    const { signal } = this.#context;
    const raw = await peek(this.#blob.stream({ signal, start: entry.start, end: rangeEnd(entry) }), LOCAL_HEADER.bytes);
    let size = 0;
    let checksum = 0;
    try {
      const start = this.#dataStart(entry, joinBytes(raw.head));
      const stored = sliceStream(raw.all, start, start + entry.compressedSize);
      for await (const chunk of isDeflated(entry) ? inflate(stored) : stored) {
        signal?.throwIfAborted();
        size += chunk.length;
        if (size > entry.size) break;
        checksum = crc32(chunk, checksum);
        yield joinBytes([chunk]);
      }
    } catch (cause) {
      throw this.#inflateError(entry, cause);
    } finally {
      await raw.close();
    }
    this.#verify(entry, size, checksum);
  }

  #admit(entry: ZipEntry, { charged }: ReadOptions): void {
    const { source } = this.#blob;
    this.#context.signal?.throwIfAborted();
    if (entry.encrypted) {
      const detail = `${entry.name} is protected by a password. Unpack it with the password, and load the result.`;
      throw new DocsluiceError("ENCRYPTED", detail, { source });
    }
    if (entry.method !== STORED && entry.method !== DEFLATED) {
      const method = OTHER_METHODS[entry.method] ?? `method ${entry.method}`;
      const detail = `${entry.name} is compressed with ${method}, which is not read. Unpack it, or zip it with Deflate.`;
      throw new DocsluiceError("UNSUPPORTED_TYPE", detail, { source });
    }
    if (!charged) chargeExpanded(entry.size, source, this.#context);
  }

  /** Where the data starts, counted from the local header. */
  #dataStart(entry: ZipEntry, header: Buffer): number {
    if (header.length < LOCAL_HEADER.bytes || header.readUInt32LE(0) !== LOCAL_HEADER.signature) {
      throw damagedZip(this.#blob.source, `${entry.name} is not where the list of members says`);
    }
    const start = LOCAL_HEADER.bytes + header.readUInt16LE(26) + header.readUInt16LE(28);
    if (entry.start + start + entry.compressedSize <= entry.end) return start;
    throw damagedZip(this.#blob.source, `${entry.name} runs into the next member`);
  }

  #verify(entry: ZipEntry, size: number, checksum: number): void {
    if (size !== entry.size) throw this.#wrongSize(entry);
    if (checksum !== entry.checksum) throw damagedZip(this.#blob.source, `${entry.name} fails its checksum`);
  }

  #wrongSize(entry: ZipEntry): DocsluiceError {
    return damagedZip(this.#blob.source, `${entry.name} is not of its declared size`);
  }

  /** An error of the source, or an abort, stays as it is. */
  #inflateError(entry: ZipEntry, cause: unknown): unknown {
    const code = codeOf(cause);
    if (code === "ERR_BUFFER_TOO_LARGE") return this.#wrongSize(entry);
    return code?.startsWith("Z_") ? damagedZip(this.#blob.source, `${entry.name} cannot be expanded`, cause) : cause;
  }
}

/** The blob itself if it is large and can be read in ranges; otherwise a copy in memory. */
export async function withRandomAccess(blob: Blob, context: Context): Promise<Blob> {
  if (detected.has(blob)) return blob;
  const inMemoryBytes = Math.min(
    isAbsolute(blob.source) ? IN_MEMORY_BYTES.local : IN_MEMORY_BYTES.remote,
    context.limits.maxBlobBytes,
  );
  if (blob.init.seekable && (blob.size ?? 0) > inMemoryBytes) return blob;
  return blob.withData(await blob.bytes(context));
}

class Directory {
  #byName: Map<string, ZipEntry> | undefined;

  constructor(readonly entries: readonly ZipEntry[]) {}

  find(name: string): ZipEntry | undefined {
    if (!this.#byName) {
      this.#byName = new Map();
      for (const entry of this.entries) this.#byName.set(entry.name.toLowerCase(), entry);
      for (const entry of this.entries) this.#byName.set(entry.name, entry);
    }
    return this.#byName.get(name) ?? this.#byName.get(name.toLowerCase());
  }
}

const isSmall = (entry: ZipEntry): boolean => Math.max(entry.size, entry.compressedSize) <= ONE_CALL_BYTES;
/** Some tools mark an empty member as deflated and store no bytes for it. */
const isDeflated = (entry: ZipEntry): boolean => entry.method === DEFLATED && entry.compressedSize > 0;
const rangeEnd = (entry: ZipEntry): number =>
  Math.min(entry.end, entry.start + MAX_HEADER_BYTES + entry.compressedSize);

function inflate(stored: AsyncIterable<Uint8Array>): AsyncIterable<Buffer> {
  // An error reaches the caller through the stream that is returned.
  return pipeline(Readable.from(stored, { objectMode: false }), createInflateRaw({ chunkSize: CHUNK_BYTES }), () => {});
}
