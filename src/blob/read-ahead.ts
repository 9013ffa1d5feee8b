import { peek } from "../core/iterables.js";
import type { Blob } from "./blob.js";
import { joinBytes } from "./bytes.js";

/** A blob whose first bytes have been read. */
export interface OpenedBlob {
  /** Its first whole read goes on from those bytes, so that looking at them costs no second request. */
  blob: Blob;
  head: Buffer;
  close(): Promise<void>;
}

/** Reads more than `length` bytes, or all of them. */
export async function readAhead(blob: Blob, length: number, signal?: AbortSignal): Promise<OpenedBlob> {
  if (blob.data) return { blob, head: joinBytes([blob.data]), close: async () => {} };
  const peeked = await peek(blob.stream({ signal }), length);
  const head = joinBytes(peeked.head);
  const known = blob.init.learned ? blob.with({ ...blob.init.learned, learned: undefined }) : blob;
  if (peeked.complete) return { blob: known.withData(head), head, close: peeked.close };

  let unread = true;
  const resumed = known.with({
    open(options) {
      if (!unread || options.start !== undefined) return blob.stream(options);
      unread = false;
      return peeked.all;
    },
  });
  const close = (): Promise<void> => {
    unread = false;
    return peeked.close();
  };
  return { blob: resumed, head, close };
}
