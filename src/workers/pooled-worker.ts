import { answerDescribe } from "./describe.js";
import type { Job } from "./job.js";
import type { Lane } from "./lane.js";
import type { FromWorker, ParseSettings, Setup, ToWorker } from "./protocol.js";
import { Stopwatch } from "./stopwatch.js";
import { WorkerProcess } from "./worker-process.js";

/** Bytes in memory up to this size travel with their job. More are pulled in chunks. */
const INLINE_BYTES = 8 * 2 ** 20;
/** A worker that has waited for its caller this long is held up. It is about what starting another one takes. */
const HELD_UP_MS = 250;
/** A `parserModule` that ends its process from a timer does so within this time. */
const NEW_MS = 5000;

/** The parent's side of one worker: the file that it has, and the answers to what it asks. */
export class PooledWorker {
  readonly process: WorkerProcess<ToWorker, FromWorker>;
  ready = false;
  job: Job | undefined;
  /** The last file that it finished. */
  last: { source: string; lane: Lane } | undefined;
  /** Whether it waits for room to send its next batch. */
  owedCredit = false;
  /** Times its start, then each file, and each rest between two. */
  stopwatch = new Stopwatch();
  /** How many answers for its file are being prepared. */
  #unanswered = 0;
  #callerWaitMs = 0;
  readonly #startedAt = performance.now();
  /** The last that it was sent. It keeps its parser for as long as the files are of one call. */
  #settings: ParseSettings | undefined;

  /** `onMessage` gets what the pool must act on. */
  constructor(setup: Setup, onMessage: (message: Extract<FromWorker, { type: "ready" | "batch" | "borrow" }>) => void) {
    this.process = new WorkerProcess("workers/child.js", setup.maxMemoryMb, (message) => {
      const { job } = this;
      this.stopwatch.heard();
      if (message.type === "release") job?.release(message.stream);
      else if (message.type === "describe") {
        if (job?.lane.describe) void this.#answer(job, answerDescribe(message, job.lane.describe));
      } else if (message.type !== "pull") onMessage(message);
      else if (job) void this.#answer(job, job.pull(message));
    });
    this.process.send({ type: "setup", setup });
  }

  /** Whether it has had no file, and too little time to show that it lasts. */
  get isNew(): boolean {
    return !this.ready || (!this.last && performance.now() - this.#startedAt < NEW_MS);
  }

  get isIdle(): boolean {
    return this.ready && !this.job;
  }

  /** Whether a slow download or a slow consumer keeps it from working. */
  get isHeldUp(): boolean {
    return this.#waitsForCaller && this.#callerWaitMs > HELD_UP_MS;
  }

  get #waitsForCaller(): boolean {
    return this.owedCredit || this.#unanswered > 0;
  }

  /** Rejects if the file cannot be opened. */
  async begin(job: Job): Promise<void> {
    this.job = job;
    job.lane.running++;
    this.stopwatch = new Stopwatch();
    const { settings } = job.lane;
    const request = job.blob().then((blob): ToWorker => {
      const { open: _, ...facts } = blob.init;
      const data = blob.data && blob.data.length <= INLINE_BYTES ? blob.data : undefined;
      job.canRestart = !job.lends && (!facts.readOnce || blob.data !== undefined);
      // A second worker would download the file again.
      job.canShare = data !== undefined || facts.local === true;
      return {
        type: "parse",
        facts,
        data,
        lends: job.lends,
        settings: settings === this.#settings ? undefined : settings,
      };
    });
    await this.#answer(job, request);
    if (this.job === job) this.#settings = settings;
  }

  /** Lets go of its file, and returns it. */
  end(): Job | undefined {
    const { job } = this;
    if (!job) return undefined;
    job.lane.running--;
    this.job = undefined;
    this.last = { source: job.source, lane: job.lane };
    this.owedCredit = false;
    this.#unanswered = this.#callerWaitMs = 0;
    this.stopwatch = new Stopwatch();
    return job;
  }

  /** Lets it send its next batch, if it waits to and its consumer has room. */
  giveCredit(): void {
    if (!this.owedCredit || !this.job?.lane.hasRoomFor(this.job)) return;
    this.owedCredit = false;
    this.#send({ type: "credit" });
  }

  lend(id: number, data: Uint8Array | undefined): void {
    this.process.send({ type: "lent", id, data });
  }

  tick(ms: number): void {
    this.stopwatch.tick(this.owedCredit, ms);
    if (this.#waitsForCaller) this.#callerWaitMs += ms;
  }

  async #answer(job: Job, answer: Promise<ToWorker>): Promise<void> {
    this.#unanswered++;
    const message = await answer;
    if (this.job !== job) return;
    this.#unanswered--;
    this.#send(message);
  }

  #send(message: ToWorker): void {
    this.stopwatch.heard();
    this.process.send(message);
  }
}
