import { rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PassThrough, Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { afterAll, expect, test, vi } from "vitest";
// Workers run the built files.
import { GenericLoader, type LoadOptions, loadDocuments, WorkerPool } from "../../dist/index.js";
import { startNode } from "../support/cli.js";
import { folderWith } from "../support/files.js";
import { isRunning } from "../support/processes.js";

const parserModule = fileURLToPath(new URL("fixtures/unruly-routes.mjs", import.meta.url));
// It grows by a byte for each worker that starts.
const starts = join(tmpdir(), `docsluice-starts-${process.pid}`);
process.env.WORKER_STARTS = starts;
const pool = new WorkerPool({ workers: 1, parserModule, maxQueue: 3 });
afterAll(() => pool.close().then(() => rmSync(starts, { force: true })));

const command = (text: string) => new File([text], "a.do");
const run = async (text: string, options: LoadOptions = {}) =>
  (await loadDocuments(command(text), { pool, ...options })).at(-1)!;
const outcome = (text: string, options?: LoadOptions) =>
  run(text, options).then(
    ({ pageContent }) => pageContent,
    (error) => (error.name === "DocsluiceError" ? error.code : error.name),
  );

test("calls share one process, and each gets what it would in its own, with its own options", async () => {
  const { pid } = (await run("before")).metadata;
  const file = new File(["k;v\n1;2\n3\n"], "a.csv");
  const transcript = async (options: LoadOptions) => {
    const warnings: unknown[] = [];
    const documents = await loadDocuments(file, { onWarning: (one) => warnings.push(one), ...options }).catch(String);
    return { documents, warnings };
  };
  const calls = [
    { csv: { contentColumns: ["v"] }, metadata: { user: "a" } },
    {},
    { structure: true },
    { limits: { maxRecordBytes: 1 } },
  ];
  const expected = await Promise.all(calls.map(transcript));
  expect(new Set(expected.map((one) => JSON.stringify(one))).size).toBe(calls.length);
  expect(await Promise.all(calls.map((options) => transcript({ ...options, pool })))).toEqual(expected);
  expect((await run("after")).metadata.pid).toBe(pid);
});

test("one upload does not wait for all of a folder", async () => {
  const root = folderWith(Object.fromEntries(Array.from({ length: 30 }, (_, at) => [`${at}.do`, "nap 10"])));
  let files = 0;
  let filesBefore: Promise<number> | undefined;
  for await (const _ of GenericLoader.from(root, { pool })) {
    files++;
    filesBefore ??= run("upload").then(() => files);
  }
  expect(await filesBefore).toBeLessThan(15);
});

test("a full queue turns a call away, whatever onError says, and the others go on", async () => {
  const calls = Array.from({ length: 6 }, () => outcome("nap 100", { onError: "skip" }));
  expect((await Promise.all(calls)).sort()).toEqual(["LIMIT_EXCEEDED", "LIMIT_EXCEEDED", "nap", "nap", "nap", "nap"]);
});

test("a loop, a crash and an abort each cost only their own call", async () => {
  const warnings: unknown[] = [];
  const calls = [
    outcome("exit"),
    outcome("loop", { timeoutMs: 200 }),
    outcome("fine", { onWarning: (warning) => warnings.push(warning) }),
    outcome("hang", { signal: AbortSignal.timeout(50) }),
  ];
  expect(await Promise.all(calls)).toEqual(["CRASHED", "TIMEOUT", "fine", "TimeoutError"]);
  expect(warnings).toEqual([]);
});

test("a worker that is killed is replaced before the next call", async () => {
  const { pid } = (await run("before")).metadata;
  const before = statSync(starts).size;
  process.kill(pid as number, "SIGKILL");
  await vi.waitFor(() => expect(statSync(starts).size).toBe(before + 1), { timeout: 30_000 });
  expect(await outcome("after")).toBe("after");
});

test("a call inside the loop of another does not wait for it", async () => {
  for await (const _ of GenericLoader.from(command(`flood ${join(folderWith(), "tally")}`), { pool })) {
    expect(await outcome("inner")).toBe("inner");
    break;
  }
});

test("a stream is parsed in a worker, and one that stalls runs out of time", async () => {
  const line = `"${"x".repeat(99_997)}"\n`;
  const stream = Readable.from(Array(30).fill(line));
  expect(await loadDocuments(stream, { pool, fileType: "jsonl" })).toHaveLength(30);
  await expect(loadDocuments(new PassThrough(), { pool, timeoutMs: 50 })).rejects.toMatchObject({ code: "TIMEOUT" });
});

test("options that belong to the pool contradict it", () => {
  for (const options of [{ workers: 2 }, { maxMemoryMb: 99 }, { parserModule }]) {
    expect(() => GenericLoader.from(".", { pool, ...options })).toThrow(/contradicts "pool"/);
  }
  expect(() => new WorkerPool({ workers: 0 })).toThrow(/1 or more/);
});

test("closing ends the workers, the calls under way and those to come", async () => {
  const pid = (await run("before")).metadata.pid as number;
  const underWay = outcome("hang", { onError: "skip" });
  await pool.close();
  expect(isRunning(pid)).toBe(false);
  expect([await underWay, await outcome("later")]).toEqual(["INVALID_OPTION", "INVALID_OPTION"]);
});

test("a module that cannot be imported fails the call, and an idle pool lets the program end", async () => {
  const script = `
    const { WorkerPool, loadDocuments } = await import("docsluice");
    for (const parserModule of ["missing.mjs", undefined]) {
      const pool = new WorkerPool({ workers: 1, parserModule });
      console.log(await loadDocuments(Buffer.from("text"), { pool }).then(([one]) => one.pageContent, (error) => error.code));
    }`;
  expect(await startNode(["--input-type=module", "--eval", script]).ended).toMatchObject({
    status: 0,
    stdout: "INVALID_OPTION\ntext\n",
  });
});
