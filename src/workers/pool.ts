import { type Warning, warning } from "../core/context.js";
import { DocsluiceError } from "../core/errors.js";
import type { Job } from "./job.js";
import { type Batch, type FromWorker, fromWire, type Setup, type ToWorker } from "./protocol.js";
import { Stopwatch } from "./stopwatch.js";
import { type Ending, WorkerProcess } from "./worker-process.js";

/** Each file may always have this much waiting for the consumer, so that the one in turn never starves. */
const JOB_BUFFER_BYTES = 256 * 1024;
/** Past this much in all, workers that are ahead of the consumer wait. */
const POOL_BUFFER_BYTES = 8 * 2 ** 20;
/** Bytes in memory up to this size travel with their job. More are pulled in chunks. */
const INLINE_BYTES = 8 * 2 ** 20;
const TICK_MS = 25;
/** A worker that is not ready by then is stuck in the import of a `parserModule`. */
const START_MS = 120_000;

interface Worker {
  process: WorkerProcess<ToWorker, FromWorker>;
  ready: boolean;
  /** The last file that it finished. */
  lastSource?: string;
  job?: Job;
  /** Whether it waits for room to send its next batch. */
  owedCredit: boolean;
  stopwatch: Stopwatch;
}

/** Child processes that take files in order, one each at a time. A worker's end costs only the file that it had. */
export class Pool {
  readonly #workers = new Set<Worker>();
  readonly #ending = new Set<Promise<void>>();
  readonly #queue: Job[] = [];
  /** Keeps the program alive only while the consumer waits, so that an abandoned loop holds nothing. */
  readonly #ticker = setInterval(() => this.#tick(), TICK_MS).unref();
  #waiters = 0;
  #buffered = 0;
  /** Why no file can be parsed any more. */
  #stopped: { reason: unknown } | undefined;

  constructor(
    private readonly size: number,
    private readonly setup: Setup,
    private readonly timeoutMs = Infinity,
  ) {
    // The first worker starts while the first file is still being listed.
    this.#dispatch(1);
  }

  get isStopped(): boolean {
    return this.#stopped !== undefined;
  }

