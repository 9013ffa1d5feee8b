import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer, type RequestListener } from "node:http";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
// Jobs start child processes, which run the built files.
import { runClusterJob, runLoadJob } from "../../dist/queue.js";
import { onLoopback } from "../integration/support/loopback.js";
import { docsluice, jsonLines } from "../support/cli.js";
import { folderWith } from "../support/files.js";

const manifestOf = (paths: string[]) => JSON.stringify(paths.map((path) => ({ id: path, path, media_type: "text" })));

async function serve(routes: Record<string, string | { redirect: string }>) {
  const requested: string[] = [];
  const server = createServer(({ url = "" }, response) => {
    requested.push(url);
    const route = routes[url];
    if (typeof route === "object") response.writeHead(302, { location: route.redirect }).end();
    else response.writeHead(route ? 200 : 404).end(route);
  });
  const { url, stop } = await onLoopback(server);
  onTestFinished(stop);
  return { url, requested };
}

describe("a load job", () => {
  test("stores what a plain load gives, and running it again changes nothing", async () => {
    const root = folderWith({ "in/a.csv": "k,v\n1,two words\n3\n" });
    const source = join(root, "in/a.csv");
    const job = { source, out: join(root, "out"), options: { metadata: { team: "red" }, chunkSize: 12 } };
    const result = await runLoadJob(job, { allow: root });
    expect(result).toMatchObject({ source, status: "loaded", warnings: [{ code: "RAGGED_ROW" }], errors: [] });
    expect(await runLoadJob(job, { allow: root })).toEqual(result);
    expect(readdirSync(job.out)).toHaveLength(1);
    const { stdout } = await docsluice(["load", source, "--metadata", "team=red", "--chunk-size", "12"]);
    expect(readFileSync(result.output!, "utf8")).toBe(stdout);
    expect(jsonLines(stdout)).toHaveLength(result.documents);
  });

  test("that fails leaves the output of an earlier run", async () => {
    const root = folderWith({ "a.json": '["good", "too"]' });
    const job = { source: join(root, "a.json"), out: join(root, "out") };
    const { output } = await runLoadJob(job, { allow: root });
    const good = readFileSync(output!, "utf8");
    writeFileSync(job.source, '["half", ');
    expect(await runLoadJob(job, { allow: root })).toMatchObject({
      status: "failed",
      documents: 0,
      warnings: [{ code: "OUTPUT_KEPT" }],
    });
    expect(readFileSync(output!, "utf8")).toBe(good);
    expect(readdirSync(job.out)).toHaveLength(1);
  });

  test.each([
    ["a.json", true, "failed"],
    ["b.bin", true, "failed"],
    ["b.bin", false, "skipped"],
    ["missing.txt", false, "failed"],
  ])("for %s (named: %s) is %s", async (name, named, status) => {
    const root = folderWith({ "a.json": "{", "b.bin": Buffer.alloc(9) });
    expect(await runLoadJob({ source: join(root, name), out: root, named }, { allow: root })).toMatchObject({ status });
  });

  test.each([
    { parserModule: "parser.mjs" },
    { s3: { endpoint: "http://127.0.0.1:9" } },
    { ocr: { langPath: "elsewhere" } },
    { pdf: { engine: "pdfjs" } },
    { limits: { maxBlobBytes: 1e12 } },
  ])("cannot set %j", async (options) => {
    const root = folderWith({ "a.txt": "a" });
    const result = await runLoadJob({ source: join(root, "a.txt"), out: root, options } as any, { allow: root });
    expect(result).toMatchObject({ status: "failed", errors: [{ code: "INVALID_OPTION" }] });
  });
});

describe("the allowed roots", () => {
  const DENIED = { status: "failed", documents: 0, errors: [{ code: "ACCESS_DENIED" }] };

  test("are required", async () => {
    await expect(runLoadJob({ source: "a", out: "b" }, { allow: [] })).rejects.toThrow("--allow");
  });

  test("hold after .., links and a shared prefix, for reading and writing", async () => {
    const root = folderWith({ "data/a.txt": "fine", "data-private/b.txt": "private" });
    const [allow, outside] = [join(root, "data"), join(root, "data-private")];
    symlinkSync(outside, join(allow, "folder-link"));
    symlinkSync(join(outside, "b.txt"), join(allow, "link.txt"));
    for (const source of [
      `${outside}/b.txt`,
      `${allow}/../data-private/b.txt`,
      `${allow}/link.txt`,
      `${allow}/folder-link/b.txt`,
    ]) {
      expect(await runLoadJob({ source, out: allow }, { allow })).toMatchObject(DENIED);
    }
    const source = join(allow, "a.txt");
    for (const out of [outside, `${allow}/../new`, `${allow}/folder-link/new`]) {
      expect(await runLoadJob({ source, out }, { allow })).toMatchObject(DENIED);
    }

    const { output } = await runLoadJob({ source, out: join(allow, "first") }, { allow });
    mkdirSync(join(allow, "second"));
    symlinkSync(join(outside, "b.txt"), output!.replace("first", "second"));
    expect(await runLoadJob({ source, out: join(allow, "second") }, { allow })).toMatchObject(DENIED);
    expect(readdirSync(outside)).toEqual(["b.txt"]);
    expect(readFileSync(join(outside, "b.txt"), "utf8")).toBe("private");
  });

  test("hold for each web address and redirect, before it is requested", async () => {
    const other = await serve({ "/open/a.txt": "other" });
    const web = await serve({
      "/open/a.txt": "fine",
      "/open/near.txt": { redirect: "/open/a.txt" },
      "/open/up.txt": { redirect: "/closed/b.txt" },
      "/open/away.txt": { redirect: `${other.url}/open/a.txt` },
    });
    const out = folderWith();
    const run = (path: string) => runLoadJob({ source: web.url + path, out }, { allow: [out, `${web.url}/open`] });
    expect(await run("/open/near.txt")).toMatchObject({ status: "loaded", documents: 1 });
    for (const path of [
      "/open/up.txt",
      "/open/away.txt",
      "/open/../closed/b.txt",
      "/open/..%2Fclosed/b.txt",
      "/opened.txt?token=hunter2",
    ]) {
      const result = await run(path);
      expect(result).toMatchObject(DENIED);
      expect(JSON.stringify(result)).not.toContain("hunter2");
    }
    expect(web.requested.filter((path) => /closed|opened/.test(path))).toEqual([]);
    expect(other.requested).toEqual([]);
  });

  test("hold for buckets and prefixes", async () => {
    const store = await serve({});
    const out = folderWith();
    const options = {
      allow: [out, "s3://docs/open"],
      s3: { endpoint: store.url, anonymous: true, region: "us-east-1" },
    };
    for (const source of ["s3://docs-private/open/a", "s3://docs/opened/a", "s3://docs/open/../a"]) {
      expect(await runLoadJob({ source, out }, options)).toMatchObject(DENIED);
    }
    expect(store.requested).toEqual([]);
  });
});

