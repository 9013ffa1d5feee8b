import type { Blob } from "../blob/blob.js";
import type { PageRequest, Warning } from "../core/context.js";
import type { Lane } from "./lane.js";
import { type Batch, type FromWorker, type ToWorker, toWire } from "./protocol.js";

/** One file on its way through the pool: the batches that wait for the consumer, and the reads made for the worker. */
export class Job {
  /** The size of the batches that wait. */
  buffered = 0;
  /** Whether it is being tried again, in a worker that has had no other file. */
  isRestarted = false;
  /** Whether its bytes can be read a second time. */
  canRestart = true;
  /** Whether another worker can read them at little cost. */
  canShare = false;
  /** Set when no more batches will come. */
  outcome: { error?: unknown } | undefined;
  readonly #batches: Batch[] = [];
  readonly #streams = new Map<number, AsyncIterator<Uint8Array>>();
  #wake: (() => void) | undefined;
  /** How many events have come, and how many of them a second try has yet to repeat. */
  #received = 0;
  #repeats = 0;
  /** Told at the end, if the second try gets that far. */
  #afterword: Warning | undefined;

  constructor(
    readonly lane: Lane,
    readonly source: string,
    /** Resolves when any download ahead has finished. */
    readonly blob: () => Promise<Blob>,
    private readonly signal: AbortSignal,
    /** Set if it only reads some pages of the file, for the worker that has it. */
    readonly lends?: PageRequest,
  ) {}

  loanOf(request: PageRequest): Job {
    return new Job(this.lane, this.source, this.blob, this.signal, request);
  }

  push(batch: Batch): void {
    const repeated = batch.events.splice(0, this.#repeats).length;
    this.#repeats -= repeated;
    this.#received += batch.events.length;
    if (batch.end && this.#afterword) batch.events.push({ warning: this.#afterword });
    this.buffered += batch.size;
    this.lane.buffered += batch.size;
    this.#batches.push(batch);
    this.#wake?.();
  }

  /** Readies it for a second try, which goes on where the first broke off. */
  restart(afterword?: Warning): void {
    this.closeStreams();
    this.isRestarted = true;
    this.#repeats = this.#received;
    this.#afterword = afterword;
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
    this.lane.buffered -= batch?.size ?? 0;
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
