import { gzipSync } from "node:zlib";
import { beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { collect } from "../../../src/core/iterables.js";
import { GenericLoader, type LoadOptions } from "../../../src/index.js";
import { docsluice, jsonLines } from "../../support/cli.js";
import { failure, load } from "../../support/load.js";
import { faults } from "../support/fault-proxy.js";
import { putAll, queryOf, type RemoteBackend } from "./backends.js";
import { DOCX, MANY } from "./contract.js";

const rowsOf = (word: string) => Array.from({ length: 20_000 }, (_, index) => `id: ${index}, word: ${word}`);
const csvOf = (word: string) =>
  `id,word\n${rowsOf(word)
    .map((_, index) => `${index},${word}\n`)
    .join("")}`;

/** What every object store must do, on a good network and a bad one. It reads the files of `contract`. */
export function remoteContract(backend: RemoteBackend) {
  const loader = (path: string, options?: LoadOptions) =>
    GenericLoader.from(backend.root + path, { ...backend.options(), ...options });
  const loadAt = (path: string, network = {}, options?: LoadOptions) =>
    load(backend.root + path, { ...backend.options(network), ...options });
  const listings = () => backend.proxy.requests.filter(backend.isListing);
  const downloads = () => backend.proxy.requests.filter(backend.isDownload);
  beforeEach(() => backend.proxy.reset());

  describe("as a store", () => {
    test("listing goes page by page and downloads nothing", async () => {
      const blobs = loader("many/").plan.blobs.yieldBlobs()[Symbol.asyncIterator]();
      expect(backend.proxy.requests).toHaveLength(0);
      await blobs.next();
      expect(backend.proxy.requests).toHaveLength(1);
      while (!(await blobs.next()).done);
      expect([listings().length, backend.proxy.requests.length]).toEqual([2, 2]);
    });

    test("a glob's fixed start is listed on the server, and so is its depth", async () => {
      expect((await loadAt("many/100?.txt")).texts).toEqual(MANY.slice(1000, 1010));
      expect(Object.fromEntries(queryOf(listings().at(-1)!))).toMatchObject({ prefix: "many/100", delimiter: "/" });
      await loadAt("tree", {}, { glob: "reports/2024/**" });
      expect(queryOf(listings().at(-1)!).get("prefix")).toBe("tree/reports/2024/");
    });

    test("downloads run ahead of a slow consumer, but not far", async () => {
      for await (const _ of loader("many/")) {
        await vi.waitFor(() => expect(downloads().length).toBeGreaterThan(16), { timeout: 20_000 });
        await new Promise((resolve) => setTimeout(resolve, 300));
        expect(downloads().length).toBeLessThan(40);
        break;
      }
    });

    test("placeholders of folders are no files", async () => {
      await putAll(backend, { "marks/": "", "marks/in/": "", "marks/in_$folder$": "", "marks/a.txt": "A", marks: "" });
      expect(await loadAt("marks")).toMatchObject({ texts: ["A"], warnings: [] });
    });

    test("a content type counts where the name says nothing, unless it is useless", async () => {
      await backend.put("types/export", "a,b\n1,2\n", { contentType: "text/csv; charset=utf-8" });
      await backend.put("types/notes", "a,b", { contentType: "binary/octet-stream" });
      await backend.put("types/table.csv", "a,b\n3,4\n", { contentType: "application/vnd.ms-excel" });
      expect((await loadAt("types")).texts).toEqual(["a: 1, b: 2", "a,b", "a: 3, b: 4"]);
    });

    test("gzip content encoding is undone", async () => {
      await backend.put("packed/letter.docx", gzipSync(DOCX, { level: 0 }), { contentEncoding: "gzip" });
      await backend.put("packed/rows.csv", gzipSync(csvOf("zip")), { contentEncoding: "gzip" });
      expect((await loadAt("packed")).texts).toEqual(["Dear reader", ...rowsOf("zip")]);
      expect((await loadAt("packed/letter.docx", {}, { fileType: "docx" })).texts).toEqual(["Dear reader"]);
      const [, blob] = await collect(loader("packed").plan.blobs.yieldBlobs());
      expect(Buffer.concat(await collect(blob!.stream({ start: 3, end: 7 }))).toString()).toBe("word");
    });

    test("the command line finds the store through the environment", async () => {
      const env = { ...process.env, ...backend.env };
      const { status, stdout } = await docsluice(["load", `${backend.root}tree/reports/**/q1.*`], { env });
      expect(jsonLines(stdout).map(({ metadata }) => metadata.file_path)).toEqual([
        "tree/reports/2024/q1.txt",
        "tree/reports/2025/q1.txt",
      ]);
      expect(status).toBe(0);
    });
  });

  describe("on a bad network", () => {
    beforeAll(() => backend.put("net/rows.csv", csvOf("old")));

    test.each(["reset", "cleanClose", "cleanCloseWithoutLength", "stall"] as const)(
      "a body that ends in a %s is resumed",
      async (fault) => {
        const rule = backend.proxy.inject(backend.isDownload, faults[fault], 2);
        expect((await loadAt("net/", { idleTimeoutMs: 1500 })).texts).toEqual(rowsOf("old"));
        expect(rule.left).toBe(0);
        const { range, "x-ms-range": azureRange } = downloads().at(-1)!.headers;
        if (fault !== "cleanCloseWithoutLength") expect(range ?? azureRange).toMatch(/^bytes=[1-9]\d*-$/);
      },
    );

    test.each(["reset", "cleanClose", "stall", "silence"] as const)("a listing outlasts a %s", async (fault) => {
      const rule = backend.proxy.inject(backend.isListing, faults[fault]);
      expect((await loadAt("many/000?.txt", { idleTimeoutMs: 1500 })).texts).toEqual(MANY.slice(0, 10));
      backend.proxy.inject(backend.isListing, faults[fault]);
      expect((await loadAt("tree/reports/", { idleTimeoutMs: 1500 })).texts).toHaveLength(4);
      expect(rule.left).toBe(0);
    });

    test("every document arrives once through 503s and empty pages", async () => {
      const { proxy, tokenName, emptyPage, isListing, isDownload } = backend;
      const empty = proxy.inject(
        (request) => queryOf(request).get(tokenName),
        (response, _, request) => {
          const { type, body } = emptyPage(queryOf(request).get(tokenName)!);
          response.writeHead(200, { "content-type": type }).end(body);
        },
        2,
      );
      const busy = faults.answer(503, { "retry-after": "0" });
      const rules = [
        empty,
        proxy.inject(isListing, busy, 2),
        proxy.inject((request) => isDownload(request) && /00\.txt/.test(request.url!), busy, 4),
      ];
      expect((await loadAt("many/")).texts).toEqual(MANY);
      expect(rules.map(({ left }) => left)).toEqual([0, 0, 0]);
    });

    test("an object that is replaced in mid-read is never spliced", async () => {
      await backend.put("swap/rows.csv", csvOf("old"));
      const replace = faults.halfway(async (response) => {
        await backend.put("swap/rows.csv", csvOf("new"));
        response.destroy();
      });
      backend.proxy.inject(backend.isDownload, replace);
      expect(await failure(loadAt("swap/"))).toMatchObject({
        code: "SOURCE_CHANGED",
        source: `${backend.root}swap/rows.csv`,
      });
      expect((await loadAt("swap/")).texts).toEqual(rowsOf("new"));
    });

    test.each([
      [faults.answer(503), "NETWORK", /503.*2 times in a row/, 2],
      [faults.silence, "TIMEOUT", /sent nothing.*idleTimeoutMs/, 2],
      [faults.answer(403), "ACCESS_DENIED", /403/, 1],
      [faults.answer(404), "NOT_FOUND", /404/, 1],
    ])("a lasting fault says why (%#)", async (fault, code, message, tries) => {
      backend.proxy.inject(backend.isDownload, fault, Infinity);
      const error = await failure(loadAt("net/", { retries: 1, idleTimeoutMs: 1500 }));
      expect(error).toMatchObject({ code, source: `${backend.root}net/rows.csv` });
      expect(error.message).toMatch(message);
      expect(downloads()).toHaveLength(tries);
    });

    test("one object's failure leaves the others", async () => {
      backend.proxy.inject((request) => request.url!.includes("0003"), faults.answer(403));
      const { texts, warnings } = await loadAt("many/000?.txt", {}, { onError: "skip" });
      expect(texts).toEqual(MANY.slice(0, 10).toSpliced(3, 1));
      expect(warnings.map(({ code }) => code)).toEqual(["ACCESS_DENIED"]);
    });

    test("an abort ends a stalled download with its own reason", async () => {
      const stopper = new AbortController();
      backend.proxy.inject(
        backend.isDownload,
        faults.halfway(() => stopper.abort(new Error("enough"))),
      );
      await expect(loadAt("net/", {}, { signal: stopper.signal })).rejects.toThrow("enough");
      await vi.waitFor(() => expect(backend.proxy.unfinished.size).toBe(0), { timeout: 10_000 });
    });

    test("leaving the loop early 200 times leaks no socket", async () => {
      const { proxy, isDownload } = backend;
      await putAll(backend, { "0.txt": "first", "1.txt": "second", "2.txt": "third" }, "early/");
      proxy.inject((request) => isDownload(request) && request.url!.includes("1.txt"), faults.stall, Infinity);
      proxy.inject((request) => isDownload(request) && request.url!.includes("2.txt"), faults.silence, Infinity);
      // Earlier tests have left idle connections in the shared pools.
      const before = proxy.sockets.size;
      let loaded = 0;
      for (let round = 0; round < 200; round++) {
        for await (const _ of loader("early/")) {
          loaded++;
          break;
        }
      }
      expect(loaded).toBe(200);
      await vi.waitFor(() => expect(proxy.unfinished.size).toBe(0), { timeout: 3000 });
      expect(proxy.sockets.size).toBeLessThanOrEqual(before + 8);
    });
  });
}
