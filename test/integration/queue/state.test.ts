import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DeleteObjectCommand, ListObjectsV2Command } from "@aws-sdk/client-s3";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { submitLoad } from "../../../dist/queue.js";
import { docsluice } from "../../support/cli.js";
import { folderWith } from "../../support/files.js";
import { numbered } from "../../sync/support.js";
import { type Broker, startBroker } from "../support/broker.js";
import { lacks } from "../support/needs.js";
import { startS3 } from "../support/s3-server.js";
import { clientsOf, filesIn, linesIn, PATIENCE, sortedLines } from "./support.js";

describe.skipIf(lacks("rabbitmq-server"))("submit load --state", () => {
  let broker: Broker;
  let s3: Awaited<ReturnType<typeof startS3>>;
  beforeAll(async () => {
    [broker, s3] = await Promise.all([startBroker(), startS3()]);
  });
  afterAll(() => Promise.all([broker?.stop(), s3?.stop()]));

  const { setUp, countIn } = clientsOf(() => ({ url: broker.url, env: s3.env }));

  function placeWith(files: Record<string, string>) {
    const root = folderWith(files);
    const [source, out, state] = ["in", "out", "in/state"].map((name) => join(root, name)) as [string, string, string];
    const clients = setUp();
    const send = (options = {}, from = source) =>
      submitLoad(from, { url: broker.url, queue: clients.queue, out, state, ...options });
    return { ...clients, root, source, out, state, send };
  }

  test("sends what has changed or failed, and leaves the output equal to a fresh load", async () => {
    const files = { "in/a.txt": "a", "in/b.txt": "b", "in/c.txt": "c", "in/d.json": "[", "in/e.bin": "\0\0" };
    const { root, source, out, state, worker, submit } = placeWith(files);
    await worker("load", "--allow", root);
    const run = async () => (await submit("load", source, "--out", out, "--state", state, "--wait")).stderr;
    expect(await run()).toContain("from 5 files (3 loaded, 1 skipped, 1 failed)");
    expect(await run()).toContain("from 1 file (0 loaded, 0 skipped, 1 failed)");
    writeFileSync(join(source, "a.txt"), "A");
    writeFileSync(join(source, "d.json"), '["d"]');
    renameSync(join(source, "b.txt"), join(source, "f.txt"));
    expect(await run()).toMatch(/the output of 1 file removed\n.*from 3 files \(3 loaded/);
    expect(await run()).toMatch(/^0 documents from 0 files/);
    expect(linesIn(out)).toEqual(sortedLines((await docsluice(["load", source, "--exclude", "state"])).stdout));
  });

  test("counts a job once the broker has it, and sends all again for other options", async () => {
    const { root, queue, send } = placeWith(numbered(3, "in/"));
    expect(await send({ metadata: { a: 1, b: 2 } })).toBe(3);
    expect(await send({ metadata: { b: 2, a: 1 } }, `${root}/in/../in/`)).toBe(0);
    expect(await send({ chunkSize: 9 })).toBe(3);
    expect(await countIn(queue)).toBe(6);
    await expect(send({ out: join(root, "other") })).rejects.toThrow(/made for submit load --out/);
    await expect(send({ state: undefined, maxDeleteShare: 1 })).rejects.toThrow(/needs "state"/);
  });

  test("after a sender is killed, its files are sent again and their output is still tracked", async () => {
    const { root, source, out, state, queue, start, worker, send } = placeWith(numbered(3, "in/"));
    await send({ state: undefined, exclude: "*", allowEmpty: true });
    const sender = start("submit", "load", source, "--out", out, "--state", state, "--wait");
    await vi.waitFor(async () => expect(await countIn(queue)).toBe(3), { ...PATIENCE, interval: 300 });
    sender.child.kill("SIGKILL");
    await sender.ended;
    await worker("load", "--allow", root);
    await vi.waitFor(() => expect(filesIn(out).filter((name) => name.endsWith(".jsonl"))).toHaveLength(3), PATIENCE);
    rmSync(join(source, "0.txt"));
    expect(await send({ wait: true })).toBe(2);
    expect(filesIn(out)).toHaveLength(2);
  });

  test("removes nothing when most files vanish, but follows a renamed folder", async () => {
    const { root, source, out, worker, send } = placeWith({ ...numbered(10, "in/old/"), "in/a.txt": "a" });
    await worker("load", "--allow", root);
    await send({ wait: true });
    renameSync(join(source, "old"), join(source, "new"));
    expect([await send({ wait: true }), filesIn(out).length]).toEqual([10, 11]);
    rmSync(join(source, "new"), { recursive: true });
    await expect(send()).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
    expect(filesIn(out)).toHaveLength(11);
    await send({ maxDeleteShare: 1 });
    expect(filesIn(out)).toHaveLength(1);
  });

  test("removes an output that a late job wrote, and says so if it cannot see the folder", async () => {
    const { root, out, state, worker, send } = placeWith(numbered(2, "in/"));
    await send();
    const onWarning = vi.fn();
    await send({ exclude: "0.txt", onWarning });
    expect(onWarning.mock.calls).toMatchObject([[{ code: "OUTPUT_KEPT", source: out }]]);
    mkdirSync(out);
    await send({ exclude: "0.txt" });
    await worker("load", "--allow", root);
    await vi.waitFor(() => expect(filesIn(out).filter((name) => name.endsWith(".jsonl"))).toHaveLength(2), PATIENCE);
    await send({ exclude: "0.txt" });
    expect(linesIn(out)).toEqual([expect.stringContaining("text in/1")]);
    expect(readFileSync(state, "utf8")).not.toContain("0.txt");
  });

  test("works from S3 to S3", async () => {
    for (const key of ["in/a b+c.txt", "in/é.txt"]) await s3.put(key, key);
    const { worker, submit } = setUp();
    await worker("load", "--allow", "s3://docs");
    const call = ["load", "s3://docs/in", "--out", "s3://docs/out", "--state", join(folderWith(), "state"), "--wait"];
    await submit(...call);
    await s3.client.send(new DeleteObjectCommand({ Bucket: "docs", Key: "in/a b+c.txt" }));
    expect((await submit(...call)).stderr).toMatch(/1 file removed\n0 documents from 0 files/);
    const { Contents = [] } = await s3.client.send(new ListObjectsV2Command({ Bucket: "docs", Prefix: "out/" }));
    expect(await Promise.all(Contents.map(({ Key }) => s3.get(Key!)))).toEqual([expect.stringContaining("é.txt")]);
  });
});
