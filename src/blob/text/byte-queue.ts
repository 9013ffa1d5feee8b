import { asBuffer, joinBytes } from "../bytes.js";

/** A stream of bytes that can be looked into before it is read. */
export class ByteQueue {
  readonly #chunks: AsyncIterator<Uint8Array>;
  #held: Buffer | undefined;
  #ended = false;
  /** How many bytes have been taken. */
  offset = 0;

  constructor(chunks: AsyncIterable<Uint8Array>) {
    this.#chunks = chunks[Symbol.asyncIterator]();
  }

  /** The next `length` bytes, or all that are left. They stay in the queue. */
  async peek(length: number): Promise<Buffer> {
    const parts: Uint8Array[] = this.#held ? [this.#held] : [];
    for (let held = this.#held?.length ?? 0; held < length; ) {
      const chunk = await this.#read();
      if (!chunk) break;
      parts.push(chunk);
      held += chunk.length;
    }
    this.#held = joinBytes(parts);
    return this.#held.subarray(0, length);
  }

  /** The next chunk; nothing at the end. */
  async take(): Promise<Buffer | undefined> {
    const chunk = this.#held ?? (await this.#read());
    this.#held = undefined;
    this.offset += chunk?.length ?? 0;
    return chunk;
  }

  /** Gives back the end of the chunk that was just taken. */
  putBack(rest: Buffer): void {
    this.#held = rest;
    this.offset -= rest.length;
  }

  async close(): Promise<void> {
    if (!this.#ended) await this.#chunks.return?.();
  }

  async #read(): Promise<Buffer | undefined> {
    if (this.#ended) return undefined;
    const next = await this.#chunks.next();
    this.#ended = next.done === true;
    return next.done ? undefined : asBuffer(next.value);
  }
}
