/**
 * Times a worker from the parent's ticks. While the parent is busy, the worker may be waiting for it,
 * so a busy stretch counts only once the worker has stayed silent through it and through the next.
 */
export class Stopwatch {
  ms = 0;
  #silent = false;
  #unprovenMs = 0;
  #last = performance.eventLoopUtilization();

  /** Call it at each message to or from the worker. */
  heard(): void {
    this.#silent = false;
  }

  tick(isPaused: boolean): void {
    const now = performance.eventLoopUtilization();
    if (!isPaused) this.ms += now.idle - this.#last.idle + (this.#silent ? this.#unprovenMs : 0);
    this.#unprovenMs = this.#silent && !isPaused ? now.active - this.#last.active : 0;
    this.#silent = true;
    this.#last = now;
  }
}
