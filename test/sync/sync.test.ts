import { copyFileSync, existsSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { zipSync } from "fflate";
import { describe, expect, onTestFinished, test } from "vitest";
import { msUntilVersionSettles } from "../../src/blob/file.js";
import { collect } from "../../src/core/iterables.js";
import { type Blob, DocsluiceError, GenericLoader, sync } from "../../src/index.js";
import { FORMATS } from "../../src/parsers/formats.js";
import { docsluice, jsonLines, startNode } from "../support/cli.js";
import { folderWith } from "../support/files.js";
import { failure, load } from "../support/load.js";
import { apply, fixture, setUp, shelf } from "./support.js";

test.each([
  ["a file", undefined],
  ["a store of the caller's", new Map()],
])("with %s, it yields only what differs", async (_, store) => {
  const { root, run, write } = setUp({ "a.json": '["x", "y", "z"]', "b.txt": "b" }, store);
  expect(await run()).toEqual(["+x", "+y", "+z", "+b"]);
  expect(await run()).toEqual([]);
  write("a.json", '["x", "Y"]');
  write("c.txt", "c");
  rmSync(join(root, "b.txt"));
  expect(await run()).toEqual(["+Y", "-z", "+c", "-b"]);
  expect(await run()).toEqual([]);
});

test("its ids are those of a plain load", async () => {
  const { root, run, index } = setUp({ "a.json": '["x", "y"]' });
  await run();
  expect(index).toEqual(apply(new Map(), [{ type: "upsert", documents: (await load(root)).documents }]));
});

test("an unchanged file is not opened", async () => {
  const { run } = setUp({});
  const source = shelf({ "a.txt": "a" });
  await run({}, source);
  expect(await run({}, source)).toEqual([]);
  expect(source.opened).toBe(1);
});

test("a touched file is not parsed", async () => {
  const { run, write } = setUp({ "a.txt": "same" });
  const parser = {
    calls: 0,
    async *lazyParse(blob: Blob) {
      this.calls++;
      yield { pageContent: await blob.text(), metadata: {} };
    },
  };
  await run({ parser });
  write("a.txt", "same");
  expect(await run({ parser })).toEqual([]);
  expect(parser.calls).toBe(1);
});

test("an edit of the same size is seen, at once and with the time put back", async () => {
  const { root, run, write } = setUp({ "a.txt": "0" });
  for (let edit = 1; edit < 10; edit++) {
    write("a.txt", String(edit));
    utimesSync(join(root, "a.txt"), 1e9, 1e9);
    expect(await run()).toEqual([`+${edit}`]);
  }
});

test("a read waits out the clock's tick, which is longer where times are whole seconds", () => {
  expect(msUntilVersionSettles("5-10000.5-10000.5", 10_005)).toBeCloseTo(15.5);
  expect(msUntilVersionSettles("5-10000-10000", 10_500)).toBe(1500);
  expect(msUntilVersionSettles("5-99999999-10000.5", 20_000)).toBe(0);
});

test("a change of options or of a plug-in is noticed", async () => {
  const { run } = setUp({ "a.csv": "k,v\n1,2", "b.txt": "b" });
  class Suffix {
    constructor(readonly suffix: string) {}
    async *transform(documents: any) {
      for await (const document of documents) yield { ...document, pageContent: document.pageContent + this.suffix };
    }
  }
  const saying = (version: string) => ({
    version,
    async *lazyParse() {
      yield { pageContent: version, metadata: {} };
    },
  });
  await run();
  expect(await run({ csv: { contentColumns: ["v"] } })).toEqual(["+v: 2"]);
  expect(await run({ metadata: { team: "red" } })).toEqual(["+k: 1, v: 2", "+b"]);
  expect(await run({ transformers: [new Suffix("!")] })).toContain("+b!");
  expect(await run({ transformers: [new Suffix("?")] })).toContain("+b?");
  await run({ parsers: { ".txt": saying("1") } });
  expect(await run({ parsers: { ".txt": saying("2") } })).toEqual(["+2"]);
});

test("a change is recorded only when the next is asked for", async () => {
  const { start, run } = setUp({ "a.txt": "a", "b.txt": "b", "c.txt": "c" });
  let taken = 0;
  for await (const _ of start()) if (++taken === 2) break;
  expect(await run()).toEqual(["+b", "+c"]);
});

test("a file too large to hold in memory comes through whole", async () => {
  const lines = Array.from({ length: 200 }, (_, at) => `${at}`.padEnd(100_000, "x"));
  const { run, index } = setUp({ "a.jsonl": lines.map((line) => `"${line}"\n`).join("") });
  await run();
  expect([...index.values()].join() === lines.join()).toBe(true);
});

describe("nothing is deleted by mistake", () => {
  test.each([
    ["a.json", '["x", "y"]', '["new", '],
    ["a.jsonl", '"x"\n"y"\n', "{bad\n{bad\n"],
  ])("when %s fails, it keeps its old documents and is tried again", async (name, good, bad) => {
    const { run, write } = setUp({ [name]: good });
    await run();
    write(name, bad);
    expect(await run({ onError: "skip" })).toEqual([]);
    expect((await failure(run())).code).toBe("MALFORMED");
    write(name, '"x"');
    expect(await run()).toEqual(["-y"]);
  });

  test("when the listing fails, in whole or in part", async () => {
    const { run } = setUp({});
    const source = shelf({ "a.txt": "a", "b.txt": "b" });
    await run({}, source);
    source.items = { "a.txt": "a" };
    const error = new DocsluiceError("NETWORK", "cut", { source: "page 2" });
    source.fault = (context) => context.fail(error);
    expect(await run({ onError: "skip" }, source)).toEqual([]);
    source.fault = () => {
      throw error;
    };
    expect(await failure(run({ onError: "skip" }, source))).toBe(error);
    source.fault = undefined;
    expect(await run({}, source)).toEqual(["-b"]);
  });

  test("when the source has become empty, unless that is allowed", async () => {
    const source = shelf({ "a.txt": "a" });
    const [disk, custom] = [setUp({ "a.txt": "a" }), setUp({})];
    await disk.run();
    await custom.run({}, source);
    rmSync(join(disk.root, "a.txt"));
    source.items = {};
    expect((await failure(disk.run())).code).toBe("NO_MATCH");
    expect((await failure(custom.run({}, source))).code).toBe("NO_MATCH");
    expect(await disk.run({ allowEmpty: true })).toEqual(["-a"]);
    expect(await custom.run({ allowEmpty: true }, source)).toEqual(["-a"]);
  });
});

describe("the state file", () => {
  test("is refused for another source or shard", async () => {
    const { run } = setUp({ "a.txt": "a" });
    await run();
    expect((await failure(run({}, folderWith({ "b.txt": "b" })))).message).toContain("another source");
    expect((await failure(run({ shard: { index: 0, count: 2 } }))).message).toContain("another source");
  });

  test("follows a list that gains and loses members, and is refused for one that shares none", async () => {
    const { root, run } = setUp({ "a.txt": "a", "b.txt": "b", "b.txt, c.txt": "c" });
    const [a, b, c] = ["a.txt", "b.txt", "b.txt, c.txt"].map((name) => join(root, name));
    await run({}, [a]);
    expect(await run({}, [b, a])).toEqual(["+b"]);
    expect(await run({}, [b])).toEqual(["-a"]);
    expect((await failure(run({}, [a, c]))).message).toContain("another source");
  });

  test("is refused while another run holds it", async () => {
    const { root, path, start, run } = setUp({ "a.txt": "a" });
    for await (const _ of start()) {
      expect((await failure(run())).message).toContain("in use by another run");
      expect(await docsluice(["sync", root, "--state", path])).toMatchObject({ status: 1, stdout: "" });
    }
    expect(await run()).toEqual([]);
  });

  test.each<[string, (text: string) => string, RegExp]>([
    ["newer", (text) => text.replace('"version":1', '"version":2'), /newer.*Upgrade/],
    ["cut in a line", (text) => text.slice(0, text.length >> 1), /damaged/],
    ["cut between lines", (text) => text.replace(/[^\n]*\n$/, ""), /damaged/],
    ["changed", (text) => text.replace('"hashes":["', '"hashes":["0'), /damaged/],
    ["followed by junk", (text) => `${text}junk`, /damaged/],
    ["something else", () => '{"name": "my notes"}', /damaged/],
  ])("that is %s is refused and left as it is", async (_, damage, message) => {
    const { path, run } = setUp({ "a.txt": "a", "b.txt": "b" });
    await run();
    const damaged = damage(readFileSync(path, "utf8"));
    writeFileSync(path, damaged);
    expect((await failure(run())).message).toMatch(message);
    expect(readFileSync(path, "utf8")).toBe(damaged);
    expect(existsSync(`${path}.lock`)).toBe(false);
  });

  test("is not rewritten when nothing changed, and may lie inside the source", async () => {
    const root = folderWith({ "a.txt": "a" });
    const state = join(root, "state.json");
    expect(await collect(sync(GenericLoader.from(root), { state }))).toHaveLength(1);
    const { ino } = statSync(state);
    expect(await collect(sync(GenericLoader.from(root), { state }))).toEqual([]);
    expect(statSync(state).ino).toBe(ino);
  });

  test("of format version 1 opens whole, journal included", async () => {
    const { path, start } = setUp({});
    copyFileSync(fixture("sync-state-v1.jsonl"), path);
    const changes = await collect(start({}, shelf({ "kept.txt": "kept", "journalled.txt": "journalled" })));
    const gone = await load(shelf({ "gone.json": "[1, 2]" }));
    expect(changes).toEqual([{ type: "delete", ids: gone.documents.map(({ id }) => id) }]);
  });
});

test("after kill -9 at any step and further edits, a rerun makes the index right", async () => {
  const folder = fc.dictionary(fc.constantFrom("a", "b", "c"), fc.array(fc.constantFrom("x", "y"), { maxLength: 3 }), {
    minKeys: 1,
  });
  const rounds = fc.array(fc.tuple(folder, fc.integer({ min: 1, max: 14 })), { minLength: 3, maxLength: 3 });
  let kills = 0;
  await fc.assert(
    fc.asyncProperty(rounds, folder, async (killed, last) => {
      const { root, path, write } = setUp({});
      const log = join(folderWith({ log: "" }), "log");
      for (const [files, killAt] of [...killed, [last, 0] as const]) {
        for (const name of ["a", "b", "c"] as const) {
          if (files[name]) write(`${name}.json`, JSON.stringify(files[name]));
          else rmSync(join(root, `${name}.json`), { force: true });
        }
        const { signal, stderr } = await startNode([fixture("sync-consumer.mjs"), root, path, log, String(killAt)])
          .ended;
        expect(stderr).toBe("");
        if (signal) kills++;
      }
      const expected = apply(new Map(), [{ type: "upsert", documents: (await load(root)).documents }]);
      expect(apply(new Map(), jsonLines(readFileSync(log, "utf8")))).toEqual(expected);
    }),
    { numRuns: Number(process.env.KILL_RUNS ?? 10) },
  );
  expect(kills).toBeGreaterThan(10);
}, 600_000);

test.each([[[]], [["--out", "changes.jsonl"]]])("docsluice sync %j writes each change once", async (flags) => {
  const cwd = folderWith({ "a.txt": "a" });
  const run = async () => {
    const { status, stdout } = await docsluice(["sync", ".", "--state", "state", ...flags], { cwd });
    expect(status).toBe(0);
    return jsonLines(flags.length > 0 ? readFileSync(join(cwd, "changes.jsonl"), "utf8") : stdout);
  };
  expect(await run()).toMatchObject([{ type: "upsert", documents: [{ pageContent: "a" }] }]);
  expect(await run()).toEqual([]);
});

test("a format's new version has only the files that used it parsed again", async () => {
  const zip = (name: string) => zipSync({ [name]: Buffer.from("name,age\nAda,36\n") });
  const files = { "a.csv": "name\nAda\n", "b.txt": "note", "rows.zip": zip("c.csv"), "notes.zip": zip("d.txt") };
  const root = folderWith(files);
  const state = new Map();
  async function parsed(workers = 0) {
    const names: string[] = [];
    const onProgress = ({ source }: { source: string }) => names.push(source.slice(root.length + 1));
    // Workers run the built files.
    const api = workers > 0 ? await import("../../dist/index.js") : { sync, GenericLoader };
    await collect(api.sync(api.GenericLoader.from(root, { onProgress, workers }), { state }));
    return names;
  }
  expect(await parsed(1)).toHaveLength(4);
  expect(await parsed()).toEqual([]);

  const csv = FORMATS.find(({ name }) => name === "csv")!;
  csv.version++;
  onTestFinished(() => void csv.version--);
  expect(await parsed()).toEqual(["a.csv", "rows.zip"]);
  expect(await parsed()).toEqual([]);
});
