import { join } from "node:path";
import { inspect } from "node:util";
import { describe, expect, test, vi } from "vitest";
import { collect } from "../../../src/core/iterables.js";
import { GenericLoader, HttpBlobLoader, sync } from "../../../src/index.js";
import { blobAt } from "../../../src/loaders/sources.js";
import { faults } from "../../integration/support/fault-proxy.js";
import { docsluice, jsonLines } from "../../support/cli.js";
import { folderWith } from "../../support/files.js";
import { failure, load } from "../../support/load.js";
import { fileServer, serve } from "../web-server.js";

const LAST_YEAR = "Wed, 21 Oct 2015 07:28:00 GMT";
const echo = () => serve((request, response) => response.end(request.url));
const redirectTo = (location: string) => serve((_, response) => response.writeHead(302, { location }).end());

describe("listing", () => {
  test("it gives size, version, type and path without a download", async () => {
    const { url, requests } = await serve(fileServer({ body: "a,b\n", headers: { "content-type": "text/csv" } }));
    const [blob] = await collect(new HttpBlobLoader(`${url}/my%20data/r%C3%A9sum%C3%A9#top`).yieldBlobs());
    expect(blob).toMatchObject({
      source: `${url}/my%20data/r%C3%A9sum%C3%A9`,
      path: "my data/résumé",
      size: 4,
      mimeType: "text/csv",
      version: expect.any(String),
    });
    expect(requests.map(({ method }) => method)).toEqual(["HEAD"]);
  });

  test("a date stands in for an etag, unless it is this very second", async () => {
    const file = { body: "one", validator: "none" as const, headers: { "last-modified": LAST_YEAR, date: "" } };
    const { url } = await serve(fileServer(file));
    const first = (await blobAt(url)).version;
    expect(first).toContain("2015");
    file.body = "three";
    expect((await blobAt(url)).version).not.toBe(first);
    file.headers.date = LAST_YEAR;
    expect((await blobAt(url)).version).toBeUndefined();
  });

  test("where HEAD is refused, one byte tells the version", async () => {
    const server = await serve(fileServer({ body: "hello" }));
    server.inject(({ method }) => method === "HEAD", faults.answer(403), Infinity);
    const blob = await blobAt(server.url);
    expect(blob).toMatchObject({ size: 5, version: expect.any(String) });
    expect(server.requests.at(-1)!.headers.range).toBe("bytes=0-0");
    expect(await blob.text()).toBe("hello");
  });

  test("URLs keep their order, and one that fails leaves the others", async () => {
    const server = await echo();
    const paths = Array.from({ length: 50 }, (_, index) => `/file.txt?id=${index}`);
    server.inject(({ url }) => url!.endsWith("=7"), faults.answer(404), Infinity);
    const urls = paths.map((path) => server.url + path);
    const { texts, warnings } = await load([...urls, Buffer.from("last"), urls[0]!], { onError: "skip" });
    expect(texts.slice(0, 50)).toEqual([...paths.toSpliced(7, 1), "last"]);
    expect(warnings).toMatchObject([{ code: "NOT_FOUND", source: urls[7] }]);
  });

  test("downloading ahead is bounded by bytes too", async () => {
    const server = await serve(fileServer({ body: Buffer.alloc(6 * 2 ** 20) }));
    server.inject(({ method }) => method === "GET", faults.silence, Infinity);
    const stopper = new AbortController();
    const urls = Array.from({ length: 20 }, (_, index) => `${server.url}/${index}.txt`);
    const loading = load(urls, { signal: stopper.signal }).catch(() => {});
    const downloads = () => server.requests.filter(({ method }) => method === "GET").length;
    await vi.waitFor(() => expect(downloads()).toBeGreaterThan(4), { timeout: 20_000 });
    await new Promise((resolve) => setTimeout(resolve, 300));
    stopper.abort();
    await loading;
    expect(downloads()).toBeLessThan(9);
  });

  test("a page that is new at each request still loads", async () => {
    let count = 0;
    const { url } = await serve((_, response) => {
      const body = "x".repeat(++count);
      response.writeHead(200, { etag: `"${count}"`, "content-length": body.length }).end(body);
    });
    expect((await load(url)).texts).toEqual(["xx"]);
  });

  test.each([
    ["/export.php", { "content-type": "text/csv" }],
    ["/data.csv", { "content-type": "text/plain" }],
    ["/get", { "content-type": "application/octet-stream", "content-disposition": 'attachment; filename="a b.csv"' }],
    ["/get", { "content-disposition": "attachment; filename*=UTF-8''%C3%A9.csv" }],
    ["/get", { "content-disposition": "attachment; filename=download; filename*=UTF-8''%C3%A9.csv" }],
    ["/get", { "content-disposition": "attachment filename*=a.csv" }],
  ])("%s with %j is a table", async (path, headers) => {
    const { url } = await serve(fileServer({ body: "a,b\n1,2\n", headers }));
    expect((await load(url + path)).texts).toEqual(["a: 1, b: 2"]);
  });
});

