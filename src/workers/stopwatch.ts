interface LoopTime {
  idle: number;
  active: number;
}

/** Bun and Deno do not say how busy the event loop has been. */
const readLoopTime = (): LoopTime | undefined =>
  process.versions.bun || process.versions.deno ? undefined : performance.eventLoopUtilization();

/**
 * Times a worker from the parent's ticks. While the parent is busy, the worker may be waiting for it,
 * so a busy stretch counts only once the worker has stayed silent through it and through the next.
 */
export class Stopwatch {
  ms = 0;
  #silent = false;
  #unprovenMs = 0;
  #last = readLoopTime() ?? { idle: performance.now(), active: 0 };

  /** Call it at each message to or from the worker. */
  heard(): void {
    this.#silent = false;
  }

  /** `periodMs` is how long after the last tick this one was due. */
  tick(isPaused: boolean, periodMs: number): void {
    const now = readLoopTime() ?? this.#estimate(periodMs);
    if (!isPaused) this.ms += now.idle - this.#last.idle + (this.#silent ? this.#unprovenMs : 0);
    this.#unprovenMs = this.#silent && !isPaused ? now.active - this.#last.active : 0;
    this.#silent = true;
    this.#last = now;
  }

  /** The parent was busy for as long as the tick is late. */
  #estimate(periodMs: number): LoopTime {
    const now = performance.now();
    const idle = Math.min(now - this.#last.active, this.#last.idle + periodMs);
    return { idle, active: now - idle };
  }
}
