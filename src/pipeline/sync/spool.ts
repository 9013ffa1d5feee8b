import { type FileHandle, mkdtemp, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Document } from "../../core/document.js";
import { readLines } from "../lines.js";

/** An upsert holds at most this many documents, or about this many characters. */
const BATCH_DOCUMENTS = 500;
const BATCH_LENGTH = 2 ** 20;
/** Past this many characters, further batches wait on disk. */
const MEMORY_LENGTH = 16 * 2 ** 20;

/** Holds a file's changed documents until the whole file is known to load, since a failure must change nothing. */
export class Spool {
  readonly #inMemory: Document[][] = [];
  #batch: Document[] = [];
  #batchLength = 0;
  #length = 0;
  #disk: { folder: string; file: FileHandle } | undefined;

  /** `length` is that of the document as JSON. */
  async add(document: Document, length: number): Promise<void> {
    this.#length += length;
    this.#batchLength += length;
    if (this.#batch.push(document) < BATCH_DOCUMENTS && this.#batchLength < BATCH_LENGTH) return;
    if (this.#length <= MEMORY_LENGTH) this.#inMemory.push(this.#batch);
    else await (await this.#file()).appendFile(`${JSON.stringify(this.#batch)}\n`);
    this.#batch = [];
    this.#batchLength = 0;
  }

  async *batches(): AsyncGenerator<Document[]> {
    yield* this.#inMemory;
    if (this.#disk) {
      for await (const { lines } of readLines(this.#disk.file.createReadStream({ start: 0, autoClose: false }))) {
        for (const line of lines) yield JSON.parse(line);
      }
    }
    if (this.#batch.length > 0) yield this.#batch;
  }

  async close(): Promise<void> {
    if (!this.#disk) return;
    await this.#disk.file.close();
    await rm(this.#disk.folder, { recursive: true, force: true });
  }

  async #file(): Promise<FileHandle> {
    if (!this.#disk) {
      const folder = await mkdtemp(join(tmpdir(), "docsluice-"));
      this.#disk = { folder, file: await open(join(folder, "spool"), "a+") };
      // Where an open file can be removed, even a killed run leaves nothing behind.
      await rm(folder, { recursive: true }).catch(() => {});
    }
    return this.#disk.file;
  }
}
