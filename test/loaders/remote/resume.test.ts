import { randomBytes } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { collect } from "../../../src/core/iterables.js";
import { GenericLoader } from "../../../src/index.js";
import { ResumingReader } from "../../../src/loaders/remote/resume.js";
import { blobAt } from "../../../src/loaders/sources.js";
import { faults } from "../../integration/support/fault-proxy.js";
import { failure, load } from "../../support/load.js";
import { fileServer, type Served, serve } from "../web-server.js";

const isGet = ({ method }: IncomingMessage) => method === "GET";
const TEXT = randomBytes(100_000).toString("hex");
const GZIP = { "content-encoding": "gzip" };
const SERVERS: [string, Omit<Served, "body">][] = [
  ["an etag", {}],
  ["a date", { validator: "none", headers: { "last-modified": "Wed, 21 Oct 2015 07:28:00 GMT" } }],
  ["a weak etag", { headers: { etag: 'W/"1"' } }],
  ["no ranges", { ranges: false }],
  ["no version", { validator: "none" }],
];

describe.each(SERVERS)("from a server with %s", (name, settings) => {
  test("a cut body arrives whole", async () => {
    const server = await serve(fileServer({ body: TEXT, ...settings }));
    const rules = [faults.reset, faults.cleanClose].map((fault) => server.inject(isGet, fault));
    expect((await load(`${server.url}/a.txt`)).texts).toEqual([TEXT]);
    expect(rules).toMatchObject([{ left: 0 }, { left: 0 }]);
  });

  test("a file of the same length put in its place is not spliced in", async () => {
    const file = { body: TEXT, ...settings };
    const server = await serve(fileServer(file));
    const replace = faults.halfway((response) => {
      file.body = TEXT.toUpperCase();
      if (name === "a date") file.headers = { "last-modified": "Thu, 22 Oct 2015 07:28:00 GMT" };
      response.destroy();
    });
    server.inject(isGet, replace);
    expect((await failure(load(`${server.url}/a.txt`))).code).toBe("SOURCE_CHANGED");
  });
});

test("any range comes out exact, wherever it is cut and whatever the server heeds", async () => {
  const bytes = Buffer.from(Array.from({ length: 60 }, (_, index) => index));
  const place = fc.nat(bytes.length);
  const property = fc.asyncProperty(
    fc.record({ start: place, length: place, cut: place, chunk: fc.integer({ min: 1, max: 70 }) }),
    fc.record({ ranges: fc.boolean(), versioned: fc.boolean(), clean: fc.boolean() }),
    async ({ start, length, cut, chunk }, { ranges, versioned, clean }) => {
      let tries = 0;
      const reader = new ResumingReader(async (range) => {
        const from = ranges ? range.start : 0;
        const all = bytes.subarray(from, ranges ? range.end : undefined);
        const sent = tries++ === 0 ? all.subarray(0, cut) : all;
        async function* body() {
          for (let at = 0; at < sent.length; at += chunk) yield sent.subarray(at, at + chunk);
          if (sent.length < all.length && !clean) throw new Error("reset");
        }
        return { body: body(), start: from, size: bytes.length, version: versioned ? "1" : undefined };
      }, {});
      const read = await collect(reader.read(start, start + length, { source: "a" }));
      expect(Buffer.concat(read)).toEqual(bytes.subarray(start, start + length));
    },
  );
  await fc.assert(property, { numRuns: 60 });
});

test("two ranges of one blob come from one version", async () => {
  const file = { body: "0123456789" };
  const blob = await blobAt((await serve(fileServer(file))).url);
  await collect(blob.stream({ start: 8 }));
  file.body = "9876543210";
  expect((await failure(collect(blob.stream({ end: 2 })))).code).toBe("SOURCE_CHANGED");
});

test("a file that goes in mid-read is SOURCE_CHANGED", async () => {
  const server = await serve(fileServer({ body: TEXT }));
  server.inject(isGet, faults.reset);
  server.inject(isGet, faults.answer(404));
  expect((await failure(load(server.url))).code).toBe("SOURCE_CHANGED");
});

