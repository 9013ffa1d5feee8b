import { idSequence, isOwnId } from "../core/ids.js";
import type { Document } from "../model/document.js";

/** Repeats are remembered for at least this many documents of earlier files, in case a transformer mixes files. */
const REMEMBERED_DOCUMENTS = 100_000;
const FIRST_SLOTS = 16;

/**
 * Gives each document an id that follows from its source, its text, and which repeat of that text it is. An id that a
 * transformer chose itself stays. Users store these ids: the scheme must never change.
 */
export async function* withContentIds(
  documents: AsyncIterable<Document>,
  keyOf: (document: Document) => string,
): AsyncGenerator<Document> {
  let [earlier, recent] = [new Tally(), new Tally()];
  let lastKey: string | undefined;
  for await (const document of documents) {
    if (document.id !== undefined && !isOwnId(document.id)) {
      yield document;
      continue;
    }
    const key = keyOf(document);
    if (key !== lastKey && recent.size > REMEMBERED_DOCUMENTS) [earlier, recent] = [recent, new Tally()];
    lastKey = key;
    const idAt = idSequence(`${key}\0content\0${document.pageContent}`);
    const first = idAt(0);
    const hash = Number.parseInt(first.slice(0, 8) + first.slice(9, 13) + first.charAt(15), 16);
    const repeat = recent.get(hash) || earlier.get(hash);
    recent.set(hash, repeat + 1);
    yield { ...document, id: repeat === 0 ? first : idAt(repeat) };
  }
}

/** Counts by 52-bit hash. A Map would take three times the memory, and refuse more than 16 million rows. */
class Tally {
  size = 0;
  #hashes = new Float64Array(FIRST_SLOTS);
  /** A slot whose count is 0 is free. */
  #counts = new Uint32Array(FIRST_SLOTS);

  get(hash: number): number {
    return this.#counts[this.#slotOf(hash)] as number;
  }

  set(hash: number, count: number): void {
    const slot = this.#slotOf(hash);
    if (this.#counts[slot] === 0) this.size++;
    this.#hashes[slot] = hash;
    this.#counts[slot] = count;
    if (this.size > 0.75 * this.#counts.length) this.#grow();
  }

  #slotOf(hash: number): number {
    const mask = this.#counts.length - 1;
    let slot = hash & mask;
    while (this.#counts[slot] !== 0 && this.#hashes[slot] !== hash) slot = (slot + 1) & mask;
    return slot;
  }

  #grow(): void {
    const [hashes, counts] = [this.#hashes, this.#counts];
    this.#hashes = new Float64Array(2 * hashes.length);
    this.#counts = new Uint32Array(2 * counts.length);
    this.size = 0;
    for (const [slot, count] of counts.entries()) if (count > 0) this.set(hashes[slot] as number, count);
  }
}
