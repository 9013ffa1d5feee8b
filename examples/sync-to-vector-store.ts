// Keeps a LangChain.js vector store in step with a folder, and searches it. It needs @langchain/classic.
// Usage: npx tsx examples/sync-to-vector-store.ts
import { cp, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { MemoryVectorStore } from "@langchain/classic/vectorstores/memory";
import { GenericLoader, syncIndex } from "docsluice";
import { LsaEmbedder } from "docsluice/embedders";

const folder = await mkdtemp(join(tmpdir(), "notes-"));
await cp("examples/data/notes", folder, { recursive: true });

const loader = GenericLoader.from(folder);
const store = new MemoryVectorStore(await LsaEmbedder.fit(loader));
// The state must last as long as the index does. For a store on disk, give a file's path.
const state = new Map();

async function updateAndSearch(query: string): Promise<void> {
  const { embedded, deleted } = await syncIndex(loader, store, { state });
  const [best] = await store.similaritySearch(query, 1);
  console.log(`${embedded} embedded, ${deleted} deleted`);
  console.log(`${store.memoryVectors.length} documents; best for "${query}": ${best?.metadata.file_name}`);
}

await updateAndSearch("wild yeast starter");
await rm(join(folder, "starter.md"));
await updateAndSearch("wild yeast starter");
await rm(folder, { recursive: true });
