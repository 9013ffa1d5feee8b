import { TextSpool } from "../blob/spool.js";
import type { Document } from "../model/document.js";

/** An upsert holds at most this many documents, or about this many characters. */
const BATCH_DOCUMENTS = 500;
const BATCH_LENGTH = 2 ** 20;

/** Holds a file's changed documents until the whole file is known to load, since a failure must change nothing. */
export class HeldUpserts {
  readonly #full = new TextSpool();
  #batch: Document[] = [];
  #length = 0;

  /** `length` is that of the document as JSON. */
  async add(document: Document, length: number): Promise<void> {
    this.#length += length;
    if (this.#batch.push(document) < BATCH_DOCUMENTS && this.#length < BATCH_LENGTH) return;
    await this.#full.add(JSON.stringify(this.#batch));
    this.#batch = [];
    this.#length = 0;
  }

  async *batches(): AsyncGenerator<Document[]> {
    for await (const batch of this.#full) yield JSON.parse(batch);
    if (this.#batch.length > 0) yield this.#batch;
  }

  close(): Promise<void> {
    return this.#full.close();
  }
}
