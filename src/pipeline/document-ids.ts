import type { Blob } from "../blob/blob.js";
import { idSequence } from "../core/ids.js";
import type { Document } from "../model/document.js";

interface Sequence {
  idAt: (position: number) => string;
  count: number;
}

/** Gives one file's documents their ids, which follow from the source and the position in it. */
export class FileIds {
  /** How many documents have been given one. */
  count = 0;
  readonly #memberPrefix: string;
  /** An archive's members count on their own, so that a change in one leaves the ids of the others. */
  readonly #sequences = new Map<string, Sequence>();
  #last: { source: unknown; sequence: Sequence } | undefined;

  /** `key` is the source, unless another blob of the run has had that source. */
  constructor(
    source: string,
    private readonly key: string,
  ) {
    this.#memberPrefix = `${source}!/`;
  }

  identify({ pageContent, metadata, structure }: Document): Document {
    const { source } = metadata;
    if (!this.#last || source !== this.#last.source) this.#last = { source, sequence: this.#sequenceOf(source) };
    const { sequence } = this.#last;
    this.count++;
    const id = sequence.idAt(sequence.count++);
    return structure ? { id, pageContent, metadata, structure } : { id, pageContent, metadata };
  }

  #sequenceOf(source: unknown): Sequence {
    const isMember =
      typeof source === "string" && source.length > this.#memberPrefix.length && source.startsWith(this.#memberPrefix);
    const member = isMember ? source.slice(this.#memberPrefix.length - 2) : "";
    const sequence = this.#sequences.get(member) ?? { idAt: idSequence(this.key + member), count: 0 };
    this.#sequences.set(member, sequence);
    return sequence;
  }
}

/** Keeps ids unique where a loader may yield one source more than once. */
export class SourceKeys {
  readonly #seen = new Map<string, { version: string | undefined; count: number }>();

  /** The key for the blob's ids, or nothing if this very file has been loaded already. */
  keyFor(source: string, { version }: Blob): string | undefined {
    const seen = this.#seen.get(source);
    if (!seen) {
      this.#seen.set(source, { version, count: 1 });
      return source;
    }
    return version !== undefined && version === seen.version ? undefined : `${source}\0${seen.count++}`;
  }
}

/** What an id follows from once transformers have had the document: its source, as its file's key names it. */
export function idKeyOf({ metadata }: Document, file?: { blob: Blob; key: string }): string {
  const source = String(metadata?.source ?? "");
  if (!file) return source;
  // Where files are transformed one at a time, the documents of two that have lost their source would get the same ids.
  if (source === "") return file.key;
  return source.startsWith(file.blob.source) ? file.key + source.slice(file.blob.source.length) : source;
}

/** A transformer may drop an id, or copy one to each part of a document. Such documents get their own. */
export async function* withUniqueIds(
  documents: AsyncIterable<Document>,
  stage: number,
  keyOf: (document: Document) => string,
  signal?: AbortSignal,
): AsyncGenerator<Document> {
  const unnamedCounts = new Map<string, number>();
  let lastId: string | undefined;
  let copies = 0;
  for await (const document of documents) {
    signal?.throwIfAborted();
    if (document.id === undefined) {
      const source = keyOf(document);
      const position = unnamedCounts.get(source) ?? 0;
      unnamedCounts.set(source, position + 1);
      yield { ...document, id: idSequence(`${source}\0stage ${stage}`)(position) };
    } else if (document.id === lastId) {
      yield { ...document, id: idSequence(`${lastId}\0stage ${stage}`)(copies++) };
    } else {
      lastId = document.id;
      copies = 0;
      yield document;
    }
  }
}
