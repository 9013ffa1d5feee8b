import type { Batch, ParseEvent } from "./protocol.js";

/** A batch is sent at this size: large enough to make a message's cost small, and small enough to stream. */
const BATCH_BYTES = 128 * 1024;
/** A slow parser's documents wait no longer than this for company. */
const BATCH_MS = 20;
const EVENT_BYTES = 256;
const FIELD_BYTES = 32;
/** A structure holds the text again, and a location for each line or cell. */
const STRUCTURE_FACTOR = 4;

/** Gathers one file's events into batches, and sends each only when the parent has made room for it. */
export class Outbox {
  #events: ParseEvent[] = [];
  #size = 0;
  #openedAt = 0;
  #hasCredit = true;
  #ended = false;
  #onCredit: (() => void) | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(private readonly send: (batch: Batch) => void) {}

  add(event: ParseEvent): void {
    if (this.#ended) return;
    if (this.#events.push(event) === 1) {
      this.#openedAt = performance.now();
      this.#timer = setTimeout(() => this.#sendIfOverdue(), BATCH_MS);
    }
    this.#size += sizeOf(event);
  }

  /** The clock is read too, because a parser that never waits lets no timer fire. */
  get isDue(): boolean {
    return this.#size >= BATCH_BYTES || (this.#hasCredit && performance.now() - this.#openedAt > BATCH_MS);
  }

  credit(): void {
    this.#hasCredit = true;
    if (this.#onCredit) this.#onCredit();
    else this.#sendIfOverdue();
  }

  async flush(end?: Batch["end"]): Promise<void> {
    clearTimeout(this.#timer);
    if (!this.#hasCredit) await new Promise<void>((resolve) => (this.#onCredit = resolve));
    this.#onCredit = undefined;
    this.#send(end);
  }

  #sendIfOverdue(): void {
    if (this.#hasCredit && !this.#onCredit && this.#events.length > 0) this.#send();
  }

  #send(end?: Batch["end"]): void {
    clearTimeout(this.#timer);
    const batch: Batch = { type: "batch", events: this.#events, size: this.#size, end };
    this.#events = [];
    this.#size = 0;
    this.#hasCredit = false;
    this.#ended = end !== undefined;
    this.send(batch);
  }
}

function sizeOf(event: ParseEvent): number {
  if (!("pageContent" in event)) return EVENT_BYTES;
  let size = EVENT_BYTES + event.pageContent.length * (event.structure ? STRUCTURE_FACTOR : 1);
  for (const key in event.metadata) {
    const value = event.metadata[key];
    if (typeof value === "string") size += value.length;
    else size += typeof value === "object" ? JSON.stringify(value).length : FIELD_BYTES;
  }
  return size;
}
