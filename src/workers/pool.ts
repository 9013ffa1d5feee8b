import type { PageRequest } from "../core/context.js";
import { usableCpus } from "../core/cpus.js";
import { formatNamed } from "../parsers/formats.js";
import { lateCrash, queueFull, startFailure, timedOut, workerEnded } from "./failures.js";
import type { Job } from "./job.js";
import type { Lane } from "./lane.js";
import { PooledWorker } from "./pooled-worker.js";
import { type Batch, fromWire, type Setup } from "./protocol.js";
import { Turns } from "./turns.js";
import type { Ending } from "./worker-process.js";

const TICK_MS = 25;
/** A worker that is not ready by then is stuck in the import of a `parserModule`. */
const START_MS = 120_000;
/** After this many workers in a row have ended as they started, the next ones would too. */
const MAX_FALSE_STARTS = 3;
/** Workers that are held up use no core, so others may stand in for them. This bounds the memory that it takes. */
const MAX_STAND_INS_PER_WORKER = 3;
/** A stand-in is kept this long without work, since one slow caller is often followed by another. */
const STAND_IN_IDLE_MS = 5000;

/** What makes a pool one that many calls share. Such a pool keeps all its workers started, and outlives their failures. */
export interface Sharing {
  maxQueue: number;
}

/** Child processes that take files in turn, one each at a time. A worker's end costs only the file that it had. */
export class Pool {
  readonly size: number;
  readonly #workers = new Set<PooledWorker>();
  readonly #ending = new Set<Promise<void>>();
  readonly #turns = new Turns();
  /** The formats that it has parsed, which a new worker gets ready for. */
  readonly #formats = new Set<string>();
  /** Keeps the program alive only while a consumer waits, so that an idle pool or an abandoned loop holds nothing. */
  #ticker: NodeJS.Timeout | undefined;
  #waiters = 0;
  #falseStarts = 0;
  /** Why no file can be parsed any more. */
  #stopped: { reason: unknown } | undefined;

  constructor(
    workers: number | "auto" | undefined,
    private readonly setup: Setup,
    private readonly sharing?: Sharing,
  ) {
    this.size = typeof workers === "number" ? workers : usableCpus();
    // The first worker starts while the first file is still being listed.
    this.#startWorkers(1);
    this.#dispatch();
  }

  get isStopped(): boolean {
    return this.#stopped !== undefined;
  }