test("progress renews the retries", async () => {
  const server = await serve(fileServer({ body: TEXT }));
  server.inject(isGet, faults.cleanClose, 5);
  expect((await load(server.url, { http: { retries: 1 } })).texts).toEqual([TEXT]);
});

test("Retry-After is waited for", async () => {
  const server = await serve(fileServer({ body: "late" }));
  let refusedAt = Infinity;
  server.inject(isGet, (response) => {
    refusedAt = performance.now();
    response.writeHead(429, { "retry-after": "1" }).end();
  });
  server.inject((request) => isGet(request) && performance.now() - refusedAt < 950, faults.answer(403));
  expect((await load(server.url)).texts).toEqual(["late"]);
});

test("a slow consumer is no stall", async () => {
  const server = await serve(fileServer({ body: TEXT }));
  const blob = await blobAt(server.url, { http: { idleTimeoutMs: 1000, retries: 0 } });
  let length = 0;
  for await (const chunk of blob.stream()) {
    if (length === 0) await new Promise((resolve) => setTimeout(resolve, 1500));
    length += chunk.length;
  }
  expect(length).toBe(TEXT.length);
});

test.each([
  ["plain", { body: "a\n".repeat(200_000) }],
  ["gzip", { body: gzipSync("a\n".repeat(2_000_000)), headers: GZIP }],
])("leaving a %s download early 200 times leaks no socket", async (_, file) => {
  const server = await serve(fileServer(file));
  server.inject(
    isGet,
    (response, ask) =>
      ask().then(({ headers, body }) => response.writeHead(200, headers).write(body.subarray(0, body.length >> 1))),
    Infinity,
  );
  const blob = await blobAt(`${server.url}/a.csv`);
  for (let round = 0; round < 200; round++) for await (const _ of blob.stream()) break;
  expect(server.requests.filter(isGet)).toHaveLength(200);
  await vi.waitFor(() => expect(server.sockets.size).toBe(0), { timeout: 3000 });
});

test("leaving a loop hangs up on the URLs that are being asked about", async () => {
  const server = await serve(fileServer({ body: "first" }));
  server.inject(({ url }) => url !== "/0", faults.silence, Infinity);
  for await (const _ of GenericLoader.from([0, 1, 2].map((index) => `${server.url}/${index}`))) {
    await vi.waitFor(() => expect(server.unfinished.size).toBe(2), { timeout: 3000 });
    break;
  }
  await vi.waitFor(() => expect(server.unfinished.size).toBe(0), { timeout: 3000 });
});

describe("content encoding", () => {
  test.each([
    ["gzip", gzipSync],
    ["x-gzip", gzipSync],
    ["deflate", deflateSync],
    ["br", brotliCompressSync],
    ["gzip", String],
    ["utf-8", String],
  ])("%s is read, even through a cut (%#)", async (encoding, compress) => {
    const server = await serve(fileServer({ body: compress(TEXT), headers: { "content-encoding": encoding } }));
    server.inject(isGet, faults.reset);
    expect((await load(`${server.url}/a.txt`)).texts).toEqual([TEXT]);
  });

  test("a .gz file stays one", async () => {
    const body = gzipSync(TEXT);
    const { url } = await serve(fileServer({ body, headers: GZIP }));
    expect(Buffer.from(await (await blobAt(`${url}/a.txt.gz`)).bytes()).equals(body)).toBe(true);
  });

  test("a stream that was stored cut short is an error, and so is a bomb", async () => {
    const file = { body: gzipSync(TEXT).subarray(0, 50_000), headers: GZIP };
    const { url } = await serve(fileServer(file));
    expect(await failure(load(url))).toMatchObject({
      code: "MALFORMED",
      message: expect.stringContaining("cut short"),
    });
    file.body = gzipSync(Buffer.alloc(5_000_000, "a"));
    expect((await failure(load(url, { limits: { maxExpandedBytes: 1_000_000 } }))).code).toBe("LIMIT_EXCEEDED");
  });

  test("a network fault under it stays one", async () => {
    const server = await serve(fileServer({ body: gzipSync(TEXT), headers: GZIP }));
    server.inject(isGet, faults.stall);
    expect((await failure(load(server.url, { http: { retries: 0, idleTimeoutMs: 1000 } }))).code).toBe("TIMEOUT");
  });
});
