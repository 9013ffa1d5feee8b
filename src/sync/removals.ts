import { isOwnId } from "../core/ids.js";
import type { Change, Receipts } from "./change.js";
import { type EntryHead, type SyncEntry, type SyncState, unsettled } from "./store.js";

const IDS_PER_DELETE = 1000;

/** The ids at these positions of a file's entry are to be deleted. */
interface Removal {
  key: string;
  from: number;
  to: number;
  /** What the entry says of its file afterwards. Without it the file has gone, and so does the entry. */
  settled?: Partial<EntryHead>;
}

interface RemovalRules {
  /** Whether two files may give the same id, as they can once a transformer has a say in it. */
  mayShareIds: boolean;
  /** Whether the ids left over in edited files wait for the end of the run, as those of removed files always do. */
  waits: boolean;
  signal: AbortSignal | undefined;
}

/** Deletes ids, but never one that a live file holds. */
export class Removals {
  readonly #waiting: Removal[] = [];
  /** For each file with upserts in this run, which of its documents were written whole. */
  readonly #written = new Map<string, Uint8Array>();

  constructor(
    private readonly state: SyncState,
    private readonly receipts: Receipts,
    private readonly rules: RemovalRules,
  ) {}

  noteWritten(key: string, written: Uint8Array): void {
    if (this.rules.mayShareIds) this.#written.set(key, written);
  }

  /** `entry` has been written to the state, or will be once its upserts are made. */
  async *ofLeftOver(removal: Removal, entry: SyncEntry): AsyncGenerator<Change> {
    if (this.rules.waits) this.#waiting.push(removal);
    else yield* this.#remove(removal, entry, new Set());
  }

  /** An id of a transformer's own stays for now, since it may have passed to a file that the run did not reach. */
  async *ofUnfinishedRun(): AsyncGenerator<Change> {
    await this.receipts.drain();
    yield* this.#removeAll(this.#waiting.splice(0).filter((removal) => this.#idsOf(removal).every(isOwnId)));
  }

  /** Returns the keys of the files to load again, since the index may hold another file's document under their ids. */
  async *all(gone: string[]): AsyncGenerator<Change, Set<string>> {
    return yield* this.#removeAll([...this.#waiting.splice(0), ...gone.map((key) => ({ key, from: 0, to: Infinity }))]);
  }

  async *#removeAll(removals: Removal[]): AsyncGenerator<Change, Set<string>> {
    const { state } = this;
    const { spared, overwritten } = await this.#findHolders(this.rules.mayShareIds ? removals : []);
    for (const removal of removals) {
      this.rules.signal?.throwIfAborted();
      const { key, settled } = removal;
      const entry = state.entry(key);
      if (!settled && entry.ids.length > 0) await state.set(key, { ...unsettled(entry), leaving: true });
      yield* this.#remove(overwritten.has(key) ? { ...removal, settled: {} } : removal, entry, spared);
    }
    await this.receipts.drain();
    return overwritten;
  }

  async *#remove({ key, from, to, settled }: Removal, entry: SyncEntry, spared: Set<string>): AsyncGenerator<Change> {
    const ids = entry.ids.slice(from, to).filter((id) => !spared.has(id));
    for (let at = 0; at < ids.length; at += IDS_PER_DELETE) {
      yield { type: "delete", ids: ids.slice(at, at + IDS_PER_DELETE) };
    }
    await this.receipts.after(() => {
      if (!settled) return this.state.delete(key);
      const rest = (list: string[] = []): string[] => list.slice(0, from).concat(list.slice(to));
      const lists = { ids: rest(entry.ids), hashes: rest(entry.hashes), texts: rest(entry.texts) };
      return this.state.set(key, { ...entry, ...settled, ...lists });
    });
  }

  /** Goes through the whole state, an entry at a time, and puts in doubt what a holder did not write in this run. */
  async #findHolders(removals: Removal[]): Promise<{ spared: Set<string>; overwritten: Set<string> }> {
    const found = { spared: new Set<string>(), overwritten: new Set<string>() };
    const doomed = new Set(removals.flatMap((removal) => this.#idsOf(removal)));
    if (doomed.size === 0) return found;
    const removalOf = new Map(removals.map((removal) => [removal.key, removal]));
    for (const key of [...this.state.files.keys()]) {
      const { from = 0, to = 0 } = removalOf.get(key) ?? {};
      if (to === Infinity) continue;
      const entry = this.state.entry(key);
      const doubted = new Set<number>();
      for (const [at, id] of entry.ids.entries()) {
        if (!doomed.has(id) || (at >= from && at < to)) continue;
        found.spared.add(id);
        if (!this.#written.get(key)?.[at]) doubted.add(at);
      }
      if (doubted.size === 0) continue;
      found.overwritten.add(key);
      await this.state.set(
        key,
        unsettled(entry, (at) => doubted.has(at)),
      );
    }
    return found;
  }

  #idsOf({ key, from, to }: Removal): string[] {
    return this.state.entry(key).ids.slice(from, to);
  }
}