describe("secrets", () => {
  test.each([
    ["?id=1&page=2&q=a%20b+c", "?id=1&page=2&q=a%20b+c"],
    [
      "?code=DE&key=report.csv&pageToken=abcdefgh&author=Ada&sp=1",
      "?code=DE&key=report.csv&pageToken=abcdefgh&author=Ada&sp=1",
    ],
    ["?X-Amz-Credential=SECRET&X-Amz-Date=1&X-Amz-Signature=SECRET&versionId=3", "?versionId=3"],
    ["?AWSAccessKeyId=SECRET&Expires=1&Signature=SECRET", ""],
    ["?X-Goog-Signature=SECRET&x-goog-expires=9&generation=5", "?generation=5"],
    ["?sv=2024&se=2030&sr=b&sp=r&skoid=1&sig=SECRET%3D&snapshot=7", "?snapshot=7"],
    ["?Policy=SECRET&Signature=SECRET&Key-Pair-Id=SECRET", ""],
    ["?id=1&access_token=SECRET&apiKey=SECRET&%74oken=SECRET&password=SECRET&key=SECRET", "?id=1"],
    ["?t=eyJhbGciOi.eyJSECRET.SECRET&url=http%3A%2F%2F127.0.0.1%2Fa%3Fsig%3DSECRET", ""],
    [";jsessionid=SECRET?id=1#SECRET", "?id=1"],
  ])("%s is kept as %s", (given, kept) => {
    expect(new HttpBlobLoader(`http://ada:SECRET@127.0.0.1/a${given}`).location).toBe(`http://127.0.0.1/a${kept}`);
  });

  test("the server gets what the source leaves out", async () => {
    const { url, requests } = await echo();
    const { documents } = await load(`${url.replace("//", "//ada:p%40ss@")}/a.txt?sig=SECRET`);
    expect(documents).toMatchObject([{ pageContent: "/a.txt?sig=SECRET", metadata: { source: `${url}/a.txt` } }]);
    expect(requests.at(-1)!.headers.authorization).toBe(`Basic ${btoa("ada:p@ss")}`);
  });

  test("files that differ only in their token are both loaded", async () => {
    const { url } = await serve((request, response) => response.writeHead(200, { etag: '"1"' }).end(request.url));
    const { documents, texts } = await load([`${url}/get?token=a`, `${url}/get?token=b`]);
    expect(texts).toEqual(["/get?token=a", "/get?token=b"]);
    expect(documents.map(({ metadata }) => metadata.source)).toEqual([`${url}/get`, `${url}/get#2`]);
  });

  test("no error shows one, however deeply it is printed", async () => {
    const server = await echo();
    const http = { retries: 0, headers: { "X-Key": "SECRET" } };
    const errors = [
      await failure(load("http://ada:SECRET@/?sig=SECRET")),
      await failure(load(server.url, { http: { headers: { "X-Key": "SECRET\r\nX-Other: 1" } } })),
    ];
    for (const fault of [faults.answer(403, {}, "bad SECRET"), faults.answer(302, { location: "ftp:SECRET" })]) {
      server.reset();
      server.inject(() => true, fault, Infinity);
      errors.push(await failure(load(`${server.url}/a?token=SECRET`, { http })));
    }
    await server.stop();
    errors.push(await failure(load(`${server.url}/a?token=SECRET`, { http })));
    expect(errors.map(({ code }) => code).join()).toBe(
      "INVALID_OPTION,INVALID_OPTION,ACCESS_DENIED,ACCESS_DENIED,NETWORK",
    );
    expect(inspect(errors, { depth: 9, showHidden: true })).not.toContain("SECRET");
  });
});

