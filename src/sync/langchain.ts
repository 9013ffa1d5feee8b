import { messageOf } from "../core/errors.js";
import { hasMethod, invalidOption } from "../core/options.js";
import type { Embedder } from "../embedders/embedder.js";
import type { Document } from "../model/document.js";
import type { Index, LangChainStore } from "./target-index.js";

/** The calls that LangChain.js's own indexing makes, and what two of its stores have in their place. */
interface StoreCalls {
  embeddings?: Embedder;
  addVectors(vectors: number[][], documents: Document[], options: { ids: string[] }): Promise<unknown>;
  addDocuments(documents: Document[], options: { ids: string[] }): Promise<unknown>;
  delete(parameters: { ids: string[] }): Promise<unknown>;
  /** All that a MemoryVectorStore holds. It cannot delete. */
  memoryVectors?: { id?: string }[];
  /** The ids of a FaissStore, which refuses to delete any other. */
  getMapping?(): Record<number, string>;
}

/** Nothing for a store whose server embeds. Such a store holds a FakeEmbeddings, whose vectors mean nothing. */
export function embedderOf(store: LangChainStore): Embedder | undefined {
  const { embeddings } = store as StoreCalls;
  return hasMethod(embeddings, "embedDocuments") && embeddings?.constructor.name !== "FakeEmbeddings"
    ? embeddings
    : undefined;
}

export function langChainIndex(given: LangChainStore): Index {
  const store = given as StoreCalls;
  return {
    async upsert(documents) {
      const ids = documents.map(({ id }) => id as string);
      const plain = documents.map(({ id, pageContent, metadata }) => ({ id, pageContent, metadata }));
      const vectors = documents.flatMap(({ embedding }) => (embedding ? [embedding] : []));
      // Many stores add a second document under an id that they hold, or refuse it.
      await deleteFrom(store, ids);
      await (vectors.length > 0 ? store.addVectors(vectors, plain, { ids }) : store.addDocuments(plain, { ids }));
    },
    delete: (ids) => deleteFrom(store, ids),
  };
}

async function deleteFrom(store: StoreCalls, given: string[]): Promise<void> {
  const doomed = new Set<string | undefined>(given);
  const ids = store.getMapping ? Object.values(store.getMapping()).filter((id) => doomed.has(id)) : given;
  try {
    // To some stores, no ids mean all of them.
    if (ids.length > 0) await store.delete({ ids });
  } catch (error) {
    if (!/not implemented/i.test(messageOf(error))) throw error;
    if (!Array.isArray(store.memoryVectors)) {
      const advice = "Give syncIndex an object with upsert and delete methods that use the database's own client.";
      throw invalidOption(`${store.constructor.name} cannot delete, so it cannot be kept current. ${advice}`);
    }
    store.memoryVectors = store.memoryVectors.filter(({ id }) => !doomed.has(id));
  }
}
