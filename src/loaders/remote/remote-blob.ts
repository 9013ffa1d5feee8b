import { Blob, type OpenOptions } from "../../blob/blob.js";
import { sliceStream } from "../../blob/bytes.js";
import { peek } from "../../core/iterables.js";
import type { Limits } from "../../core/limits.js";
import type { RemoteRequest } from "./attempts.js";
import { compressionOf, decompress } from "./content-encoding.js";
import type { NetworkOptions } from "./options.js";
import { ResumingReader } from "./resume.js";
import type { ObjectFacts, OpenRange } from "./store.js";

export interface RemoteFile extends ObjectFacts {
  source: string;
  path?: string;
  /** Whether the server is known to send ranges. */
  seekable: boolean;
  open: OpenRange;
}

/** A blob of a file's content, with any content encoding undone. */
export function remoteBlob(file: RemoteFile, { retries, idleTimeoutMs }: NetworkOptions, limits: Limits): Blob {
  const { source, path, version, contentType } = file;
  const reader = new ResumingReader(file.open, file);
  const compression = () => compressionOf((reader.pinned ?? file).contentEncoding, path ?? "");
  // The size of what an encoded file decodes to is not known, nor where a byte of it lies.
  const shape = (size?: number) => (compression() ? { size: undefined, seekable: false } : { size });
  const learned = {};

  async function* open({ signal, start = 0, end = Infinity }: OpenOptions): AsyncGenerator<Uint8Array> {
    // Leaving must not wait for the decompressor, which may be waiting for the network.
    const stopper = new AbortController();
    const stop = (): void => stopper.abort(signal?.reason);
    const remoteRequest: RemoteRequest = { source, retries, idleTimeoutMs, signal: stopper.signal };
    signal?.addEventListener("abort", stop);
    try {
      let isWhole = compression() !== undefined || (start === 0 && end === Infinity);
      let stored = await peek(
        isWhole ? reader.read(0, Infinity, remoteRequest) : reader.read(start, end, remoteRequest),
        0,
      );
      const { pinned = file } = reader;
      Object.assign(learned, { contentType: pinned.contentType ?? contentType, ...shape(pinned.size) });
      const toUndo = compression();
      if (toUndo && !isWhole) {
        await stored.close();
        stored = await peek(reader.read(0, Infinity, remoteRequest), 0);
        isWhole = true;
      }
      const content = toUndo ? decompress(stored.all, toUndo, source, limits) : stored.all;
      yield* isWhole && (start > 0 || end < Infinity) ? sliceStream(content, start, end) : content;
    } finally {
      signal?.removeEventListener("abort", stop);
      if (compression()) stop();
    }
  }

  return new Blob({ source, path, version, contentType, seekable: file.seekable, ...shape(file.size), learned, open });
}