describe("redirects", () => {
  test("headers follow within the origin, and neither beyond it nor back", async () => {
    const other = await serve((_, response) => response.writeHead(307, { location: `${home.url}/back` }).end());
    const home: typeof other = await serve(({ url }, response) => {
      const location = { "/start": "/next", "/next": other.url }[url!];
      response.writeHead(location ? 302 : 200, location ? { location } : {}).end("done");
    });
    const start = `${home.url.replace("//", "//ada:pass@")}/start`;
    const { documents } = await load(start, { http: { headers: { "X-Key": "SECRET" } } });
    expect(documents).toMatchObject([{ pageContent: "done", metadata: { source: `${home.url}/start` } }]);
    const trusted = [...home.requests, ...other.requests].filter(
      ({ headers }) => headers["x-key"] || headers.authorization,
    );
    expect(trusted.map(({ url }) => url)).toEqual(["/start", "/next", "/start", "/next"]);
  });

  test("an address that allow refuses is never requested", async () => {
    const other = await echo();
    const home = await redirectTo(`${other.url}/a?sig=SECRET`);
    const http = { allow: async (url: URL) => url.origin === home.url };
    const error = await failure(load(home.url, { http }));
    expect(error.code).toBe("ACCESS_DENIED");
    expect(error.message).toContain(`redirects to ${other.url}/a, which is not an allowed address`);
    expect((await failure(load(other.url, { http }))).code).toBe("ACCESS_DENIED");
    expect(other.requests).toEqual([]);
  });

  test("the name that a redirect leads to tells the type", async () => {
    const { url } = await redirectTo(`${(await serve(fileServer({ body: "a,b\n1,2\n" }))).url}/v2/data.csv`);
    expect((await load(`${url}/latest`)).texts).toEqual(["a: 1, b: 2"]);
  });

  test("a circle ends in an error", async () => {
    expect((await failure(load((await redirectTo("/again")).url))).message).toMatch(/redirects more than 20 times/);
  });
});

test("sync downloads a file only when it has changed", async () => {
  const file = { body: "one" };
  const { url, requests } = await serve(fileServer(file));
  const state = join(folderWith(), "state");
  const changes = (token: string) => collect(sync(GenericLoader.from(`${url}/a.txt?token=${token}`), { state }));
  expect(await changes("a")).toHaveLength(1);
  expect(await changes("b")).toEqual([]);
  file.body = "two";
  expect(await changes("c")).toMatchObject([{ type: "upsert", documents: [{ pageContent: "two" }] }]);
  expect(requests.map(({ method }) => method)).toEqual(["HEAD", "GET", "HEAD", "HEAD", "GET"]);
});

test("the command line takes URLs and headers", async () => {
  const { url } = await serve((request, response) => response.end(request.headers["x-name"]));
  const { stdout, status } = await docsluice(["load", `${url}/a.txt`, "--http-headers", "X-Name: Ada: 36"]);
  expect(jsonLines(stdout)).toMatchObject([{ pageContent: "Ada: 36" }]);
  expect(status).toBe(0);
  expect((await docsluice(["load", url, "--http-headers", "no colon"])).status).toBe(2);
});
