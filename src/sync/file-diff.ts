import type { Document } from "../model/document.js";
import type { Change } from "./change.js";
import { shortHash } from "./fingerprint.js";
import { HeldUpserts } from "./held-upserts.js";
import { type SyncEntry, UNKNOWN } from "./store.js";

type EntryLists = Required<Pick<SyncEntry, "ids" | "hashes" | "texts">>;

/** What is new in a document. */
const NOTHING = 0;
const METADATA = 1;
const TEXT = 2;

/** Compares a file's documents, as they come, with its entry. */
export class FileDiff {
  /** What the index holds once the upserts are made: the documents, and after `leftOver`, the ids left over. */
  readonly lists: EntryLists = { ids: [], hashes: [], texts: [] };
  hasUpserts = false;
  readonly #news: number[] = [];
  /** The positions of the old ids that have not come again. */
  readonly #unseen = new Map<string, number>();
  readonly #newTexts = new HeldUpserts();
  readonly #sameTexts = new HeldUpserts();

  constructor(private readonly previous: SyncEntry | undefined) {
    for (const [position, id] of previous?.ids.entries() ?? []) this.#unseen.set(id, position);
  }

  get count(): number {
    return this.#news.length;
  }

  /** For each document, whether all of it is written. */
  get written(): Uint8Array {
    return Uint8Array.from(this.#news, (news) => Number(news === TEXT));
  }

  /** Returns a promise only for a document that has changed, since one for each would slow a large file. */
  add(document: Document): Promise<void> | undefined {
    const { pageContent, metadata, structure } = document;
    const id = document.id as string;
    const json = JSON.stringify(structure ? [pageContent, metadata, structure] : [pageContent, metadata]);
    const hash = shortHash(json);
    const before = this.#unseen.get(id) ?? -1;
    this.#unseen.delete(id);
    const isSame = before >= 0 && this.previous?.hashes[before] === hash;
    const oldText = before >= 0 ? this.previous?.texts?.[before] : undefined;
    const text = (isSame && oldText) || shortHash(pageContent);
    this.#push(id, hash, text);
    this.#news.push(isSame ? NOTHING : text === oldText ? METADATA : TEXT);
    if (isSame) return undefined;
    this.hasUpserts = true;
    return (text === oldText ? this.#sameTexts : this.#newTexts).add(document, json.length);
  }

  /** Adds to the lists the old ids that did not come again: first those to delete, then those to keep. */
  leftOver(isKept: (position: number) => boolean): { doomed: number; kept: number } {
    const { previous } = this;
    for (const [id, at] of this.#unseen) if (!isKept(at)) this.#push(id, UNKNOWN, UNKNOWN);
    const doomed = this.lists.ids.length - this.count;
    for (const [id, at] of this.#unseen) {
      if (isKept(at)) this.#push(id, previous?.hashes[at] ?? UNKNOWN, previous?.texts?.[at] ?? UNKNOWN);
    }
    return { doomed, kept: this.#unseen.size - doomed };
  }

  /** What is sure while the upserts are under way. */
  listsInDoubt(): EntryLists {
    const { ids, hashes, texts } = this.lists;
    return {
      ids,
      hashes: hashes.map((hash, at) => (this.#news[at] ? UNKNOWN : hash)),
      texts: texts.map((text, at) => (this.#news[at] === TEXT ? UNKNOWN : text)),
    };
  }

  async *upserts(): AsyncGenerator<Change> {
    for await (const documents of this.#newTexts.batches()) yield { type: "upsert", documents };
    for await (const documents of this.#sameTexts.batches()) yield { type: "upsert", documents, sameText: true };
  }

  async close(): Promise<void> {
    await this.#newTexts.close();
    await this.#sameTexts.close();
  }

  #push(id: string, hash: string, text: string): void {
    this.lists.ids.push(id);
    this.lists.hashes.push(hash);
    this.lists.texts.push(text);
  }
}
