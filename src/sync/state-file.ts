import { createHash } from "node:crypto";
import {
  appendFileSync,
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  statSync,
  truncateSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { fileError, readFileRange } from "../blob/file.js";
import type { JsonValue } from "../core/metadata.js";
import { isRecord } from "../core/options.js";
import { readLines } from "./lines.js";
import { StateLock } from "./lock.js";
import { checkHeader, damagedState, HEADER_KEY, type SyncStore } from "./store.js";

const WRITE_LENGTH = 2 ** 20;

/**
 * A sync state in one file of JSON Lines: a header, a snapshot, its checksum, and then a journal
 * to which each change is appended. docs/sync.md gives the format, which must always stay readable.
 */
export class StateFile implements SyncStore {
  #values = new Map<string, JsonValue>();
  #journal: number | undefined;
  /** Where the last whole line ends, if a killed run left half a line after it. */
  #tornAt: number | undefined;

  private constructor(
    readonly path: string,
    private readonly lock: StateLock,
  ) {}

  static async open(given: string): Promise<StateFile> {
    const path = existsSync(given) ? realpathSync(given) : resolve(given);
    guard(path, () => mkdirSync(dirname(path), { recursive: true }));
    const file = new StateFile(path, await StateLock.acquire(path));
    try {
      if (existsSync(path)) await file.#read();
      return file;
    } catch (error) {
      file.lock.release();
      throw error;
    }
  }

  entries(): Iterable<[string, JsonValue]> {
    return this.#values;
  }

  set(key: string, value: JsonValue): void {
    this.#values.set(key, value);
    if (key === HEADER_KEY) this.#writeSnapshot();
    else this.#append([key, value]);
  }

  delete(key: string): void {
    this.#values.delete(key);
    this.#append([key]);
  }

  /** Puts these values in the place of all, in one step. */
  replace(values: Map<string, JsonValue>): void {
    this.#values = values;
    this.#writeSnapshot();
  }

  /** Folds the journal into the snapshot and lets go of the lock. */
  close(): void {
    try {
      if (this.#journal !== undefined) this.#writeSnapshot();
    } finally {
      this.lock.release();
    }
  }

  async #read(): Promise<void> {
    const checksum = createHash("sha256");
    let inSnapshot = true;
    let number = 0;
    let bytes = 0;
    for await (const { lines, size, torn } of readLines(readFileRange(this.path, {}))) {
      if (torn && !inSnapshot && /^\[(?:"|$)/.test(lines[0] ?? "")) {
        this.#tornAt = bytes;
        return;
      }
      bytes += size;
      for (const line of lines) {
        const value = this.#parse(line, ++number);
        if (number === 1) this.#values.set(HEADER_KEY, checkHeader(value, this.path));
        else if (Array.isArray(value) && typeof value[0] === "string") {
          if (value.length > 1) this.#values.set(value[0], value[1]);
          else this.#values.delete(value[0]);
        } else if (inSnapshot && !torn && isRecord(value) && value.sha256 === checksum.digest("hex"))
          inSnapshot = false;
        else throw damagedState(this.path, `line ${number} does not fit the lines before it`);
        if (inSnapshot) checksum.update(`${line.trimEnd()}\n`);
      }
    }
    // An empty file, as mktemp makes, is a new state.
    if (inSnapshot && number > 0) throw damagedState(this.path, "it is cut short");
  }

  #parse(line: string, number: number): unknown {
    try {
      return JSON.parse(line);
    } catch {
      throw damagedState(this.path, `line ${number} is not JSON`);
    }
  }

  #append(record: JsonValue[]): void {
    this.lock.checkNowAndThen();
    guard(this.path, () => {
      if (this.#tornAt !== undefined) truncateSync(this.path, this.#tornAt);
      this.#tornAt = undefined;
      this.#journal ??= openSync(this.path, "a");
      appendFileSync(this.#journal, `${JSON.stringify(record)}\n`);
    });
  }

  #writeSnapshot(): void {
    if (this.#journal !== undefined) closeSync(this.#journal);
    this.#journal = undefined;
    this.#tornAt = undefined;
    this.lock.check();
    guard(this.path, () => {
      const draft = `${this.path}.tmp`;
      const descriptor = openSync(draft, "w", statSync(this.path, { throwIfNoEntry: false })?.mode);
      try {
        for (const text of this.#snapshot()) appendFileSync(descriptor, text);
        fsyncSync(descriptor);
      } finally {
        closeSync(descriptor);
      }
      renameSync(draft, this.path);
    });
  }

  *#snapshot(): Generator<string> {
    const checksum = createHash("sha256");
    let text = `${JSON.stringify(this.#values.get(HEADER_KEY))}\n`;
    for (const record of this.#values) {
      if (record[0] !== HEADER_KEY) text += `${JSON.stringify(record)}\n`;
      if (text.length < WRITE_LENGTH) continue;
      checksum.update(text);
      yield text;
      text = "";
    }
    yield `${text}${JSON.stringify({ sha256: checksum.update(text).digest("hex") })}\n`;
  }
}

function guard(path: string, work: () => unknown): void {
  try {
    work();
  } catch (cause) {
    throw fileError(cause, path);
  }
}
