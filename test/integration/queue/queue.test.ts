import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ListObjectsV2Command } from "@aws-sdk/client-s3";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { docsluice, jsonLines } from "../../support/cli.js";
import { folderWith } from "../../support/files.js";
import { type Broker, startBroker } from "../support/broker.js";
import { lacks } from "../support/needs.js";
import { startS3 } from "../support/s3-server.js";
import { clientsOf, filesIn, linesIn, PARSER, PATIENCE, sortedLines } from "./support.js";

const TEXTS = {
  "a.txt": "boats sail on the canal past locks",
  "b.txt": "canal locks lift boats",
  "c.txt": "bread dough needs flour and yeast",
  "d.txt": "yeast makes bread dough rise",
};
const MANIFEST = JSON.stringify(Object.keys(TEXTS).map((path) => ({ id: path, path, media_type: "text" })));
const GROUPS = [{ "cluster 0": ["a.txt", "b.txt"], "cluster 1": ["c.txt", "d.txt"] }];

describe.skipIf(lacks("rabbitmq-server"))("on a real broker", () => {
  let broker: Broker;
  let s3: Awaited<ReturnType<typeof startS3>>;
  beforeAll(async () => {
    [broker, s3] = await Promise.all([startBroker(), startS3()]);
  });
  afterAll(() => Promise.all([broker?.stop(), s3?.stop()]));

  const { setUp, channel, nextMessage } = clientsOf(() => ({ url: broker.url, env: s3.env }));

  describe("loading", () => {
    test("from disk equals a load on one machine, bad files and options included", async () => {
      const root = folderWith({
        "in/a.csv": "k;v\n1;two words",
        "in/b.json": '["kept", ',
        "in/c.bin": Buffer.alloc(9),
        "in/d/e.md": "# e",
      });
      const { queue, worker, submit } = setUp();
      const flags = [join(root, "in"), "--chunk-size", "9", "--metadata", "team=red"];
      await worker("load", "--allow", root);
      const run = await submit("load", ...flags, "--out", join(root, "out"), "--wait");
      const alone = await docsluice(["load", ...flags]);
      expect(linesIn(join(root, "out"))).toEqual(sortedLines(alone.stdout));
      expect(run.status).toBe(1);
      expect(run.stderr).toContain("from 4 files (2 loaded, 1 skipped, 1 failed)");
      expect((await nextMessage(`${queue}.dead`)).headers?.["x-docsluice-reason"]).toMatch(/^MALFORMED .*b\.json/);
    });

    test("from S3 to S3 publishes references only, and equals a load on one machine", async () => {
      for (const key of ["in/a b+c.txt", "in/*.txt", "in/é/%41?.txt"]) await s3.put(key, `text of ${key}`);
      const { queue, env, worker, submit } = setUp();
      const call = ["load", "s3://docs/in", "--out", "s3://docs/out"];
      expect(await submit(...call)).toMatchObject({ status: 0, stderr: "3 files queued\n" });
      expect((await nextMessage(queue)).body).toEqual({
        source: "s3://docs/in/*.txt",
        path: "in/*.txt",
        named: false,
        out: "s3://docs/out",
        options: {},
      });
      await worker("load", "--allow", "s3://docs");
      expect((await submit(...call, "--wait")).status).toBe(0);
      const { Contents = [] } = await s3.client.send(new ListObjectsV2Command({ Bucket: "docs", Prefix: "out/" }));
      const stored = await Promise.all(Contents.map(({ Key }) => s3.get(Key!)));
      expect(stored).toHaveLength(3);
      expect(sortedLines(stored.join(""))).toEqual(
        sortedLines((await docsluice(["load", "s3://docs/in"], { env })).stdout),
      );
    });

    test("a passing fault is tried again, and a lasting one only so often", async () => {
      const root = folderWith({ "in/once.do": `crash ${join(folderWith(), "marker")}`, "in/always.do": "crash" });
      const { worker, submit } = setUp();
      await worker("load", "--allow", root, ...PARSER);
      const { stderr } = await submit("load", join(root, "in"), "--out", join(root, "out"), "--wait");
      expect(stderr).toMatch(/CRASHED .*always\.do.*\n.*\(1 loaded, 0 skipped, 1 failed\)/);
    });

    test("a message that keeps killing workers is dead-lettered with its reason, and its neighbours load", async () => {
      const root = folderWith({ "in/a.do": "kill-worker", "in/b.do": "slow", "in/c.do": "slow" });
      const { queue, start } = setUp();
      const submitted = start("submit", "load", join(root, "in"), "--out", join(root, "out"), "--wait").ended;
      let deaths = 0;
      while (
        await Promise.race([
          start("worker", "load", "--allow", root, "--workers", "1", ...PARSER).ended,
          submitted.then(() => false),
        ])
      ) {
        expect(++deaths).toBeLessThan(6);
      }
      expect((await submitted).stderr).toContain("(2 loaded, 0 skipped, 1 failed)");
      const dead = await nextMessage(`${queue}.dead`);
      expect(dead.body.source).toBe(join(root, "in/a.do"));
      expect(dead.headers?.["x-docsluice-reason"]).toContain("ended without an answer");
    });

    test.each([
      ["finishes", "slow", "20000", 1],
      ["hands back", "hang", "200", 0],
    ])("on SIGTERM a worker %s its job", async (_, command, grace, stored) => {
      const marker = join(folderWith(), "marker");
      const root = folderWith({ "a.do": `${command} ${marker}` });
      const out = join(root, "out");
      const { worker, submit } = setUp();
      const first = await worker("load", "--allow", root, "--grace-ms", grace, ...PARSER);
      const submitted = submit("load", join(root, "a.do"), "--out", out, "--wait");
      await vi.waitUntil(() => existsSync(marker), PATIENCE);
      first.child.kill("SIGTERM");
      expect((await first.ended).status).toBe(0);
      expect(filesIn(out)).toHaveLength(stored);
      if (stored === 0) await worker("load", "--allow", root, ...PARSER);
      expect((await submitted).status).toBe(0);
      expect(linesIn(out)).toHaveLength(1);
    });

    test("heavy work does not starve the heartbeat", async () => {
      const root = folderWith({ "a.do": "busy" });
      const { worker, submit } = setUp("?heartbeat=1");
      const { output } = await worker("load", "--allow", root, ...PARSER);
      expect((await submit("load", join(root, "a.do"), "--out", root, "--wait")).status).toBe(0);
      expect(output.stderr).not.toContain("Trying again");
    });
  });

  describe("clustering", () => {
    test("answers a plain publisher on the report queue, with its correlation id", async () => {
      const root = folderWith({ ...TEXTS, "manifest.json": MANIFEST });
      const { queue, worker } = setUp();
      await worker("cluster", "--allow", root);
      const publisher = await channel();
      await publisher.assertQueue(`${queue}.private`);
      const request = JSON.stringify([{ path: join(root, "manifest.json"), text: { n_clusters: 2 } }]);
      for (const [correlationId, body, expected] of [
        ["junk", "not json", { status: "failed", status_code: 400, reason: expect.stringContaining("JSON") }],
        ["huge", JSON.stringify("x".repeat(2 ** 20)), { status_code: 400, reason: expect.stringContaining("1 MiB") }],
        ["good", request, { status: "indexed", status_code: 200, clustering_results: GROUPS, failed: [] }],
      ] as const) {
        publisher.sendToQueue(queue, Buffer.from(body), { correlationId, replyTo: `${queue}.private` });
        expect(await nextMessage(`${queue}.reports`)).toMatchObject({ correlationId, body: expected });
      }
      expect(await publisher.get(`${queue}.private`)).toBe(false);
    });

    test("from S3 gives the waiting client the report, and stores it", async () => {
      for (const [name, text] of Object.entries({ ...TEXTS, "manifest.json": MANIFEST }))
        await s3.put(`job/${name}`, text);
      const { worker, submit } = setUp();
      await worker("cluster", "--allow", "s3://docs/job", "--out", "s3://docs/job/reports");
      const { status, stdout } = await submit("cluster", "s3://docs/job/manifest.json", "--k", "2", "--wait");
      const { report_path, ...report } = jsonLines(stdout)[0];
      expect(status).toBe(0);
      expect(report.clustering_results).toEqual(GROUPS);
      expect(JSON.parse(await s3.get(report_path.replace("s3://docs/", "")))).toEqual(report);
    });

    test("stores a report that is too large for a message, and refers to it", async () => {
      const root = folderWith({ ...TEXTS, "manifest.json": MANIFEST });
      const { worker, submit } = setUp();
      await worker("cluster", "--allow", root, "--max-report-bytes", "100");
      const [report] = jsonLines((await submit("cluster", join(root, "manifest.json"), "--k", "2", "--wait")).stdout);
      expect(report).toMatchObject({ status: "indexed", clustering_results: [] });
      expect(JSON.parse(readFileSync(report.report_path, "utf8")).clustering_results).toEqual(GROUPS);
    });
  });

  test("a wrong password is refused at once, and not repeated", async () => {
    const url = broker.url.replace(":guest@", ":hunter2@");
    const { status, stderr } = await docsluice(["worker", "load", "--allow", folderWith(), "--url", url]);
    expect(status).toBe(1);
    expect(stderr).toContain("ACCESS_DENIED");
    expect(stderr).not.toContain("hunter2");
  });

  test("with three workers, a killed worker and a restarted broker, nothing is lost or doubled", async () => {
    const rows = (file: number) => Array.from({ length: 20 }, (_, row) => `${file},${row}\n`).join("");
    const root = folderWith(
      Object.fromEntries(Array.from({ length: 1000 }, (_, file) => [`in/${file}.csv`, `file,row\n${rows(file)}`])),
    );
    const out = join(root, "out");
    const { worker, submit } = setUp();
    const workers = await Promise.all([1, 2, 3].map(() => worker("load", "--allow", root)));
    const submitted = submit("load", join(root, "in"), "--out", out, "--wait");
    await vi.waitUntil(() => filesIn(out).length >= 100, PATIENCE);
    workers[0]!.child.kill("SIGKILL");
    await vi.waitUntil(() => filesIn(out).length >= 250, PATIENCE);
    expect(filesIn(out).length).toBeLessThan(1000);
    await broker.restart();

    const { status, stderr } = await submitted;
    expect(stderr).toContain("Trying again");
    expect(stderr).toContain("20,000 documents from 1,000 files (1,000 loaded, 0 skipped, 0 failed)");
    expect(status).toBe(0);
    for (const { child } of workers) child.kill("SIGTERM");
    expect((await Promise.all(workers.map(({ ended }) => ended))).map((end) => end.status)).toEqual([null, 0, 0]);
    expect(filesIn(out)).toHaveLength(1000);
    expect(linesIn(out).join() === sortedLines((await docsluice(["load", join(root, "in")])).stdout).join()).toBe(true);
  }, 400_000);
});
