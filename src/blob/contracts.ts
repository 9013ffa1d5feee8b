import type { Context } from "../core/context.js";
import type { Document } from "../core/document.js";
import type { Blob } from "./blob.js";

/** Says where bytes come from. It lists lazily and reads no content. */
export interface BlobLoader {
  yieldBlobs(context?: Context): AsyncIterable<Blob>;
  /** Names the whole source, without secrets, so that `sync` can refuse a state that was made for another. */
  readonly location?: string;
  /** @internal Whether the loader was told that finding nothing is fine. */
  readonly allowEmpty?: boolean;
}

/** Says what bytes mean. It owns each stream that it opens, and `for await` closes it. */
export interface BlobParser {
  lazyParse(blob: Blob, context?: Context): AsyncIterable<Document>;
  /** Changes whenever the same bytes would give other documents, so that `sync` redoes its work. */
  readonly version?: string;
}
