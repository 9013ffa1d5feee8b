import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { describe, expect, test } from "vitest";
import { collect } from "../../src/core/iterables.js";
import { GenericLoader, type LoadOptions, sync } from "../../src/index.js";
import { failure, load } from "../support/load.js";
import { numbered, setUp, shelf } from "./support.js";

describe("another spelling of the source is the same source", () => {
  const SPELLINGS: Record<string, (root: string) => string> = {
    absolute: (root) => join(root, "docs"),
    relative: (root) => `./${relative(".", root)}/docs/`,
    "through a link": (root) => join(root, "link"),
  };
  const pairs = Object.keys(SPELLINGS).flatMap((a) => Object.keys(SPELLINGS).flatMap((b) => (a === b ? [] : [[a, b]])));

  test.each(pairs)("%s, then %s", async (first, second) => {
    for (const rest of ["", "/**/*.txt"]) {
      const { root, run, start, write } = setUp({ "docs/sub/a.txt": "a", "docs/b.txt": "b" });
      symlinkSync(join(root, "docs"), join(root, "link"), "junction");
      const [before, now] = [first, second].map(
        (name) => SPELLINGS[name!]!(root).replace(/\/$/, rest ? "" : "/") + rest,
      );
      await run({}, before);
      expect(await run({}, now)).toEqual([]);
      rmSync(join(root, "docs/b.txt"));
      write("docs/sub/a.txt", "A");
      const { documents } = await load(before!);
      expect(await collect(start({}, now))).toEqual([
        { type: "upsert", documents },
        { type: "delete", ids: [expect.any(String)] },
      ]);
      expect(await run({}, before)).toEqual([]);
    }
  });

  test("a bucket's folder with and without its slash", async () => {
    const { run } = setUp({});
    const source = shelf({ "s3://bucket/docs/a.txt": "a" });
    await run({}, { ...source, location: "s3://bucket/docs/" });
    expect(await run({}, { ...source, location: "s3://bucket/docs" })).toEqual([]);
  });

  test("a state inside the source is no part of it through a link either", async () => {
    const { root } = setUp({ "docs/a.txt": "a" });
    symlinkSync(join(root, "docs"), join(root, "link"), "junction");
    const run = () => collect(sync(GenericLoader.from(join(root, "link")), { state: join(root, "docs/state.json") }));
    expect([(await run()).length, (await run()).length]).toEqual([1, 0]);
  });
});

describe("a source that has moved", () => {
  async function moved(options: LoadOptions = {}, files: Record<string, string> = { "old/a.json": '["x", "y"]' }) {
    const place = setUp(files);
    const [old, now] = [join(place.root, "old"), join(place.root, "new")];
    await place.run(options, old);
    renameSync(old, now);
    return { ...place, old, now };
  }

  test("is refused, with the option to use", async () => {
    const { run, now, root } = await moved();
    expect((await failure(run({}, now))).message).toContain("movedFrom");
    expect((await failure(run({}, now, { movedFrom: join(root, "typo") }))).message).toContain("another source");
  });

  test.each(["position", "content"] as const)("keeps its ids by %s, and has only its metadata updated", async (ids) => {
    const { run, start, index, old, now } = await moved({ ids });
    const documents = [...index.keys()].map((id) => ({ id, metadata: { source: join(now, "a.json") } }));
    expect(await collect(start({ ids }, now, { movedFrom: old }))).toMatchObject([{ sameText: true, documents }]);
    expect(await run({ ids }, now, { movedFrom: old })).toEqual([]);
    writeFileSync(join(now, "a.json"), '["x"]');
    expect(await run({ ids }, now)).toEqual(["-y"]);
  });

  test("may move again, and back", async () => {
    const { run, index, root, old, now } = await moved();
    const ids = [...index.keys()];
    await run({}, now, { movedFrom: old });
    for (const [from, to] of [
      [now, join(root, "third")],
      [join(root, "third"), old],
    ] as const) {
      renameSync(from, to);
      expect(await run({}, to, { movedFrom: from })).toEqual(["+x", "+y"]);
    }
    expect([...index.keys()]).toEqual(ids);
  });

  test("keeps each file in its shard", async () => {
    const options = { shard: { index: 0, count: 2 } };
    const { run, index, old, now } = await moved(options, numbered(20, "old/"));
    const before = new Map(index);
    await run(options, now, { movedFrom: old });
    expect(index).toEqual(before);
  });

  test("does not share its ids with files that come to lie in its old place", async () => {
    const { run, index, old, now } = await moved();
    await run({}, now, { movedFrom: old });
    mkdirSync(old);
    writeFileSync(join(old, "a.json"), '["z"]');
    expect(await run({}, [now, old])).toEqual(["+z"]);
    expect([...index.values()]).toEqual(["x", "y", "z"]);
  });
});
