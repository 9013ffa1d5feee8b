import {
  appendFileSync,
  closeSync,
  existsSync,
  fstatSync,
  fsyncSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  statSync,
  truncateSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { fileError } from "../blob/file.js";
import { localOnly } from "../blob/local-only.js";
import { DocsluiceError } from "../core/errors.js";
import { type ByteRange, piecesOf, textInRange } from "./lines.js";
import { StateLock } from "./lock.js";
import { entryLine, readContents, SnapshotWriter, type StoredFile, storedFile } from "./state-format.js";
import { checkEntry, type StateHeader, type SyncEntry, type SyncState } from "./store.js";

/** A sync state in one file. The ids of a source file stay on disk until they are asked for. */
export class StateFile implements SyncState {
  readonly ownPaths: string[];
  header: StateHeader | undefined;
  files = new Map<string, StoredFile>();
  #reader: number | undefined;
  #journal: { descriptor: number; size: number } | undefined;
  #tornAt: number | undefined;

  private constructor(
    /** Its path. */
    readonly name: string,
    given: string,
    private readonly lock: StateLock | undefined,
  ) {
    this.ownPaths = [name, resolve(given)].flatMap((path) => ["", ".lock", ".tmp", ".cache"].map((end) => path + end));
  }

  /** A reader needs no lock: a writer only appends to the file, or puts another in its place. */
  static async open(location: string, { readOnly = false } = {}): Promise<StateFile> {
    const given = localOnly(location, "A state file");
    const path = existsSync(given) ? realpathSync(given) : resolve(given);
    if (!readOnly) guard(path, () => mkdirSync(dirname(path), { recursive: true }));
    const file = new StateFile(path, given, readOnly ? undefined : await StateLock.acquire(path));
    try {
      if (existsSync(path)) await file.#read();
      return file;
    } catch (error) {
      file.close();
      throw error instanceof DocsluiceError ? error : fileError(error, path);
    }
  }

  entry(key: string): SyncEntry {
    const [, entry] = guard(this.name, () =>
      JSON.parse(textInRange(this.#descriptor(), this.files.get(key) as StoredFile)),
    );
    return checkEntry(entry, key, this.name);
  }

  setHeader(header: StateHeader): void {
    this.update(header, new Map());
  }

  set(key: string, entry: SyncEntry): void {
    this.files.set(key, storedFile(entry, this.#append(entryLine(key, entry))));
  }

  delete(key: string): void {
    this.#append(JSON.stringify([key]));
    this.files.delete(key);
  }

  /** Makes all these writes in one step, and folds the journal into the snapshot. */
  update(header: StateHeader, writes: ReadonlyMap<string, SyncEntry | undefined>): void {
    this.#closeJournal();
    this.lock?.check();
    guard(this.name, () => {
      const draft = `${this.name}.tmp`;
      const descriptor = openSync(draft, "w", statSync(this.name, { throwIfNoEntry: false })?.mode);
      let files: Map<string, StoredFile>;
      try {
        files = this.#writeSnapshot(new SnapshotWriter(descriptor), header, writes);
        fsyncSync(descriptor);
      } finally {
        closeSync(descriptor);
      }
      this.#closeReader();
      renameSync(draft, this.name);
      this.header = header;
      this.files = files;
      this.#tornAt = undefined;
    });
  }

  close(): void {
    try {
      if (this.#journal) this.update(this.header as StateHeader, new Map());
    } finally {
      this.#closeReader();
      this.lock?.release();
    }
  }

  async #read(): Promise<void> {
    const { header, files, tornAt } = await readContents(this.#descriptor(), this.name);
    this.header = header;
    this.files = files;
    this.#tornAt = tornAt;
  }

  #writeSnapshot(
    writer: SnapshotWriter,
    header: StateHeader,
    writes: ReadonlyMap<string, SyncEntry | undefined>,
  ): Map<string, StoredFile> {
    const files = new Map<string, StoredFile>();
    writer.addLine([Buffer.from(JSON.stringify(header))]);
    for (const [key, file] of this.files) {
      if (!writes.has(key)) files.set(key, { ...file, ...writer.addLine(piecesOf(this.#descriptor(), file)) });
    }
    for (const [key, entry] of writes) {
      if (entry) files.set(key, storedFile(entry, writer.addLine([Buffer.from(entryLine(key, entry))])));
    }
    writer.end();
    return files;
  }

  #append(line: string): ByteRange {
    this.lock?.checkNowAndThen();
    return guard(this.name, () => {
      if (this.#tornAt !== undefined) truncateSync(this.name, this.#tornAt);
      if (!this.#journal) {
        const descriptor = openSync(this.name, "a");
        this.#journal = { descriptor, size: fstatSync(descriptor).size };
      }
      const range = { at: this.#journal.size, size: Buffer.byteLength(line) };
      // If the disk fills up within this line, the next one starts here again.
      this.#tornAt = range.at;
      appendFileSync(this.#journal.descriptor, `${line}\n`);
      this.#tornAt = undefined;
      this.#journal.size += range.size + 1;
      return range;
    });
  }

  #descriptor(): number {
    this.#reader ??= openSync(this.name, "r");
    return this.#reader;
  }

  #closeReader(): void {
    if (this.#reader !== undefined) closeSync(this.#reader);
    this.#reader = undefined;
  }

  #closeJournal(): void {
    if (this.#journal) closeSync(this.#journal.descriptor);
    this.#journal = undefined;
  }
}

function guard<Result>(path: string, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    throw fileError(cause, path);
  }
}
