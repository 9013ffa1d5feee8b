import { expect, test } from "vitest";
import { blobAt } from "../../../src/loaders/sources.js";
import { serveDirectly } from "../web-server.js";

// A request that is destroyed with an error, just as its connection returns to the pool, ends the process.
test.each(["s3://docs/", "az://docs/", "gs://docs/", ""])(
  "hanging up on %s once all has come is quiet",
  async (root) => {
    const { url } = await serveDirectly((request, response) => {
      const size = Number(/(\d+)\.txt/.exec(request.url!)![1]);
      if (request.url!.includes("fields=")) response.end(JSON.stringify({ name: `${size}.txt`, size }));
      else response.writeHead(200, { etag: '"1"', "content-length": size }).end(Buffer.alloc(size));
    });
    const store = { endpoint: url, anonymous: true };
    const options = { s3: store, azure: { ...store, endpoint: `${url}/acme` }, gcs: store };
    const sizes = [10, 20_000, 70_000, 140_000, 200_000];
    let reads = 0;
    for (const size of sizes) {
      const blob = await blobAt(`${root || `${url}/`}${size}.txt`, options);
      for (const waits of [false, true]) {
        for await (const _ of blob.stream()) {
          if (waits) await new Promise((resolve) => setTimeout(resolve, 30));
          reads++;
          break;
        }
      }
    }
    expect(reads).toBe(2 * sizes.length);
  },
);
