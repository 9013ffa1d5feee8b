import { chmodSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { DocsluiceError, type LoadOptions, RecursiveSplitter } from "../../src/index.js";
import { serveDirectly } from "../loaders/web-server.js";
import { CLI, jsonLines, startNode } from "../support/cli.js";
import { failure, load } from "../support/load.js";
import { BOUND_NODE, modesBind } from "../support/rights.js";
import { numbered, OWN_IDS, setUp, shelf } from "./support.js";

const SKIP: LoadOptions = { onError: "skip" };
const lines = (...texts: string[]) => texts.map((text) => (text === "{bad" ? text : `"${text}"`)).join("\n");

describe("when most files vanish", () => {
  const GUARD = { maxDeleteShare: 0.5 };
  async function synced(count: number) {
    const [place, source] = [setUp({}), shelf(numbered(count))];
    const run = (items: Record<string, string>, options = {}) =>
      place.run({}, Object.assign(source, { items }), options);
    await run(numbered(count));
    return { ...place, run };
  }

  test("sync warns, and deletes them", async () => {
    const { run, warnings } = await synced(51);
    expect(await run(numbered(1))).toHaveLength(50);
    expect(warnings).toMatchObject([{ code: "MANY_DELETES", message: expect.stringContaining("50 of its 51 files") }]);
  });

  test("with a limit, nothing is deleted, in an edited file either, until the limit is raised", async () => {
    const { run, index } = await synced(51);
    const left = { "0.txt": " " };
    expect((await failure(run(left, GUARD))).code).toBe("LIMIT_EXCEEDED");
    expect(index.size).toBe(51);
    await run(left, { maxDeleteShare: 1 });
    expect(index.size).toBe(0);
  });

  test.each([
    [10, 1, true],
    [11, 1, false],
    [20, 10, true],
    [21, 10, false],
  ])("of %i files, keeping %i is allowed: %s", async (known, left, isAllowed) => {
    const { run, index } = await synced(known);
    await (isAllowed ? run(numbered(left), GUARD) : failure(run(numbered(left), GUARD)));
    expect(index.size).toBe(isAllowed ? left : known);
  });

  test("the files of a wrong drive do not outnumber the known ones at the next run", async () => {
    const { run } = await synced(10);
    for (const _ of [1, 2]) {
      expect((await failure(run(numbered(30, "other-"), GUARD))).message).toContain("10 of its 10 files");
    }
  });

  test("files that came in a run that ended count as known", async () => {
    const { run } = await synced(10);
    await run({ ...numbered(10), ...numbered(30, "more-") }, GUARD);
    expect(await run(numbered(30, "more-"), GUARD)).toHaveLength(10);
  });

  test.each(["bytes", "texts"])("a file whose %s turn up elsewhere has only moved", async (by) => {
    const { root, run, index, write } = setUp(numbered(12, "old/"));
    await run();
    renameSync(join(root, "old"), join(root, "new"));
    if (by === "texts")
      for (const [name, text] of Object.entries(numbered(12, "old/")))
        write(name.replace("old", "new"), `\uFEFF${text}`);
    expect(await run({}, root, GUARD)).toHaveLength(24);
    expect(index.size).toBe(12);
  });
});

describe("an id that a live file holds is never deleted", () => {
  const options = { transformers: [OWN_IDS] };

  test("after a rename", async () => {
    const { root, run, index } = setUp({ "a.json": '["1:x", "2:y"]' });
    await run(options);
    renameSync(join(root, "a.json"), join(root, "b.json"));
    expect(await run(options)).toEqual(["+1:x", "+2:y"]);
    expect(index.size).toBe(2);
    expect(await run(options)).toEqual([]);
  });

  test("when rows pass to a file that is listed earlier, or later", async () => {
    const { run, write } = setUp({ "a.json": '["1:x", "2:y"]', "b.json": '["3:z", "4:w"]' });
    await run(options);
    write("a.json", '["3:z"]');
    write("b.json", '["1:x", "4:w"]');
    expect(await run(options)).toEqual(["+3:z", "+1:x", "-2:y"]);
  });

  test("when a file that had written over it goes, and the holder's document comes back", async () => {
    const { root, run, write } = setUp({ "a.json": '["1:original", "2:y"]' });
    await run(options);
    write("copy.json", '["1:copy"]');
    await run(options);
    rmSync(join(root, "copy.json"));
    expect(await run(options)).toEqual(["+1:original"]);
    expect(await run(options)).toEqual([]);
  });

  test("when a bad file ends the run first, which holds back no id of docsluice's own", async () => {
    for (const [transformer, left] of [
      [OWN_IDS, 2],
      [new RecursiveSplitter({ chunkSize: 9 }), 1],
    ] as const) {
      const { run, write, index } = setUp({ "a.json": '["1:x", "2:y"]' });
      await run({ transformers: [transformer] });
      write("a.json", '["1:x"]');
      write("b.json", "[");
      await failure(run({ transformers: [transformer] }));
      expect(index.size).toBe(left);
    }
  });

  test("when a transformer drops both the id and the source", async () => {
    const { run, index } = setUp({ "a.txt": "a", "b.txt": "b" });
    const bare = {
      async *transform(documents: any) {
        for await (const { pageContent } of documents) yield { pageContent, metadata: {} };
      },
    };
    await run({ transformers: [bare] });
    expect([...index.values()]).toEqual(["a", "b"]);
  });
});

describe("what cannot be listed holds back only what lies under it", () => {
  test.skipIf(!modesBind)("a folder without rights, with known files or with none", async () => {
    const { root, path, run, index } = setUp({ "closed/a.txt": "a", "closed.txt": "b", "c.txt": "c" });
    await run();
    rmSync(join(root, "closed.txt"));
    mkdirSync(join(root, "lost+found"), { mode: 0 });
    chmodSync(join(root, "closed"), 0);
    const args = [CLI, "sync", root, "--state", path, "--workers", "0"];
    const { stdout, stderr } = await startNode(args, {}, BOUND_NODE).ended;
    for (const name of ["closed", "lost+found"]) chmodSync(join(root, name), 0o700);
    expect(jsonLines(stdout).flatMap(({ ids }) => ids.map((id: string) => index.get(id)))).toEqual(["b"]);
    expect(stderr).toMatch(/INCOMPLETE_LISTING .* 1 file there/);
  });

  test.each(["drive", "drive/*.txt"])("the member %s of a list", async (member) => {
    const { root, run } = setUp({ "drive/a.txt": "a", "local/b.txt": "b", "local/c.txt": "c" });
    const sources = [join(root, member), join(root, "local")];
    await run({}, sources);
    for (const name of ["drive", "local/b.txt"]) rmSync(join(root, name), { recursive: true });
    expect(await run(SKIP, sources)).toEqual(["-b"]);
  });

  test("a folder of a custom loader", async () => {
    const { run } = setUp({});
    const source = shelf({ "wiki/a.txt": "a", "b.txt": "b", "c.txt": "c" });
    await run({}, source);
    source.items = { "c.txt": "c" };
    source.fault = (context) => context.fail(new DocsluiceError("NETWORK", "cut", { source: "wiki/" }));
    expect(await run(SKIP, source)).toEqual(["-b"]);
  });
});

test("a URL that answers 410 loses its documents, and one that answers 404 keeps them", async () => {
  const statuses: Record<string, number> = {};
  const { url: origin } = await serveDirectly(({ url = "" }, response) =>
    response.writeHead(statuses[url] ?? 200).end(url),
  );
  const { run, warnings } = setUp({});
  const urls = [`${origin}/gone.txt`, `${origin}/missing.txt`];
  await run({}, urls);
  statuses["/gone.txt"] = 410;
  expect(await run({}, urls)).toEqual(["-/gone.txt"]);
  expect(warnings).toMatchObject([{ code: "NOT_FOUND", source: urls[0] }]);
  statuses["/missing.txt"] = 404;
  expect(await run(SKIP, urls)).toEqual([]);
});

describe("a file with a fault", () => {
  test.each(["position", "content"] as const)("follows its good lines, with ids by %s", async (ids) => {
    const { root, run, write, index, warnings } = setUp({ "a.jsonl": lines("a", "b", "c", "d") });
    await run({ ids });
    for (const content of [lines("a", "{bad", "C", "d", "e"), lines("{bad", "C", "d"), lines("{bad", "C", "d")]) {
      write("a.jsonl", content);
      await run({ ids, ...SKIP });
      const { documents } = await load(root, { ids, ...SKIP });
      expect(index).toEqual(new Map(documents.map(({ id, pageContent }) => [id, pageContent])));
    }
    expect(warnings.map(({ code }) => code)).toEqual(["MALFORMED", "MALFORMED", "MALFORMED"]);
  });

  test("keeps the lines that it lost by being cut short", async () => {
    const { run, write } = setUp({ "a.jsonl": lines("a", "b", "c", "d", "e") });
    await run();
    write("a.jsonl", lines("A", "{bad"));
    expect(await run(SKIP)).toEqual(["+A"]);
    expect(await run(SKIP)).toEqual([]);
    write("a.jsonl", lines("A", "b"));
    expect(await run()).toEqual(["-c", "-d", "-e"]);
  });

  test("keeps the documents of a bad member, and not those of members that leave later", async () => {
    const zip = (members: Record<string, string>) =>
      zipSync(Object.fromEntries(Object.entries(members).map(([name, text]) => [name, Buffer.from(text)])));
    const { run, write } = setUp({});
    write("a.zip", zip({ "a.json": '["a"]', "b.txt": "b", "c.txt": "c" }));
    await run();
    write("a.zip", zip({ "a.json": "[", "b.txt": "b", "c.txt": "c" }));
    expect(await run(SKIP)).toEqual([]);
    write("a.zip", zip({ "a.json": "[", "b.txt": "b" }));
    expect(await run(SKIP)).toEqual(["-c"]);
    write("a.zip", zip({ "b.txt": "b" }));
    expect(await run()).toEqual(["-a"]);
  });
});
