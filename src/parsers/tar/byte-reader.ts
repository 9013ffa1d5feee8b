import { asBuffer, joinBytes } from "../../blob/bytes.js";

/** Takes bytes from a stream by the count. */
export class ByteReader {
  /** How many bytes have been taken. */
  position = 0;
  readonly #chunks: AsyncIterator<Uint8Array>;
  #rest: Buffer = Buffer.alloc(0);
  /** A stream that has failed says "done" from then on, which would hide the cause from the next reader. */
  #failure: { error: unknown } | undefined;

  constructor(chunks: AsyncIterable<Uint8Array>) {
    this.#chunks = chunks[Symbol.asyncIterator]();
  }

  /** At most `length` bytes, and none only at the end. */
  async some(length: number): Promise<Buffer> {
    while (this.#rest.length === 0) {
      if (this.#failure) throw this.#failure.error;
      const next = await this.#chunks.next().catch((error: unknown) => {
        this.#failure = { error };
        throw error;
      });
      if (next.done) break;
      this.#rest = asBuffer(next.value);
    }
    const taken = this.#rest.subarray(0, length);
    this.#rest = this.#rest.subarray(taken.length);
    this.position += taken.length;
    return taken;
  }

  /** `length` bytes, and fewer only at the end. */
  async read(length: number): Promise<Buffer> {
    const parts: Buffer[] = [];
    for (const end = this.position + length; this.position < end; ) {
      const part = await this.some(end - this.position);
      if (part.length === 0) break;
      parts.push(part);
    }
    return joinBytes(parts);
  }

  /** Whether the stream reaches that far. */
  async skipTo(position: number): Promise<boolean> {
    while (this.position < position) if ((await this.some(position - this.position)).length === 0) return false;
    return true;
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }
}
