// Keeps a LanceDB table in step with a folder, and searches it. Run it again after any change: it embeds only new text.
// It needs @lancedb/lancedb, and OPENAI_API_KEY or a server at OPENAI_BASE_URL.
// Usage: npx tsx examples/lancedb/keep-current.ts FOLDER DATABASE_FOLDER [QUESTION]
import { join } from "node:path";
import { connect } from "@lancedb/lancedb";
import { GenericLoader, StructureSplitter, syncIndex } from "docsluice";
import { OpenAiEmbedder } from "docsluice/embedders";
import { lanceIndex } from "./lance-index.js";

const [folder, databaseFolder, question] = process.argv.slice(2);
if (!folder || !databaseFolder) throw new Error("Give a FOLDER and a DATABASE_FOLDER outside it.");

const loader = GenericLoader.from(folder, {
  ids: "content",
  transformers: [new StructureSplitter({ chunkSize: 1000 })],
  onError: "skip",
});
const embedder = new OpenAiEmbedder();
const database = await connect(databaseFolder);
// The state lies with the database, so that the two are copied, restored and deleted together.
const state = join(databaseFolder, "chunks.state");
console.log(JSON.stringify(await syncIndex(loader, await lanceIndex(database, "chunks"), { state, embedder })));

if (question) {
  const table = await database.openTable("chunks");
  const found = table.search(await embedder.embedQuery(question)).limit(3);
  for (const { source, text } of await found.toArray()) console.log(`\n${source}\n${text}`);
}
