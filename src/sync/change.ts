import type { Document } from "../model/document.js";

/** What an index must do. With `sameText`, it holds these ids with these texts, and only their metadata is new. */
export type Change = { type: "upsert"; documents: Document[]; sameText?: true } | { type: "delete"; ids: string[] };

/** @internal Knows when the changes that were yielded so far have reached the index. */
export interface Receipts {
  /** Makes this write to the state once they have. */
  after(write: () => unknown): unknown;
  /** Resolves when they have, and every such write is made. */
  drain(): Promise<void>;
}
