import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { describe, expect, test, vi } from "vitest";
// Workers run the built files.
import { Blob, createParser, FileSystemBlobLoader, GenericLoader, type LoadOptions } from "../../dist/index.js";
import { CLI, startNode } from "../support/cli.js";
import { folderWith } from "../support/files.js";
import { isRunning } from "../support/processes.js";

const parserModule = fileURLToPath(new URL("fixtures/unruly-parser.mjs", import.meta.url));
const PATIENCE = { timeout: 30_000 };
const commands = (...texts: string[]) => folderWith(Object.fromEntries(texts.map((text, at) => [`${at}.txt`, text])));

/** Everything that a run tells its caller, in order. */
async function transcript(source: any, options: LoadOptions = {}) {
  const events: any[] = [];
  const loader = GenericLoader.from(source, {
    onWarning: (warning) => events.push({ warning }),
    onError: ({ name, code, source, message }) => events.push({ name, code, source, message }),
    onProgress: (progress) => events.push({ progress }),
    ...options,
  });
  for await (const document of loader) events.push(document);
  return events;
}
const outcomes = (events: any[]) => events.map((event) => event.pageContent ?? event.code).filter(Boolean);

describe("give what this process would", () => {
  test("for files of every format, good and bad", async () => {
    const root = folderWith({
      "a.csv": `k,v\n${"1,2\n".repeat(20_000)}3\n`,
      "b.jsonl": '"one"\n{bad\n{"__proto__": 1}\n',
      "c.bin": Buffer.alloc(9),
      "d.json": '["kept", ',
      "e.txt": "last",
    });
    const sources = [root, fileURLToPath(new URL("../fixtures/formats", import.meta.url)), join(root, "missing")];
    const options = { metadata: { team: ["red"] } };
    const expected = await transcript(sources, options);
    expect(expected.length).toBeGreaterThan(20_000);
    expect(JSON.stringify(await transcript(sources, { ...options, workers: 3 }))).toBe(JSON.stringify(expected));
  });

  test("for blobs that only this process can open", async () => {
    const line = Buffer.from(`"${"x".repeat(99_997)}"\n`);
    const streamed = (source: string, lines: number, error?: Error) =>
      new Blob({
        source,
        async *open() {
          for (let count = 0; count < lines; count++) yield line;
          if (error) throw error;
        },
      });
    const blobs = [
      Blob.fromData("é"),
      streamed("a.jsonl", 100),
      streamed("b.jsonl", 30, new Error("cut")),
      streamed("c.jsonl", 0, new Error("no")),
    ];
    const expected = await transcript(blobs);
    expect(outcomes(expected).slice(-2)).toEqual(["MALFORMED", "MALFORMED"]);
    expect(await transcript(blobs, { workers: 2 })).toEqual(expected);
  });

  test.each([0, 1])("for a module of routes, with %i workers", async (workers) => {
    const root = folderWith({
      "routes.mjs":
        'export default { ".dat": "csv", ".up": { async *lazyParse(blob) { yield { pageContent: (await blob.text()).toUpperCase(), metadata: {} }; } } };',
      "in/a.dat": "k;v\n1;2",
      "in/b.up": "loud",
    });
    const parser = createParser({ csv: { contentColumns: ["v"] } });
    const loader = new GenericLoader(new FileSystemBlobLoader(join(root, "in")), parser, {
      workers,
      parserModule: join(root, "routes.mjs"),
    });
    expect(outcomes(await loader.load())).toEqual(["v: 2", "LOUD"]);
  });
});

describe("a parser that misbehaves costs one file", () => {
  test.each<[string, string, LoadOptions]>([
    ["loop", "TIMEOUT", { timeoutMs: 1500 }],
    ["hang", "TIMEOUT", { timeoutMs: 1500, workers: 1 }],
    ["exit", "CRASHED", { workers: 1 }],
    ["kill", "CRASHED", { workers: 2 }],
    ["heap", "LIMIT_EXCEEDED", { maxMemoryMb: 100 }],
    ["buffers", "LIMIT_EXCEEDED", { maxMemoryMb: 100, workers: 1 }],
    ["wasm", "LIMIT_EXCEEDED", { maxMemoryMb: 100 }],
  ])("%s is %s", async (command, code, options) => {
    const root = commands("before", command, "after");
    const events = await transcript(root, { parserModule, ...options });
    expect(outcomes(events)).toEqual(["before", code, "after"]);
    expect(events.find((event) => event.code).source).toBe(join(root, "1.txt"));
  });

  test("an exception that a file left behind is not blamed on the next, which loads once", async () => {
    const root = commands("arm", "trip", "after");
    const events = await transcript(root, { parserModule, workers: 1 });
    expect(outcomes(events)).toEqual(["arm", "one", "trip", "after"]);
    expect(events.flatMap(({ warning }) => warning ?? [])).toMatchObject([
      { code: "CRASHED", source: join(root, "0.txt") },
    ]);
  });

  test("memory that earlier files left behind is not held against a later one", async () => {
    const events = await transcript(commands("leak 60", "leak 170", "leak 120", "leak 120"), {
      parserModule,
      maxMemoryMb: 200,
      workers: 1,
    });
    expect(outcomes(events)).toEqual(["leak", "leak", "leak", "leak"]);
  });
});

