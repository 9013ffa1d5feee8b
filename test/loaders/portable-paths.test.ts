import * as files from "node:fs";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { withCapitalDrive } from "../../src/blob/absolute-path.js";
import type { SelectionOptions } from "../../src/index.js";
import { withSlashes } from "../../src/loaders/selection.js";
import { canonicalLocation } from "../../src/sync/places.js";
import { folderWith } from "../support/files.js";
import { load } from "../support/load.js";

// Plays a network or FUSE file system, on which every inode is 0.
vi.mock("node:fs", async (original) => {
  const real = await original<typeof files>();
  const stat = vi.fn((path, ...rest) => {
    const done = rest.pop();
    real.stat(path, rest[0] ?? {}, (error, stats) => done(error, stats && Object.assign(stats, { ino: 0 })));
  });
  return { ...real, stat };
});

const tree = (...paths: string[]) => folderWith(Object.fromEntries(paths.map((path) => [path, path])));
const [COMPOSED, DECOMPOSED] = ["résumé".normalize("NFC"), "résumé".normalize("NFD")];

test("folders that share an inode are all walked, and a circle of links still only once", async () => {
  const root = tree("a/b/c.txt", "d.txt");
  symlinkSync(root, join(root, "a/b/up"));
  expect((await load(root)).texts).toEqual(["a/b/c.txt", "d.txt"]);
  expect(files.stat).toHaveBeenCalled();
});

test.each<SelectionOptions>([
  { exclude: "docs\\old" },
  { exclude: "docs\\old\\" },
  { exclude: ".\\docs\\old\\*.txt" },
  { exclude: "**\\old\\**" },
  { glob: "docs\\new\\**" },
])("%j takes Windows' separator", async (options) => {
  expect((await load(tree("docs/new/a.txt", "docs/old/b.txt"), options)).texts).toEqual(["docs/new/a.txt"]);
});

test("a backslash still escapes a sign", async () => {
  expect((await load(tree("a[1].txt", "a1.txt"), { exclude: "a\\[1\\].txt" })).texts).toEqual(["a1.txt"]);
  expect(withSlashes("docs\\*.txt", false)).toBe("docs\\*.txt");
  expect(withSlashes("docs\\*\\a\\[1\\].txt", true)).toBe("docs/*/a\\[1\\].txt");
});

test.each([
  [COMPOSED, DECOMPOSED],
  [DECOMPOSED, COMPOSED],
])("an accent matches however it is encoded (%#)", async (onDisk, typed) => {
  const root = tree(`${onDisk}/a.txt`, "b.txt");
  expect((await load(root, { exclude: typed })).texts).toEqual(["b.txt"]);
  expect((await load(root, { glob: `${typed}/*` })).texts).toEqual([`${onDisk}/a.txt`]);
});

test("a drive letter has one case, and a sync state that has the other is still the source's", () => {
  const paths = ["c:\\docs\\a:b", "\\\\?\\d:\\docs", "\\\\server\\docs", "/c:/docs"];
  expect(paths.map(withCapitalDrive)).toEqual(["C:\\docs\\a:b", "\\\\?\\D:\\docs", "\\\\server\\docs", "/c:/docs"]);
  expect(canonicalLocation("c:\\docs")).toBe(canonicalLocation("C:\\docs"));
});
