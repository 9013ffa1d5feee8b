import type { Blob } from "../blob/blob.js";
import type { Context } from "../core/context.js";
import type { Document } from "../model/document.js";

/** Says what bytes mean. It owns each stream that it opens, and `for await` closes it. */
export interface BlobParser {
  lazyParse(blob: Blob, context?: Context): AsyncIterable<Document>;
  /** Changes whenever the same bytes would give other documents, so that `sync` redoes its work. */
  readonly version?: string;
}