  /** Throws if a new call would find the queue full. */
  admit(lane: Lane): void {
    if (lane.isAdmitted || !this.sharing) return;
    const free = Math.max(0, this.size - this.#count((worker) => worker.job !== undefined));
    if (this.#turns.size - free >= this.sharing.maxQueue) throw queueFull(this.sharing.maxQueue);
    lane.isAdmitted = true;
    // Whatever kept workers from starting may have passed.
    this.#falseStarts = Math.min(this.#falseStarts, MAX_FALSE_STARTS - 1);
  }

  submit(job: Job): void {
    if (this.#stopped) job.finish(this.#stopped.reason);
    else this.#turns.add(job);
    this.#dispatch();
  }

  /** A job's next batch, or nothing once it has ended well. */
  async next(job: Job): Promise<Batch | undefined> {
    for (;;) {
      const batch = job.take();
      if (batch) {
        this.#giveCredit();
        return batch;
      }
      if (job.outcome && "error" in job.outcome) throw job.outcome.error;
      if (job.outcome) return undefined;
      if (this.#waiters++ === 0) this.#ticker?.ref();
      await job.changed();
      if (--this.#waiters === 0) this.#ticker?.unref();
    }
  }

  /** Drops a job, wherever it has got to. */
  cancel(job: Job): void {
    job.finish();
    while (job.take());
    this.#turns.remove(job);
    for (const worker of this.#workers) if (worker.job === job) void this.#retire(worker);
    this.#giveCredit();
    this.#dispatch();
  }

  /** Fails the open jobs of one call with `reason`, and ends the workers that had them. */
  async drop(lane: Lane, reason: unknown): Promise<void> {
    for (const job of this.#turns.takeAll(lane)) job.finish(reason);
    const busy = [...this.#workers].filter(({ job }) => job?.lane === lane);
    for (const { job } of busy) job?.finish(reason);
    const endings = busy.map((worker) => this.#retire(worker));
    this.#dispatch();
    await Promise.all(endings);
  }

  /** Ends every worker, and fails the open jobs with `reason`. */
  async stop(reason: unknown): Promise<void> {
    this.#stopped ??= { reason };
    this.#setTicking(false);
    for (const job of this.#turns.takeAll()) job.finish(reason);
    for (const worker of this.#workers) {
      worker.job?.finish(reason);
      void this.#retire(worker);
    }
    await Promise.all(this.#ending);
  }

  #count(test: (worker: PooledWorker) => boolean): number {
    return [...this.#workers].filter(test).length;
  }

  #giveCredit(): void {
    for (const worker of this.#workers) worker.giveCredit();
  }

  /** Gives waiting files to idle workers, and starts the workers that are missing. */
  #dispatch(): void {
    if (this.#stopped) return;
    for (const worker of this.#workers) if (worker.isIdle && this.#turns.size > 0) this.#employ(worker);
    const starting = this.#count(({ ready }) => !ready);
    if (!this.sharing) this.#startWorkers(Math.min(this.#turns.count(() => true) - starting, this.#vacancies));
    else if (this.#falseStarts < MAX_FALSE_STARTS || (this.#turns.size > 0 && this.#workers.size === 0)) {
      const heldUp = Math.min(this.#heldUp, this.size * MAX_STAND_INS_PER_WORKER);
      const unserved = heldUp > 0 ? this.#turns.count((job, at) => at === 0 && isUnserved(job)) - starting : 0;
      this.#startWorkers(Math.max(this.#vacancies, Math.min(unserved, this.#vacancies + heldUp)));
    }
    this.#setTicking(!this.#stopped && (this.#vacancies < 0 || this.#count(({ isIdle }) => !isIdle) > 0));
  }

  get #vacancies(): number {
    return this.size - this.#workers.size;
  }

  get #heldUp(): number {
    return this.#count(({ isHeldUp }) => isHeldUp);
  }

  #employ(worker: PooledWorker): void {
    const busy = this.#count(({ job }) => job !== undefined);
    if (busy - this.#heldUp >= this.size) return;
    const isFresh = !worker.last;
    if (
      !isFresh &&
      this.#turns.count(({ isRestarted }) => isRestarted) > this.#count(({ job, last }) => !job && !last)
    ) {
      void this.#retire(worker);
      return;
    }
    // A call whose consumer has fallen behind must not fill a shared pool with workers that would only wait for it.
    const mayHaveMore = (job: Job): boolean => !this.sharing || (busy < this.size && !job.lane.isFull);
    const job =
      (isFresh && this.#turns.take(({ isRestarted }) => isRestarted)) ||
      this.#turns.take((job) => !job.isRestarted && (isUnserved(job) || mayHaveMore(job)));
    if (job) worker.begin(job).catch((error) => worker.job === job && this.#complete(worker, error));
  }

  #startWorkers(count: number): void {
    try {
      for (let started = 0; started < count; started++) {
        const worker: PooledWorker = new PooledWorker({ ...this.setup, preload: [...this.#formats] }, (message) => {
          if (!this.#workers.has(worker)) return;
          if (message.type === "batch") this.#receive(worker, message);
          else if (message.type === "borrow")
            void this.#borrow(worker, message.request).then((data) => worker.lend(message.id, data));
          else if (message.error) this.#giveUp(fromWire(message.error), worker);
          else {
            worker.ready = true;
            this.#dispatch();
          }
        });
        this.#workers.add(worker);
        void worker.process.ended.then((ending) => this.#bury(worker, ending));
      }
    } catch (error) {
      this.#giveUp(error);
    }
  }

  /** A worker that no file waits for reads some pages of a long PDF for the one that has it. */
  async #borrow({ job }: PooledWorker, request: PageRequest): Promise<Uint8Array | undefined> {
    if (!job?.canShare || this.#turns.size > 0) return undefined;
    const helper = [...this.#workers].find(({ isIdle }) => isIdle);
    if (!helper) {
      if (!this.sharing) this.#startWorkers(Math.min(1, this.#vacancies));
      return undefined;
    }
    const loan = job.loanOf(request);
    helper.begin(loan).catch((error) => helper.job === loan && this.#complete(helper, error));
    return (await this.next(loan).catch(() => undefined))?.end?.lent;
  }

  /** Workers cannot be started. A shared pool goes on with those that it has, and tries again at the next call. */
  #giveUp(reason: unknown, worker?: PooledWorker): void {
    if (worker) void this.#retire(worker);
    this.#falseStarts = MAX_FALSE_STARTS;
    if (!this.sharing) void this.stop(reason);
    else if (this.#workers.size === 0) for (const job of this.#turns.takeAll()) job.finish(reason);
  }

  #receive(worker: PooledWorker, batch: Batch): void {
    if (!worker.job) return;
    worker.job.push(batch);
    worker.owedCredit = !batch.end;
    worker.giveCredit();
    if (!batch.end) return;
    this.#falseStarts = 0;
    for (const name of batch.end.parsedAs) if (this.sharing && formatNamed(name)) this.#formats.add(name);
    this.#complete(worker, batch.end.error && fromWire(batch.end.error), batch.end.worn);
  }

  #complete(worker: PooledWorker, error: unknown, retire = false): void {
    worker.end()?.finish(error);
    if (retire) void this.#retire(worker);
    this.#dispatch();
  }

  #setTicking(isOn: boolean): void {
    if (isOn === (this.#ticker !== undefined)) return;
    clearInterval(this.#ticker);
    this.#ticker = isOn ? setInterval(() => this.#tick(), TICK_MS) : undefined;
    if (this.#waiters === 0) this.#ticker?.unref();
  }

  #tick(): void {
    for (const worker of this.#workers) {
      worker.tick(TICK_MS);
      const { job, stopwatch } = worker;
      if (!worker.ready) {
        if (stopwatch.ms > START_MS) this.#giveUp(startFailure("no answer in two minutes", this.setup), worker);
      } else if (!job) {
        if (this.#vacancies + this.#heldUp < 0 && stopwatch.ms > STAND_IN_IDLE_MS) void this.#retire(worker);
      } else if (stopwatch.ms > job.lane.timeoutMs) {
        this.#complete(worker, timedOut(job.source, job.lane.timeoutMs), true);
      }
    }
    this.#dispatch();
  }

  #retire(worker: PooledWorker): Promise<void> {
    worker.end();
    this.#workers.delete(worker);
    const ending = worker.process.kill().then(() => void this.#ending.delete(ending));
    this.#ending.add(ending);
    return ending;
  }

  /** A worker has ended without being told to. */
  #bury(worker: PooledWorker, ending: Ending): void {
    if (!this.#workers.delete(worker)) return;
    const { last } = worker;
    const job = worker.end();
    // What earlier files left behind may be to blame, be it memory or a timer, or a kill that came while it was idle.
    const mayBeBlameless =
      last || (this.sharing && ending.how === "SIGKILL" && !ending.outOfMemory && !job?.isRestarted);
    if (job?.canRestart && mayBeBlameless) {
      // A warning must not name the file of another call, which may be another user's.
      job.restart(ending.outOfMemory || last?.lane !== job.lane ? undefined : lateCrash(last.source, ending.how));
      this.#turns.add(job);
    } else if (job) job.finish(workerEnded(job.source, ending, this.setup));
    else if (this.sharing ? worker.isNew && ++this.#falseStarts >= MAX_FALSE_STARTS : !worker.ready) {
      this.#giveUp(startFailure(ending.how, this.setup));
    }
    this.#dispatch();
  }
}

/** Whether a call gets nowhere until this file has a worker. */
const isUnserved = (job: Job): boolean => job.isRestarted || job.lane.running === 0;
