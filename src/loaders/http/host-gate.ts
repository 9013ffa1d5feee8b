import type { Reply } from "../../core/network/request.js";
import { retryAfterMs, retryDelayMs } from "../../core/retry.js";
import type { HttpOptions } from "../remote/options.js";

/** As many as a browser makes. */
const DEFAULT_REQUESTS_PER_HOST = 6;
/** A body may wait unread for its file's turn, or drip, and must not keep the files before it from their own. */
const LONGEST_HOLD_MS = 2000;
/** The time between two requests doubles at each refusal, within these bounds, and shrinks with each answer. */
const GAP_MS = { least: 25, most: 2000, shrink: 0.9 };
/** Limits are mostly counted by the minute. Going slowly does not help with a host that refuses for longer. */
const PATIENCE_MS = 75_000;
/** Idle gates are forgotten when there are more than this. */
const KEPT_GATES = 1000;

const gatesByOptions = new WeakMap<HttpOptions, Map<string, HostGate>>();

/** Requests that are made with the same options object share their gates. */
export function gateOf({ host }: URL, options: HttpOptions): HostGate {
  const gates = gatesByOptions.get(options) ?? new Map<string, HostGate>();
  gatesByOptions.set(options, gates);
  const known = gates.get(host);
  if (known) return known;
  if (gates.size > KEPT_GATES) for (const [name, gate] of gates) if (gate.isIdle) gates.delete(name);
  const gate = new HostGate(options.maxRequestsPerHost ?? DEFAULT_REQUESTS_PER_HOST);
  gates.set(host, gate);
  return gate;
}

/** Lets the requests to one host go in turn: a bounded number at once, and all of them more slowly after a 429. */
class HostGate {
  /** How many requests the host has served. */
  served = 0;
  readonly #waiting = new Set<() => void>();
  #active = 0;
  #width: number;
  #gapMs = 0;
  #opensAt = 0;
  #timer: NodeJS.Timeout | undefined;
  #slowedAt = -Infinity;
  /** The refusals since the host last served a request. Those of requests that went out together count as one. */
  #streak: { count: number; since: number } | undefined;

  constructor(private readonly fullWidth: number) {
    this.#width = fullWidth;
  }

  get isIdle(): boolean {
    return this.#active === 0 && this.#waiting.size === 0;
  }

  /** Resolves when a request may go. `pass` must follow. */
  turn(signal: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const go = (): void => {
        signal.removeEventListener("abort", leave);
        resolve();
      };
      const leave = (): void => {
        this.#waiting.delete(go);
        this.#admit();
        reject(signal.reason);
      };
      signal.addEventListener("abort", leave, { once: true });
      this.#waiting.add(go);
      this.#admit();
    });
  }

  /** Learns from a request whose turn it was, and gives its place to the next when it is over. */
  async pass(request: Promise<Reply>): Promise<Reply> {
    const sentAt = performance.now();
    const reply = await request.catch((failure) => {
      this.#release();
      throw failure;
    });
    const askedMs = retryAfterMs(reply.headers);
    if (reply.status === 429 || (reply.status === 503 && askedMs !== undefined)) this.#slowDown(sentAt, askedMs);
    else if (reply.status < 300) this.#speedUp();
    let timer: NodeJS.Timeout;
    const heldTooLong = new Promise((resolve) => (timer = setTimeout(resolve, LONGEST_HOLD_MS).unref()));
    void Promise.race([reply.closed, heldTooLong]).then(() => {
      clearTimeout(timer);
      this.#release();
    });
    return reply;
  }

  #slowDown(sentAt: number, askedMs: number | undefined): void {
    if (sentAt < this.#slowedAt) return;
    const now = performance.now();
    this.#slowedAt = now;
    this.#streak ??= { count: 0, since: now };
    if (now - this.#streak.since > PATIENCE_MS) {
      this.#width = this.fullWidth;
      this.#gapMs = 0;
      return;
    }
    this.#width = Math.max(1, Math.min(this.#width, this.#active) / 2);
    this.#gapMs = Math.min(Math.max(2 * this.#gapMs, GAP_MS.least), GAP_MS.most);
    this.#opensAt = now + retryDelayMs(++this.#streak.count, askedMs);
  }

  #speedUp(): void {
    this.served++;
    this.#streak = undefined;
    this.#width = Math.min(this.fullWidth, this.#width + 1 / this.#width);
    this.#gapMs = this.#gapMs < 1 ? 0 : this.#gapMs * GAP_MS.shrink;
  }

  #release(): void {
    this.#active--;
    this.#admit();
  }

  #admit(): void {
    clearTimeout(this.#timer);
    for (const go of this.#waiting) {
      if (this.#active + 1 > this.#width) return;
      const now = performance.now();
      if (now < this.#opensAt) {
        this.#timer = setTimeout(() => this.#admit(), this.#opensAt - now);
        return;
      }
      this.#opensAt = now + this.#gapMs;
      this.#active++;
      this.#waiting.delete(go);
      go();
    }
  }
}