  submit(job: Job): void {
    if (this.#stopped) job.finish(this.#stopped.reason);
    else this.#queue.push(job);
    this.#dispatch();
  }

  /** A job's next batch, or nothing once it has ended well. */
  async next(job: Job): Promise<Batch | undefined> {
    for (;;) {
      const batch = this.#take(job);
      if (batch) return batch;
      if (job.outcome && "error" in job.outcome) throw job.outcome.error;
      if (job.outcome) return undefined;
      if (this.#waiters++ === 0) this.#ticker.ref();
      await job.changed();
      if (--this.#waiters === 0) this.#ticker.unref();
    }
  }

  /** Drops a job, wherever it has got to. */
  cancel(job: Job): void {
    job.finish();
    while (this.#take(job));
    if (this.#queue.includes(job)) this.#queue.splice(this.#queue.indexOf(job), 1);
    for (const worker of this.#workers) if (worker.job === job) this.#retire(worker);
    this.#dispatch();
  }

  /** Ends every worker, and fails the open jobs with `reason`. */
  async stop(reason: unknown): Promise<void> {
    this.#stopped ??= { reason };
    clearInterval(this.#ticker);
    for (const job of this.#queue.splice(0)) job.finish(reason);
    for (const worker of this.#workers) {
      worker.job?.finish(reason);
      this.#retire(worker);
    }
    await Promise.all(this.#ending);
  }

  #take(job: Job): Batch | undefined {
    const batch = job.take();
    this.#buffered -= batch?.size ?? 0;
    if (batch) this.#giveCredit();
    return batch;
  }

  /** `wanted` is how many workers to have starting, at the least. */
  #dispatch(wanted = 0): void {
    let starting = 0;
    for (const worker of this.#workers) {
      const job = worker.ready && !worker.job ? this.#queue[0] : undefined;
      if (job?.isRestarted && worker.lastSource !== undefined) this.#retire(worker);
      else if (job) void this.#assign(worker, this.#queue.shift() as Job);
      if (!worker.ready) starting++;
    }
    try {
      for (; starting < Math.max(wanted, this.#queue.length) && this.#workers.size < this.size; starting++)
        this.#spawn();
    } catch (error) {
      void this.stop(error);
    }
  }

  #spawn(): void {
    const worker: Worker = {
      process: new WorkerProcess("workers/child.js", this.setup.maxMemoryMb, (message) =>
        this.#receive(worker, message),
      ),
      ready: false,
      owedCredit: false,
      stopwatch: new Stopwatch(),
    };
    this.#workers.add(worker);
    void worker.process.ended.then((ending) => this.#bury(worker, ending));
    worker.process.send({ type: "setup", setup: this.setup });
  }

  async #assign(worker: Worker, job: Job): Promise<void> {
    worker.job = job;
    worker.owedCredit = false;
    worker.stopwatch = new Stopwatch();
    try {
      const blob = await job.blob();
      const { open: _, ...facts } = blob.init;
      const data = blob.data && blob.data.length <= INLINE_BYTES ? blob.data : undefined;
      this.#send(worker, job, { type: "parse", facts, data });
    } catch (error) {
      if (worker.job === job) this.#complete(worker, error);
    }
  }

  #send(worker: Worker, job: Job, message: ToWorker): void {
    if (worker.job !== job) return;
    worker.stopwatch.heard();
    worker.process.send(message);
  }

  #receive(worker: Worker, message: FromWorker): void {
    const { job } = worker;
    worker.stopwatch.heard();
    if (message.type === "ready") {
      worker.ready = true;
      if (message.error) void this.stop(fromWire(message.error));
      else this.#dispatch();
    } else if (message.type === "release") job?.release(message.stream);
    else if (message.type === "pull") void job?.pull(message).then((chunk) => this.#send(worker, job, chunk));
    else if (message.type === "batch" && job) {
      this.#buffered += message.size;
      job.push(message);
      worker.owedCredit = !message.end;
      if (message.end) this.#complete(worker, message.end.error && fromWire(message.end.error), message.end.worn);
      else this.#giveCredit();
    }
  }

  #complete(worker: Worker, error: unknown, retire = false): void {
    worker.job?.finish(error);
    worker.lastSource = worker.job?.source;
    worker.job = undefined;
    if (retire) this.#retire(worker);
    this.#dispatch();
  }

  #giveCredit(): void {
    for (const worker of this.#workers) {
      const { job } = worker;
      if (!job || !worker.owedCredit || (job.buffered >= JOB_BUFFER_BYTES && this.#buffered >= POOL_BUFFER_BYTES))
        continue;
      worker.owedCredit = false;
      this.#send(worker, job, { type: "credit" });
    }
  }

  #tick(): void {
    for (const worker of this.#workers) {
      const { job, stopwatch } = worker;
      stopwatch.tick(worker.owedCredit);
      if (!worker.ready && stopwatch.ms > START_MS) void this.stop(this.#startFailure("no answer in two minutes"));
      if (!job || stopwatch.ms <= this.timeoutMs) continue;
      const detail = `took longer than ${this.timeoutMs.toLocaleString("en-US")} ms and was stopped. Raise timeoutMs to load it.`;
      this.#complete(worker, new DocsluiceError("TIMEOUT", detail, { source: job.source }), true);
    }
  }

  #retire(worker: Worker): void {
    worker.job = undefined;
    this.#workers.delete(worker);
    const ending = worker.process.kill().then(() => void this.#ending.delete(ending));
    this.#ending.add(ending);
  }

  /** A worker has ended without being told to. */
  #bury(worker: Worker, { outOfMemory, how }: Ending): void {
    if (!this.#workers.delete(worker)) return;
    const { job, lastSource } = worker;
    worker.job = undefined;
    if (!worker.ready) void this.stop(this.#startFailure(how));
    else if (job && lastSource !== undefined) {
      // What earlier files left behind may be to blame, be it memory or a timer, so it gets one try in a fresh worker.
      job.restart(outOfMemory ? undefined : lateCrash(lastSource, how));
      this.#queue.unshift(job);
    } else job?.finish(this.#failure(job.source, outOfMemory, how));
    this.#dispatch();
  }

  #failure(source: string, outOfMemory: boolean, how: string): DocsluiceError {
    if (!outOfMemory) {
      return new DocsluiceError(
        "CRASHED",
        `the process that parsed it ended (${how}). The file or its parser is at fault.`,
        { source },
      );
    }
    const limit = this.setup.maxMemoryMb ? `${this.setup.maxMemoryMb.toLocaleString("en-US")} MB` : "a worker's heap";
    return new DocsluiceError("LIMIT_EXCEEDED", `needed more memory than ${limit}. Raise maxMemoryMb to load it.`, {
      source,
    });
  }

  #startFailure(how: string): DocsluiceError {
    const { modulePath } = this.setup;
    const cause = Object.assign(new Error(how), { code: "WORKER_START_FAILED" });
    return modulePath
      ? new DocsluiceError("INVALID_OPTION", `A worker could not start with parserModule ${modulePath} (${how}).`, {
          cause,
        })
      : new DocsluiceError(
          "CRASHED",
          `A worker process could not start (${how}). Set workers to 0 to parse without one.`,
          { cause },
        );
  }
}

function lateCrash(source: string, how: string): Warning {
  const detail = `its worker ended (${how}) during the next file, which then did not end a fresh one. The parser of this or an earlier file has probably left work running that threw.`;
  return warning("CRASHED", source, detail);
}
