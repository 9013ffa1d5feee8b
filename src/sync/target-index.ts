import type { Document } from "../model/document.js";

/** What `syncIndex` writes to. Each call must be safe to repeat, and its work must last once it has resolved. */
export interface Index {
  /** Writes each document under its `id`, in place of any that is there. It has an `embedding` if there is an embedder. */
  upsert(documents: (Document & { embedding?: number[] })[]): Promise<unknown>;
  /** Some of the ids may not be there. */
  delete(ids: string[]): Promise<unknown>;
  /** Replaces the metadata of documents that are there, and leaves their vectors. Without it, they are upserted. */
  updateMetadata?(documents: Document[]): Promise<unknown>;
}

/** What `syncIndex` uses of a LangChain.js vector store. */
export interface LangChainStore {
  addVectors(vectors: number[][], documents: Document[], options: never): Promise<unknown>;
  addDocuments(documents: Document[], options: never): Promise<unknown>;
  delete(parameters: never): Promise<unknown>;
}

export interface SyncIndexResult {
  /** Documents given to `upsert`. */
  upserted: number;
  /** Documents given to `updateMetadata`. */
  updated: number;
  deleted: number;
  /** Texts that the embedder was given, since the cache did not have them. */
  embedded: number;
  /** Files that failed in whole or in part, and parts of the source that could not be listed. */
  failed: number;
}
