import type { Job } from "./job.js";
import type { Lane } from "./lane.js";

/** The files that wait for a worker: a queue for each call, and the calls in the order of their turns. */
export class Turns {
  readonly #queues = new Map<Lane, Job[]>();

  /** How many calls wait. */
  get size(): number {
    return this.#queues.size;
  }

  /** A file that is tried again goes first. */
  add(job: Job): void {
    const queue = this.#queues.get(job.lane) ?? [];
    if (job.isRestarted) queue.unshift(job);
    else queue.push(job);
    this.#queues.set(job.lane, queue);
  }

  remove(job: Job): void {
    const queue = this.#queues.get(job.lane) ?? [];
    if (queue.includes(job)) queue.splice(queue.indexOf(job), 1);
    if (queue.length === 0) this.#queues.delete(job.lane);
  }

  /** How many of the waiting files pass the test. */
  count(test: (job: Job, position: number) => boolean): number {
    let count = 0;
    for (const queue of this.#queues.values()) for (const [at, job] of queue.entries()) if (test(job, at)) count++;
    return count;
  }

  /** Among the calls whose next file is wanted, that of the one with the fewest workers. It then goes to the back. */
  take(isWanted: (job: Job) => boolean): Job | undefined {
    let chosen: Job | undefined;
    for (const [{ running }, [job]] of this.#queues) {
      if (job && isWanted(job) && running < (chosen?.lane.running ?? Infinity)) chosen = job;
      if (chosen?.lane.running === 0) break;
    }
    if (!chosen) return undefined;
    const rest = this.takeAll(chosen.lane).slice(1);
    if (rest.length > 0) this.#queues.set(chosen.lane, rest);
    return chosen;
  }

  /** The files of one call, or of all. */
  takeAll(only?: Lane): Job[] {
    return (only ? [only] : [...this.#queues.keys()]).flatMap((lane) => {
      const queue = this.#queues.get(lane) ?? [];
      this.#queues.delete(lane);
      return queue;
    });
  }
}
