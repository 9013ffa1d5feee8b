import { inflateRawSync } from "node:zlib";
import yauzl from "yauzl";
import type { Context } from "../core/context.js";
import { DocsluiceError, messageOf } from "../core/errors.js";
import { collect } from "../core/iterables.js";
import { limitExceeded } from "../core/limits.js";
import type { Blob } from "./blob.js";
import { asBuffer, joinBytes } from "./bytes.js";

export interface ZipEntry {
  name: string;
  /** The declared size when expanded. */
  size: number;
  raw: yauzl.Entry;
}

const STORED = 0;

/** The one ZIP reader, for Office files, OpenDocument, EPUB and archives. */
export class ZipArchive {
  private constructor(
    readonly entries: readonly ZipEntry[],
    private readonly file: yauzl.ZipFile,
    private readonly source: string,
    private readonly context: Context,
  ) {}

  static async open(blob: Blob, context: Context): Promise<ZipArchive> {
    const bytes = asBuffer(await blob.bytes(context));
    const entries: ZipEntry[] = [];
    try {
      const file = await yauzl.fromBufferPromise(bytes, { decodeStrings: false });
      if (file.entryCount > context.limits.maxMembers) {
        throw limitExceeded(blob.source, "its count of members", "maxMembers", context.limits);
      }
      for await (const raw of file.eachEntry()) {
        const name = yauzl.getFileNameLowLevel(raw.generalPurposeBitFlag, raw.fileNameRaw, raw.extraFields, false);
        entries.push({ name, size: raw.uncompressedSize, raw });
      }
      return new ZipArchive(entries, file, blob.source, context);
    } catch (cause) {
      throw damaged(blob.source, cause);
    }
  }

  /** Office treats the names of parts without regard to case. */
  find(name: string): ZipEntry | undefined {
    const wanted = name.toLowerCase();
    return this.entries.find((entry) => entry.name.toLowerCase() === wanted);
  }

  async read(entry: ZipEntry): Promise<Buffer> {
    const { limits } = this.context;
    if (entry.size > limits.maxBlobBytes) throw limitExceeded(this.source, entry.name, "maxBlobBytes", limits);
    try {
      const stored = joinBytes(
        await collect(await this.file.openReadStreamPromise(entry.raw, { decodeFileData: false })),
      );
      const bytes =
        entry.raw.compressionMethod === STORED ? stored : inflateRawSync(stored, { maxOutputLength: entry.size + 1 });
      if (bytes.length !== entry.size) throw new Error(`${entry.name} is not of its declared size`);
      return bytes;
    } catch (cause) {
      throw damaged(this.source, cause);
    }
  }
}

function damaged(source: string, cause: unknown): DocsluiceError {
  if (cause instanceof DocsluiceError) return cause;
  const detail = `the ZIP structure is damaged or cut short (${messageOf(cause)}). Get a fresh copy.`;
  return new DocsluiceError("MALFORMED", detail, { source, cause });
}
