import type { Blob } from "../blob/blob.js";
import { type Batch, type FromWorker, type ToWorker, toWire } from "./protocol.js";

/** One file on its way through the pool: the batches that wait for the consumer, and the reads made for the worker. */
export class Job {
  /** The size of the batches that wait. */
  buffered = 0;
  /** Whether a batch has come, after which the file cannot be started again. */
  hasOutput = false;
  /** Set when no more batches will come. */
  outcome: { error?: unknown } | undefined;
  readonly #batches: Batch[] = [];
  readonly #streams = new Map<number, AsyncIterator<Uint8Array>>();
  #wake: (() => void) | undefined;

  constructor(
    readonly source: string,
    /** Resolves when any download ahead has finished. */
    readonly blob: () => Promise<Blob>,
    private readonly signal: AbortSignal,
  ) {}

  push(batch: Batch): void {
    this.hasOutput = true;
    this.buffered += batch.size;
    this.#batches.push(batch);
    this.#wake?.();
  }

  finish(error?: unknown): void {
    this.outcome ??= error === undefined ? {} : { error };
    this.closeStreams();
    this.#wake?.();
  }

  /** The next batch, if one waits. */
  take(): Batch | undefined {
    const batch = this.#batches.shift();
    this.buffered -= batch?.size ?? 0;
    return batch;
  }

  /** Resolves at the next batch or at the end. */
  changed(): Promise<void> {
    return new Promise((resolve) => (this.#wake = resolve));
  }

  async pull({ stream, start, end }: Extract<FromWorker, { type: "pull" }>): Promise<ToWorker> {
    try {
      const chunks = this.#streams.get(stream) ?? this.#read(start, end);
      this.#streams.set(stream, chunks);
      return { type: "chunk", stream, data: (await chunks.next()).value };
    } catch (error) {
      return { type: "chunk", stream, error: toWire(error) };
    }
  }

  release(stream: number): void {
    this.#streams
      .get(stream)
      ?.return?.()
      .catch(() => {});
    this.#streams.delete(stream);
  }

  closeStreams(): void {
    for (const stream of this.#streams.keys()) this.release(stream);
  }

  async *#read(start: number | undefined, end: number | undefined): AsyncGenerator<Uint8Array> {
    yield* (await this.blob()).stream({ start, end, signal: this.signal });
  }
}
