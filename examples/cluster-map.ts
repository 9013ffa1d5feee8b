// Groups documents and places them in two dimensions. For an HTML map: docsluice cluster FOLDER --html map.html
// Usage: npx tsx examples/cluster-map.ts FOLDER
import { GenericLoader } from "docsluice";
import { cluster, reduceDimensions } from "docsluice/clusterers";
import { embed, LsaEmbedder } from "docsluice/embedders";

const loader = GenericLoader.from(process.argv[2] ?? "examples/data/notes");
const embedder = await LsaEmbedder.fit(loader);

const items: { id: string; embedding: number[] }[] = [];
for await (const { metadata, embedding } of embed(loader, embedder))
  items.push({ id: `${metadata.file_name}`, embedding });

for (const [name, ids] of Object.entries(await cluster(items, { k: 2 }))) console.log(`${name}: ${ids.join(" ")}`);
for (const { id, coordinates } of await reduceDimensions(items)) {
  console.log(`${id} at ${coordinates.map((value) => value.toFixed(1)).join(", ")}`);
}
