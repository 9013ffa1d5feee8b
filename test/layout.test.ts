import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

const LEAVES = ["clusterers", "embedders", "splitters", "parsers", "loaders", "blob", "core"];
const MAY_IMPORT: Record<string, string[]> = {
  cli: ["queue", "pipeline", ...LEAVES],
  queue: ["pipeline", "core"],
  pipeline: LEAVES,
  clusterers: ["core"],
  embedders: ["blob", "core"],
  splitters: ["core"],
  parsers: ["blob", "core"],
  loaders: ["blob", "core"],
  blob: ["core"],
  core: [],
};

const root = new URL("../src/", import.meta.url);
const files = readdirSync(root, { recursive: true, encoding: "utf8" })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".ts") && file.includes("/"));
const folderOf = (file: string) => file.split("/")[0]!;

function importsOf(file: string) {
  const matches = readFileSync(new URL(file, root), "utf8").matchAll(/(?:from |import ?\(?)"(\.[^"]+)"/g);
  return [...matches].map((match) => posix.join(posix.dirname(file), match[1]!));
}

test("every folder of the source has its place in the layout", () => {
  expect(Object.keys(MAY_IMPORT)).toEqual(expect.arrayContaining([...new Set(files.map(folderOf))]));
});

test("imports run down the layout", () => {
  const crossings = files.flatMap((file) =>
    importsOf(file)
      .filter((target) => folderOf(target) !== folderOf(file))
      .map((target) => ({ file, target })),
  );
  expect(crossings.length).toBeGreaterThan(0);
  expect(crossings.filter(({ file, target }) => !MAY_IMPORT[folderOf(file)]!.includes(folderOf(target)))).toEqual([]);
});
