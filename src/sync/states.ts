import { collect } from "../core/iterables.js";
import { StateFile } from "./state-file.js";
import {
  checkEntry,
  checkHeader,
  type KnownFile,
  knownFile,
  type StateHeader,
  type SyncEntry,
  type SyncState,
  type SyncStore,
} from "./store.js";

/** No source is empty, so this key of a store is free for the header. */
const HEADER_KEY = "";

/** For a dry run the state is only read, and what is written to it stays in memory. */
export async function openState(given: string | SyncStore, dryRun = false): Promise<SyncState> {
  const state = await (typeof given === "string"
    ? StateFile.open(given, { readOnly: dryRun })
    : StoreState.open(given));
  return dryRun ? new DraftState(state) : state;
}

/** A state in a store of the caller's. */
class StoreState implements SyncState {
  readonly name = "the SyncStore";
  readonly ownPaths = [];
  header: StateHeader | undefined;
  readonly files = new Map<string, KnownFile>();
  readonly #entries = new Map<string, SyncEntry>();

  private constructor(private readonly store: SyncStore) {}

  static async open(store: SyncStore): Promise<StoreState> {
    const state = new StoreState(store);
    const values = new Map<string, unknown>(await collect(await store.entries()));
    if (values.size > 0) state.header = checkHeader(values.get(HEADER_KEY), state.name);
    values.delete(HEADER_KEY);
    for (const [key, value] of values) state.#remember(key, checkEntry(value, key, state.name));
    return state;
  }

  entry(key: string): SyncEntry {
    return this.#entries.get(key) as SyncEntry;
  }

  setHeader(header: StateHeader): unknown {
    this.header = header;
    return this.store.set(HEADER_KEY, header);
  }

  set(key: string, entry: SyncEntry): unknown {
    this.#remember(key, entry);
    return this.store.set(key, entry);
  }

  delete(key: string): unknown {
    this.files.delete(key);
    this.#entries.delete(key);
    return this.store.delete(key);
  }

  close(): void {}

  #remember(key: string, entry: SyncEntry): void {
    this.files.set(key, knownFile(entry));
    this.#entries.set(key, entry);
  }
}

/** Reads as another state would after these writes, and leaves that one as it is. */
export class DraftState implements SyncState {
  readonly name: string;
  readonly ownPaths: string[];
  header: StateHeader | undefined;
  readonly files: Map<string, KnownFile>;
  /** Nothing stands for a deleted entry. */
  readonly writes = new Map<string, SyncEntry | undefined>();

  constructor(private readonly base: SyncState) {
    this.name = base.name;
    this.ownPaths = base.ownPaths;
    this.header = base.header;
    this.files = new Map(base.files);
  }

  entry(key: string): SyncEntry {
    return this.writes.get(key) ?? this.base.entry(key);
  }

  setHeader(header: StateHeader): void {
    this.header = header;
  }

  set(key: string, entry: SyncEntry): void {
    this.files.set(key, knownFile(entry));
    this.writes.set(key, entry);
  }

  delete(key: string): void {
    this.files.delete(key);
    this.writes.set(key, undefined);
  }

  close(): void {
    this.base.close();
  }
}
