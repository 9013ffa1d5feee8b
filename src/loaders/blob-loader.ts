import type { Blob } from "../blob/blob.js";
import type { Context } from "../core/context.js";

/** Says where bytes come from. It lists lazily and reads no content. */
export interface BlobLoader {
  yieldBlobs(context?: Context): AsyncIterable<Blob>;
  /** Names the whole source, without secrets, so that `sync` can refuse a state that was made for another. */
  readonly location?: string;
  /** @internal Whether the loader was told that finding nothing is fine. */
  readonly allowEmpty?: boolean;
}
