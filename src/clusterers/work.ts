import { setImmediate } from "node:timers/promises";
import { type Random, seededRandom } from "./random.js";

/** Short enough for timers, sockets and Ctrl-C to be served while the arithmetic runs. */
const TURN_MS = 50;

/** What each algorithm is given. */
export interface Work {
  random: Random;
  /** Lets the event loop run if it is due, and throws once the caller has aborted. */
  pause(): Promise<void>;
}

export function startWork({ seed = 0, signal }: { seed?: number; signal?: AbortSignal }): Work {
  let due = performance.now() + TURN_MS;
  return {
    random: seededRandom(seed),
    async pause() {
      if (performance.now() > due) {
        await setImmediate();
        due = performance.now() + TURN_MS;
      }
      signal?.throwIfAborted();
    },
  };
}
