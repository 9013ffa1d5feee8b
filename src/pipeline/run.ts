import { setMaxListeners } from "node:events";
import { type Context, emitWarning, type Warning } from "../core/context.js";
import type { DocsluiceError } from "../core/errors.js";
import { DEFAULT_LIMITS, LIMIT_RULES, type Limits } from "../core/limits.js";
import { pickOptions } from "../core/options.js";
import type { Progress, RunOptions } from "./options.js";

export type Outcome = "loaded" | "skipped" | "failed";

/** Made once, since an error for each run would cost more than a small file does. */
const CLOSED = new DOMException("This operation was aborted", "AbortError");

/** One pass over a source: its abort signal, its tally, and what it does with warnings and failures. */
export class Run {
  readonly context: Context & { signal: AbortSignal };
  readonly #options: RunOptions;
  readonly #stopper = new AbortController();
  readonly #tally = { files: 0, skipped: 0, failed: 0, documents: 0 };
  /** Warnings wait for the end of their file, so that repeats can be counted. */
  readonly #held = new Map<string, { first: Warning; repeats: number }>();
  /** What `onError` returned, in case it is a promise. */
  readonly #handling: Promise<unknown>[] = [];
  readonly #forwardAbort = (): void => this.#stop(this.#options.signal?.reason);
  #isStopped = false;

  constructor(options: RunOptions) {
    this.#options = options;
    // Each download in flight listens to it.
    setMaxListeners(0, this.#stopper.signal);
    if (options.signal?.aborted) this.#forwardAbort();
    options.signal?.addEventListener("abort", this.#forwardAbort);
    this.context = {
      signal: this.#stopper.signal,
      limits: { ...DEFAULT_LIMITS, ...pickOptions<Partial<Limits>>(options.limits ?? {}, LIMIT_RULES) },
      structure: options.structure,
      warn: (warning) => this.#hold(warning),
      fail: (error) => this.#fail(error),
    };
  }

  async finishFile(source: string, outcome: Outcome, documents: number): Promise<void> {
    this.#tally.files++;
    this.#tally.documents += documents;
    if (outcome !== "loaded") this.#tally[outcome]++;
    await this.settle();
    this.#options.onProgress?.({ source, ...this.#tally } satisfies Progress);
  }

  /** Gives out the held warnings and waits for `onError`. */
  async settle(): Promise<void> {
    this.#releaseWarnings();
    if (this.#handling.length > 0) await Promise.all(this.#handling.splice(0));
    this.throwIfStopped();
  }

  /** Stops whatever is still reading. */
  close(): void {
    this.#options.signal?.removeEventListener("abort", this.#forwardAbort);
    this.#stop(CLOSED);
    this.#releaseWarnings();
  }

  /** As the signal's `throwIfAborted`, which costs too much to be asked for each row. */
  throwIfStopped(): void {
    if (this.#isStopped) this.context.signal.throwIfAborted();
  }

  #stop(reason: unknown): void {
    this.#isStopped = true;
    this.#stopper.abort(reason);
  }

  #hold(warning: Warning): void {
    const key = `${warning.code} ${warning.source}`;
    const held = this.#held.get(key);
    if (held) held.repeats++;
    else this.#held.set(key, { first: warning, repeats: 0 });
  }

  #releaseWarnings(): void {
    for (const [key, { first, repeats }] of this.#held) {
      this.#held.delete(key);
      const message = `${first.message} (and ${repeats.toLocaleString("en-US")} more like it)`;
      this.#warn(repeats === 0 ? first : { ...first, message });
    }
  }

  #warn(warning: Warning): void {
    (this.#options.onWarning ?? emitWarning)(warning);
  }

  #fail(error: DocsluiceError): void {
    const { onError = "throw" } = this.#options;
    this.throwIfStopped();
    try {
      if (onError === "throw") throw error;
      if (onError === "skip") {
        this.#hold({ code: error.code, source: error.source ?? "", message: error.message });
        return;
      }
      const result = onError(error);
      if (result instanceof Promise) this.#handling.push(result.catch((reason) => this.#stop(reason)));
    } catch (reason) {
      // Aborting makes the decision final, whichever parser or loader catches it on the way up.
      this.#stop(reason);
      throw reason;
    }
  }
}
