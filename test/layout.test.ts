import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

const LEAVES = "workers clusterers embedders splitters parsers kit writers loaders blob model core".split(" ");
const PIPELINE = ["pipeline", ...LEAVES];
const MAY_IMPORT: Record<string, string[]> = {
  mcp: PIPELINE,
  viewer: PIPELINE,
  cli: ["mcp", "viewer", "queue", "jobs", "analysis", "sync", ...PIPELINE],
  queue: ["jobs", "core"],
  jobs: ["analysis", "sync", ...PIPELINE],
  analysis: PIPELINE,
  sync: PIPELINE,
  pipeline: LEAVES,
  workers: ["parsers", "blob", "model", "core"],
  clusterers: ["core"],
  embedders: ["blob", "model", "core"],
  splitters: ["writers", "model", "core"],
  parsers: ["kit", "writers", "blob", "model", "core"],
  kit: ["blob", "model", "core"],
  writers: ["model", "core"],
  loaders: ["blob", "core"],
  blob: ["core"],
  model: ["core"],
  core: [],
};

const root = new URL("../src/", import.meta.url);
const files = readdirSync(root, { recursive: true, encoding: "utf8" })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".ts") && file.includes("/"));
const read = (file: string) => readFileSync(new URL(file, root), "utf8");
const folderOf = (file: string) => file.split("/")[0]!;

/** Imports of types and lazy imports count too. */
const imports = new Map(
  files.map((file) => {
    const matches = read(file).matchAll(/(?:from |import ?\(?)"(\.[^"]+)\.js"/g);
    return [file, [...matches].map((match) => posix.join(posix.dirname(file), `${match[1]}.ts`))];
  }),
);
const edges = [...imports].flatMap(([file, targets]) => targets.map((target) => ({ file, target })));

test("every folder of the source has its place in the layout", () => {
  expect([...new Set(files.map(folderOf))].sort()).toEqual(Object.keys(MAY_IMPORT).sort());
});

test("imports run down the layout", () => {
  const crossings = edges.filter(({ file, target }) => folderOf(target) !== folderOf(file));
  expect(crossings.length).toBeGreaterThan(0);
  expect(crossings.filter(({ file, target }) => !MAY_IMPORT[folderOf(file)]!.includes(folderOf(target)))).toEqual([]);
});

test("no files import each other in a circle", () => {
  const circles: string[] = [];
  const done = new Set<string>();
  const visit = (file: string, path: string[]) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(" > "));
    else if (!done.has(file)) {
      for (const target of imports.get(file) ?? []) visit(target, [...path, file]);
      done.add(file);
    }
  };
  for (const file of files) visit(file, []);
  expect(circles).toEqual([]);
});

test("no two types have one name", () => {
  const names = files.flatMap((file) => read(file).match(/(?<=^(?:export )?(?:interface|type|class) )\w+/gm) ?? []);
  expect(names.filter((name, at) => names.indexOf(name) !== at)).toEqual([]);
});

const formatOf = (file: string) => /^parsers\/(?!routing\/)([^/]+)\//.exec(file)?.[1];

test("each format has its options and its reader", () => {
  const formats = new Set(files.flatMap((file) => formatOf(file) ?? []));
  const wanted = [...formats].flatMap((name) => [`parsers/${name}/options.ts`, `parsers/${name}/${name}.ts`]);
  expect(wanted.filter((file) => !existsSync(new URL(file, root)))).toEqual([]);
});

test("a format uses another only through its front door", () => {
  const crossings = edges.filter(
    ({ file, target }) => formatOf(file) && formatOf(target) && formatOf(file) !== formatOf(target),
  );
  expect(crossings.length).toBeGreaterThan(0);
  expect(
    crossings.filter(({ target }) => ![formatOf(target), "options"].includes(posix.basename(target, ".ts"))),
  ).toEqual([]);
});
