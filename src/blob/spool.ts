import { randomBytes } from "node:crypto";
import { type FileHandle, open, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileError } from "./file.js";

/** Up to this many characters stay in memory, so that most jobs need no temporary file. */
const MAX_HELD_LENGTH = 16_000_000;

/** Texts that are needed again later, in order. What does not fit in memory waits on disk. */
export class TextSpool implements AsyncIterable<string> {
  readonly #held: string[] = [];
  readonly #spilledSizes: number[] = [];
  #file: FileHandle | undefined;

  constructor(private room = MAX_HELD_LENGTH) {}

  async add(text: string): Promise<void> {
    this.room -= text.length;
    if (this.room >= 0) {
      this.#held.push(text);
      return;
    }
    try {
      this.#file ??= await openNameless();
      await this.#file.appendFile(text);
    } catch (cause) {
      throw fileError(cause, tmpdir());
    }
    this.#spilledSizes.push(Buffer.byteLength(text));
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<string> {
    yield* this.#held;
    let position = 0;
    for (const size of this.#spilledSizes) {
      const bytes = Buffer.alloc(size);
      await this.#file?.read(bytes, 0, size, position);
      position += size;
      yield bytes.toString();
    }
  }

  async close(): Promise<void> {
    await this.#file?.close();
  }
}

/** A file without a name is gone when the process ends, however it ends. */
async function openNameless(): Promise<FileHandle> {
  const path = join(tmpdir(), `docsluice-${randomBytes(12).toString("hex")}`);
  const file = await open(path, "wx+", 0o600);
  await unlink(path);
  return file;
}
