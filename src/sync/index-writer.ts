import type { Document } from "../model/document.js";
import type { Change, Receipts } from "./change.js";
import type { Index } from "./target-index.js";
import type { Vectors } from "./vectors.js";

/** A batch of long documents is sent before it is full, so that it fits in memory and in a request. */
const MAX_BATCH_LENGTH = 2 ** 21;

/** Gathers the changes of many files into batches, and holds back each write to the state until the index has them. */
export class IndexWriter implements Receipts {
  readonly counts = { upserted: 0, updated: 0, deleted: 0 };
  /** By id, since a database may refuse a batch that names one twice. */
  readonly #upserts = new Map<unknown, Document>();
  readonly #updates = new Map<unknown, Document>();
  readonly #deletes = new Set<string>();
  readonly #writes: (() => unknown)[] = [];
  #length = 0;

  constructor(
    private readonly index: Index,
    private readonly vectors: Vectors | undefined,
    private readonly batchSize: number,
    private readonly signal: AbortSignal | undefined,
  ) {}

  async take(change: Change): Promise<void> {
    if (change.type === "delete") {
      for (const id of change.ids) if (this.#deletes.add(id).size >= this.batchSize) await this.drain();
      return;
    }
    const batch = change.sameText && this.index.updateMetadata ? this.#updates : this.#upserts;
    for (const document of change.documents) {
      batch.set(document.id, document);
      this.#length += document.pageContent.length;
      if (batch.size >= this.batchSize || this.#length >= MAX_BATCH_LENGTH) await this.drain();
    }
  }

  after(write: () => unknown): unknown {
    const isIdle = this.#upserts.size + this.#updates.size + this.#deletes.size === 0;
    return isIdle ? write() : this.#writes.push(write);
  }

  /** If the index fails, the waiting writes are dropped with the batch, and so the next run repeats its changes. */
  async drain(): Promise<void> {
    const [updates, upserts, deletes] = [takeAll(this.#updates), takeAll(this.#upserts), takeAll(this.#deletes)];
    const writes = this.#writes.splice(0);
    this.#length = 0;
    this.signal?.throwIfAborted();
    if (updates.length > 0) await this.index.updateMetadata?.(updates);
    if (upserts.length > 0) await this.index.upsert(this.vectors ? await this.vectors.addTo(upserts) : [...upserts]);
    if (deletes.length > 0) await this.index.delete([...deletes]);
    this.counts.updated += updates.length;
    this.counts.upserted += upserts.length;
    this.counts.deleted += deletes.length;
    for (const write of writes) await write();
  }
}

function takeAll<Item>(batch: Map<unknown, Item> | Set<Item>): Item[] {
  const items = [...batch.values()];
  batch.clear();
  return items;
}
