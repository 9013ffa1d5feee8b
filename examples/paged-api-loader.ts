// A custom BlobLoader for a paged HTTP API. A small local server stands in for the real one.
// Usage: npx tsx examples/paged-api-loader.ts
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { Blob, type BlobLoader, GenericLoader } from "docsluice";

interface Page {
  files: { name: string; revision: string }[];
  next?: string;
}

function pagedApi(origin: string): BlobLoader {
  return {
    location: origin,
    async *yieldBlobs(context) {
      for (let path: string | undefined = "/pages/1"; path; ) {
        const page = (await (await get(origin + path, context?.signal)).json()) as Page;
        for (const { name, revision } of page.files) {
          const source = `${origin}/files/${encodeURIComponent(name)}`;
          yield new Blob({
            source,
            path: name,
            version: revision,
            async *open({ signal }) {
              yield* (await get(source, signal)).body ?? [];
            },
          });
        }
        path = page.next;
      }
    },
  };
}

async function get(url: string, signal?: AbortSignal): Promise<Response> {
  const response = await fetch(url, { signal });
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  return response;
}

const answers: Record<string, Page | string> = {
  "/pages/1": { files: [{ name: "tolls.csv", revision: "7" }], next: "/pages/2" },
  "/pages/2": { files: [{ name: "notice.txt", revision: "2" }] },
  "/files/tolls.csv": "boat,toll\nbarge,12\n",
  "/files/notice.txt": "The upper reach is closed on Monday.",
};
const server = createServer(({ url = "" }, response) => {
  const answer = answers[url];
  response.end(typeof answer === "string" ? answer : JSON.stringify(answer));
});
await once(server.listen(0, "127.0.0.1"), "listening");

const loader = new GenericLoader(pagedApi(`http://127.0.0.1:${(server.address() as AddressInfo).port}`));
for await (const { pageContent, metadata } of loader) console.log(`${metadata.file_path}: ${pageContent}`);
server.close();
