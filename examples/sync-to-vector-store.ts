// Keeps a LangChain.js vector store in step with a folder, and searches it. It needs @langchain/classic.
// Usage: npx tsx examples/sync-to-vector-store.ts
import { cp, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { MemoryVectorStore } from "@langchain/classic/vectorstores/memory";
import { GenericLoader, type SyncStore, sync } from "docsluice";
import { LsaEmbedder } from "docsluice/embedders";

const folder = await mkdtemp(join(tmpdir(), "notes-"));
await cp("examples/data/notes", folder, { recursive: true });

const loader = GenericLoader.from(folder);
const store = new MemoryVectorStore(await LsaEmbedder.fit(loader));
// The state must last as long as the index does. For a store on disk, give a file's path.
const state: SyncStore = new Map();

async function updateAndSearch(query: string): Promise<void> {
  for await (const change of sync(loader, { state })) {
    const stale = new Set(change.type === "delete" ? change.ids : change.documents.map(({ id }) => id));
    // This store has no delete(). With most others: await store.delete({ ids }).
    store.memoryVectors = store.memoryVectors.filter(({ id }) => !stale.has(id));
    if (change.type === "upsert") await store.addDocuments(change.documents);
  }
  const [best] = await store.similaritySearch(query, 1);
  console.log(`${store.memoryVectors.length} documents; best for "${query}": ${best?.metadata.file_name}`);
}

await updateAndSearch("wild yeast starter");
await rm(join(folder, "starter.md"));
await updateAndSearch("wild yeast starter");
await rm(folder, { recursive: true });