test("a slow consumer holds the worker back, and its wait is not the file's time", async () => {
  const tally = join(folderWith(), "tally");
  let count = 0;
  for await (const _ of GenericLoader.from(commands(`flood ${tally}`), { parserModule, timeoutMs: 3000 })) {
    if (count++ > 0) continue;
    await sleep(4000);
    expect(readFileSync(tally).length).toBeLessThan(150);
  }
  expect(count).toBe(601);
});

describe("no child outlives", () => {
  const looping = () => {
    const pidFile = join(folderWith(), "pid");
    const pid = () => vi.waitUntil(() => existsSync(pidFile) && Number(readFileSync(pidFile, "utf8")), PATIENCE);
    return { root: commands("first", `loop ${pidFile}`), pid };
  };

  test("a break", async () => {
    const { root, pid } = looping();
    const pids: number[] = [];
    for await (const document of GenericLoader.from(root, { parserModule, workers: 2 })) {
      pids.push(document.metadata.pid as number, (await pid()) as number);
      break;
    }
    expect(pids.map(isRunning)).toEqual([false, false]);
  });

  test("an abort", async () => {
    const { root, pid } = looping();
    const stopper = new AbortController();
    const loading = GenericLoader.from(root, { parserModule, workers: 2, signal: stopper.signal }).load();
    const child = (await pid()) as number;
    stopper.abort();
    await expect(loading).rejects.toMatchObject({ name: "AbortError" });
    expect(isRunning(child)).toBe(false);
  });

  test.each([
    ["SIGINT", 130],
    ["SIGKILL", null],
  ] as const)("its parent's %s", async (signal, status) => {
    const { root, pid } = looping();
    const parent = startNode([CLI, "load", root, "--parser-module", parserModule]);
    const child = (await pid()) as number;
    parent.child.kill(signal);
    expect((await parent.ended).status).toBe(status);
    await vi.waitFor(() => expect(isRunning(child)).toBe(false), PATIENCE);
  });

  test.each([
    ["the timeout of the parser that started it", "spawn", ["--timeout-ms", "700"]],
    ["the crash of the parser that started it", "spawn-exit", []],
    ["the SIGKILL of its worker's parent", "spawn", []],
  ])("%s", async (name, command, flags) => {
    const pidFile = join(folderWith(), "pid");
    const parent = startNode([
      CLI,
      "load",
      commands(`${command} ${pidFile}`),
      "--parser-module",
      parserModule,
      ...flags,
    ]);
    const pid = await vi.waitUntil(() => existsSync(pidFile) && Number(readFileSync(pidFile, "utf8")), PATIENCE);
    if (name.includes("SIGKILL")) parent.child.kill("SIGKILL");
    await parent.ended;
    await vi.waitFor(() => expect(isRunning(pid as number)).toBe(false), PATIENCE);
  });

  test("a program that abandons its loop", async () => {
    const script = `
      const { GenericLoader } = await import("docsluice");
      const loader = GenericLoader.from(process.argv[1], { workers: 2, parserModule: process.argv[2] });
      console.log((await loader[Symbol.asyncIterator]().next()).value.pageContent);`;
    const run = await startNode(["--input-type=module", "--eval", script, commands("first", "loop"), parserModule])
      .ended;
    expect(run).toMatchObject({ status: 0, stdout: "first\n" });
  });
});

test("a parser object cannot cross to a child, and the error names the way out", () => {
  const parser = { async *lazyParse() {} };
  for (const options of [{ parser }, { parsers: { ".x": parser } }]) {
    expect(() => GenericLoader.from(".", { ...options, timeoutMs: 5 })).toThrow(/cannot cross.*parserModule/);
  }
});

test.each([0, 1])("a module that cannot be used stops the run, with %i workers", async (workers) => {
  const root = folderWith({ "none.mjs": "export const parser = 1;" });
  for (const name of ["none.mjs", "missing.mjs"]) {
    const loading = transcript(root, { workers, parserModule: join(root, name) });
    await expect(loading).rejects.toMatchObject({ code: "INVALID_OPTION", message: expect.stringContaining(name) });
  }
});