describe("a clustering job", () => {
  const TEXTS = {
    "a.txt": "boats sail on the canal past locks",
    "b.txt": "canal locks lift boats",
    "c.txt": "bread dough needs flour and yeast",
    "d.txt": "yeast makes bread dough rise",
  };

  test("clusters the good items and lists the bad ones", async () => {
    const outside = join(folderWith({ "e.txt": "private" }), "e.txt");
    const root = folderWith({ ...TEXTS, "bad.json": "{" });
    const items = JSON.parse(manifestOf([...Object.keys(TEXTS), "bad.json", "missing.txt", outside]));
    writeFileSync(
      join(root, "manifest.json"),
      JSON.stringify([...items, { id: "odd", path: "a.txt", media_type: "smell" }]),
    );
    const report = await runClusterJob([{ path: join(root, "manifest.json"), text: { n_clusters: 2 } }], {
      allow: root,
    });
    expect(report).toMatchObject({ status: "indexed", status_code: 200 });
    expect(Object.values(report.clustering_results[0]!).sort()).toEqual([
      ["a.txt", "b.txt"],
      ["c.txt", "d.txt"],
    ]);
    expect(report["t-sne-cords"]).toHaveLength(4);
    expect(Object.fromEntries(report.failed.map(({ id, code }) => [id, code]))).toEqual({
      odd: "MALFORMED",
      "bad.json": "MALFORMED",
      "missing.txt": "NOT_FOUND",
      [outside]: "ACCESS_DENIED",
    });
  });

  test.each<[string, RequestListener]>([
    ["fails", (_, response) => response.writeHead(503).end()],
    ["stalls on", () => {}],
  ])("throws, so that it is tried again, when the network %s every item", async (_, answer) => {
    const server = createServer(answer);
    const { url, stop } = await onLoopback(server);
    onTestFinished(stop);
    const root = folderWith({ "manifest.json": manifestOf([`${url}/a.txt`]) });
    const job = runClusterJob(
      { path: join(root, "manifest.json") },
      { allow: [root, url], http: { retries: 0, idleTimeoutMs: 200 } },
    );
    await expect(job).rejects.toMatchObject({ code: "NETWORK" });
  });

  test("works with one item, over HTTP", async () => {
    const { url } = await serve({ "/m/manifest.json": manifestOf(["a.txt"]), "/m/a.txt": "one text" });
    const report = await runClusterJob({ path: `${url}/m/manifest.json` }, { allow: url });
    expect(report.clustering_results).toEqual([{ "cluster 0": ["a.txt"] }]);
  });

  test.each<[(root: string) => unknown, RegExp]>([
    [() => ({}), /"path"/],
    [(root) => [{ path: `${root}/ok.json` }, { path: `${root}/ok.json` }], /only element/],
    [(root) => ({ path: `${root}/ok.json`, model: "mine" }), /"model"/],
    [(root) => ({ path: `${root}/ok.json`, video: { n_clusters: 0 } }), /n_clusters/],
    [(root) => ({ path: `${root}/missing.json` }), /no such file/],
    [(root) => ({ path: `${root}/../elsewhere.json` }), /outside the roots/],
    [(root) => ({ path: `${root}/a.txt` }), /not valid JSON\.$/],
    [(root) => ({ path: `${root}/huge.json` }), /more than 100,000 items/],
  ])("answers a bad request with 400 (case %#)", async (request, reason) => {
    const root = folderWith({ ...TEXTS, "ok.json": manifestOf(["a.txt"]), "huge.json": `[${"0,".repeat(100_000)}0]` });
    const report = await runClusterJob(request(root) as any, { allow: root });
    expect(report).toMatchObject({ status: "failed", status_code: 400, reason: expect.stringMatching(reason) });
  });
});
