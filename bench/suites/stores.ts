import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { Readable } from "node:stream";
import { type Bench, count, speedup } from "../harness.js";

const OBJECTS = 1000;
const LATENCY_MS = 30;
const CSV_BYTES = 1e9;

const KEYS = Array.from({ length: OBJECTS }, (_, index) => `notes/${String(index).padStart(4, "0")}.txt`);
const textOf = (key: string): string => `This is the note ${key}.\n`.repeat(60);
const s3Options = (endpoint: string) => ({
  endpoint,
  region: "us-east-1",
  credentials: { accessKeyId: "bench", secretAccessKey: "bench" },
});

/** Both sides load the SDK before the clock starts. */
function importSdk() {
  process.env.AWS_EC2_METADATA_DISABLED = "true";
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = "true";
  return import("@aws-sdk/client-s3");
}

export const tasks = {
  async ours(endpoint: string) {
    const [{ GenericLoader }] = await Promise.all([import("docsluice"), importSdk()]);
    return async () => {
      const texts: string[] = [];
      for await (const { pageContent } of GenericLoader.from("s3://docs/notes/", { s3: s3Options(endpoint) })) {
        texts.push(pageContent);
      }
      return countExact(texts);
    };
  },

  async listThenGet(endpoint: string) {
    const { GetObjectCommand, paginateListObjectsV2, S3Client } = await importSdk();
    return async () => {
      const client = new S3Client({ ...s3Options(endpoint), forcePathStyle: true });
      const texts: string[] = [];
      for await (const page of paginateListObjectsV2({ client }, { Bucket: "docs", Prefix: "notes/" })) {
        for (const { Key } of page.Contents ?? []) {
          const { Body } = await client.send(new GetObjectCommand({ Bucket: "docs", Key }));
          texts.push((await Body?.transformToString()) ?? "");
        }
      }
      return countExact(texts);
    };
  },

  async csv(url: string) {
    const { GenericLoader } = await import("docsluice");
    return () => count(GenericLoader.from(url));
  },
};

const countExact = (texts: string[]): number =>
  texts.filter((text, index) => text.trim() === textOf(KEYS[index] ?? "").trim()).length;

export async function run({ measure, report }: Bench): Promise<void> {
  await withServer(slowBucket, async (endpoint) => {
    const ours = await measure("ours", endpoint);
    // It takes half a minute, nearly all of it the added latency.
    const peer = await measure("listThenGet", endpoint, { runs: 1 });
    if (ours.result !== OBJECTS || peer.result !== OBJECTS) throw new Error("some objects did not arrive exact");
    report(speedup("1,000 small S3 objects at 30 ms, against list-then-get", ours, peer, { by: "wall", atLeast: 10 }));
  });

  const header = "id,date,customer,city,amount,note\n";
  const rows = Array.from(
    { length: 1000 },
    (_, id) =>
      `${id},2024-03-01,Customer ${id},Zürich,${id}.50,"Asked for delivery on a weekday, after ${id % 24}:00"\n`,
  );
  const block = Buffer.from(rows.join(""));
  const blocks = Math.ceil(CSV_BYTES / block.length);
  const largeCsv: RequestListener = ({ method }, response) => {
    response.writeHead(200, { etag: '"1"', "content-length": header.length + blocks * block.length });
    Readable.from(method === "HEAD" ? [] : [header, ...Array(blocks).fill(block)]).pipe(response);
  };
  await withServer(largeCsv, async (url) => {
    const { result, memoryMb, cpuSeconds } = await measure("csv", `${url}/orders.csv`, { runs: 1 });
    if (result !== blocks * rows.length) throw new Error("some rows did not arrive");
    const detail = `${result.toLocaleString("en-US")} rows in ${cpuSeconds.toFixed(0)} s of CPU`;
    report({ name: "peak memory for a 1 GB CSV over HTTP", value: memoryMb, unit: "MB", atMost: 200, detail });
  });
}

/** The two calls of S3 that a load makes. A full emulator would compete with both sides for the processor. */
const slowBucket: RequestListener = (request, response) => {
  const { pathname, searchParams } = new URL(request.url ?? "", "http://127.0.0.1");
  const entry = (key: string): string =>
    `<Contents><Key>${key}</Key><Size>${textOf(key).length}</Size><ETag>"1"</ETag></Contents>`;
  const body = searchParams.has("list-type")
    ? `<ListBucketResult><IsTruncated>false</IsTruncated>${KEYS.map(entry).join("")}</ListBucketResult>`
    : textOf(pathname.slice("/docs/".length));
  setTimeout(() => response.writeHead(200, { etag: '"1"', "content-length": body.length }).end(body), LATENCY_MS);
};

async function withServer(listener: RequestListener, use: (url: string) => Promise<void>): Promise<void> {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  try {
    await use(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  } finally {
    server.close().closeAllConnections();
  }
}
