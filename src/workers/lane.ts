import type { Describe } from "./describe.js";
import type { ParseSettings } from "./protocol.js";

/** Each file may always have this much waiting for the consumer, so that the one in turn never starves. */
const JOB_BUFFER_BYTES = 256 * 1024;
/** Past this much in all, workers that are ahead of the consumer wait. */
const LANE_BUFFER_BYTES = 8 * 2 ** 20;

/** One call's share of a pool: how its files are parsed, and how much of the pool they take. */
export class Lane {
  /** How many of its files are in a worker. */
  running = 0;
  /** The size of the batches that wait for its consumer. */
  buffered = 0;
  /** Whether the pool has taken a file of it, after which it is never turned away. */
  isAdmitted = false;

  constructor(
    readonly settings: ParseSettings,
    readonly timeoutMs = Infinity,
    readonly describe?: Describe,
  ) {}

  get isFull(): boolean {
    return this.buffered >= LANE_BUFFER_BYTES;
  }

  hasRoomFor(job: { buffered: number }): boolean {
    return job.buffered < JOB_BUFFER_BYTES || !this.isFull;
  }
}
