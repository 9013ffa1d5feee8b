import { Stall } from "../../core/errors.js";
import { waitToRetry } from "../../core/retry.js";
import { startTimer } from "../../core/timer.js";
import { isTransient, Refusal, toSourceError } from "./failures.js";
import type { NetworkOptions } from "./options.js";

/** Rides out about three seconds of faults, and still reports a wrong port soon. */
export const DEFAULT_RETRIES = 4;
/** Stores answer in well under a second, but a web server may be making the file. */
export const DEFAULT_IDLE_TIMEOUT_MS = 20_000;

/** What a request is made for, and how long to bear with it. */
export interface RemoteRequest extends NetworkOptions {
  /** What an error names. */
  source: string;
  signal?: AbortSignal;
}

/** One try at a request. Only the time spent in `wait` counts as idle, so a slow consumer is no stall. */
export class Attempt {
  readonly #stopper = new AbortController();
  readonly #remoteRequest: RemoteRequest;
  #idleTimer: NodeJS.Timeout | undefined;
  #isQueued = false;
  #interrupt?: (reason: unknown) => void;
  readonly #onAbort = (): void => this.#stop(this.#remoteRequest.signal?.reason);

  constructor(remoteRequest: RemoteRequest) {
    remoteRequest.signal?.throwIfAborted();
    this.#remoteRequest = remoteRequest;
    remoteRequest.signal?.addEventListener("abort", this.#onAbort);
  }

  get signal(): AbortSignal {
    return this.#stopper.signal;
  }

  /** It ends on a stall or an abort even if the work, such as a credential chain, heeds no signal. */
  async wait<Result>(work: Promise<Result>): Promise<Result> {
    if (!this.#isQueued) this.#watchForStall();
    try {
      return await new Promise<Result>((resolve, reject) => {
        this.#interrupt = reject;
        work.then(resolve, reject);
        this.signal.throwIfAborted();
      });
    } finally {
      clearTimeout(this.#idleTimer);
    }
  }

  /** Within `wait`, waits for something of our own, which is no silence of the server's. */
  async queue(turn: Promise<void>): Promise<void> {
    this.#isQueued = true;
    clearTimeout(this.#idleTimer);
    await turn;
    this.#isQueued = false;
    if (!this.signal.aborted) this.#watchForStall();
  }

  /** A request that is `complete` leaves its connection for the next; any other's is closed. */
  end(complete: boolean): void {
    this.#remoteRequest.signal?.removeEventListener("abort", this.#onAbort);
    if (!complete) this.#stopper.abort();
  }

  #watchForStall(): void {
    const { idleTimeoutMs = DEFAULT_IDLE_TIMEOUT_MS } = this.#remoteRequest;
    const stall = (): void => this.#stop(new Stall(`the server sent nothing for ${idleTimeoutMs / 1000} s`));
    this.#idleTimer = startTimer(stall, idleTimeoutMs);
  }

  #stop(reason: unknown): void {
    this.#interrupt?.(reason);
    this.#stopper.abort(reason);
  }
}

/** Waits until the next try is due, or throws the error that ends the request. */
export async function waitOrGiveUp(failure: unknown, failures: number, remoteRequest: RemoteRequest): Promise<void> {
  const { source, signal, retries = DEFAULT_RETRIES } = remoteRequest;
  // SDKs report our own abort just as they do a cut connection.
  signal?.throwIfAborted();
  if (!isTransient(failure)) throw toSourceError(failure, source, 1);
  if (failures > retries) throw toSourceError(failure, source, failures);
  await waitToRetry(failures, failure instanceof Refusal ? failure.retryAfterMs : undefined, signal);
}

/** Makes a request whose whole answer comes at once, with the time-out and retries. */
export async function withRetries<Result>(
  remoteRequest: RemoteRequest,
  request: (signal: AbortSignal, attempt: Attempt) => Promise<Result>,
): Promise<Result> {
  for (let failures = 1; ; failures++) {
    const attempt = new Attempt(remoteRequest);
    try {
      const result = await attempt.wait(request(attempt.signal, attempt));
      attempt.end(true);
      return result;
    } catch (failure) {
      attempt.end(false);
      await waitOrGiveUp(failure, failures, remoteRequest);
    }
  }
}
