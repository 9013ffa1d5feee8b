import { type BlobParser, type Document, GenericLoader, RecursiveSplitter, sync } from "docsluice";
import { AzureBlobLoader } from "docsluice/azure";
import { cluster } from "docsluice/clusterers";
import { embed, LsaEmbedder } from "docsluice/embedders";
import { GcsBlobLoader } from "docsluice/gcs";
import { runLoadJob } from "docsluice/queue";
import { S3BlobLoader } from "docsluice/s3";

const parser: BlobParser = {
  async *lazyParse(blob, context) {
    yield { pageContent: await blob.text(context), metadata: { size: blob.size ?? null } };
  },
};
const loader = GenericLoader.from(
  [new S3BlobLoader("s3://a"), new AzureBlobLoader("az://b"), new GcsBlobLoader("gs://c")],
  {
    parsers: { ".note": parser },
    transformers: [new RecursiveSplitter({ chunkSize: 100 })],
  },
);

export const documents: Document[] = await loader.load();
export const changes = sync(loader, { state: new Map() });
export const groups: Record<string, string[]> = await cluster(embed(loader, await LsaEmbedder.fit(documents)));
export const result = await runLoadJob({ source: "a", out: "b" }, { allow: "." });

// @ts-expect-error: a wrong option is caught before it runs.
GenericLoader.from("a", { pdf: { engine: "other" } });
