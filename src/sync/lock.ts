import { randomUUID } from "node:crypto";
import { readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { fileError } from "../blob/file.js";
import { codeOf, DocsluiceError } from "../core/errors.js";

const HEARTBEAT_MS = 10_000;
/** A holder that cannot be asked after, as on another host, is taken for dead after this long without a heartbeat. */
const SILENCE_MS = 5 * 60_000;
/** Time enough for another run to finish writing a lock, or taking one over. */
const SETTLE_MS = 100;

interface Holder {
  pid: number;
  host: string;
  /** When its process started. In a container, each run may have the same pid. */
  started: number;
  token: string;
}

const processStart = (): number => Math.round(Date.now() - process.uptime() * 1000);

/** Keeps a second run away from a state file. The lock of a run that was killed is taken over. */
export class StateLock {
  readonly #path: string;
  readonly #text = JSON.stringify({ pid: process.pid, host: hostname(), started: processStart(), token: randomUUID() });
  #checkedAt = 0;
  #heartbeat: NodeJS.Timeout | undefined;

  private constructor(private readonly state: string) {
    this.#path = `${state}.lock`;
  }

  static async acquire(state: string): Promise<StateLock> {
    const lock = new StateLock(state);
    if (!lock.#create()) await lock.#takeOver();
    lock.#heartbeat = setInterval(() => lock.#touch(), HEARTBEAT_MS).unref();
    return lock;
  }

  /** Throws if another run has taken the lock, as it may after this one was suspended for long. */
  check(): void {
    if (this.#read() !== this.#text) throw this.#held();
  }

  /** Cheap enough for each write: losing the lock takes far longer than a heartbeat. */
  checkNowAndThen(): void {
    if (Date.now() - this.#checkedAt < HEARTBEAT_MS) return;
    this.check();
    this.#touch();
    this.#checkedAt = Date.now();
  }

  release(): void {
    clearInterval(this.#heartbeat);
    if (this.#read() === this.#text) rmSync(this.#path, { force: true });
  }

  #create(): boolean {
    try {
      writeFileSync(this.#path, this.#text, { flag: "wx" });
      return true;
    } catch (cause) {
      if (codeOf(cause) === "EEXIST") return false;
      throw fileError(cause, this.state);
    }
  }

  async #takeOver(): Promise<void> {
    if (!this.#holder()) await sleep(SETTLE_MS);
    const holder = this.#holder();
    if (holder && this.#isAlive(holder)) throw this.#held();
    rmSync(this.#path, { force: true });
    if (!this.#create()) throw this.#held();
    // Of two runs that both found the lock stale, only the later one still has it.
    await sleep(SETTLE_MS);
    this.check();
  }

  #isAlive({ pid, host, started }: Holder): boolean {
    const isFresh = Date.now() - (statSync(this.#path, { throwIfNoEntry: false })?.mtimeMs ?? 0) < SILENCE_MS;
    if (host !== hostname()) return isFresh;
    if (pid === process.pid) return Math.abs(started - processStart()) < SETTLE_MS;
    try {
      return process.kill(pid, 0) && isFresh;
    } catch (error) {
      return codeOf(error) === "EPERM" && isFresh;
    }
  }

  #held(): DocsluiceError {
    const holder = this.#holder();
    const who = holder ? ` (process ${holder.pid} on ${holder.host})` : "";
    const detail = `the sync state is in use by another run${who}. Wait for it to end; if it has, delete ${this.#path}.`;
    return new DocsluiceError("ACCESS_DENIED", detail, { source: this.state });
  }

  #holder(): Holder | undefined {
    try {
      return JSON.parse(this.#read() ?? "");
    } catch {
      return undefined;
    }
  }

  #read(): string | undefined {
    try {
      return readFileSync(this.#path, "utf8");
    } catch {
      return undefined;
    }
  }

  #touch(): void {
    try {
      utimesSync(this.#path, new Date(), new Date());
    } catch {
      // A lock that has gone is noticed at the next write.
    }
  }
}
