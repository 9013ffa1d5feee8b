import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { CONVERT } from "../../src/cli/convert.js";
import { OUT_RULES } from "../../src/cli/loading.js";
import { CLI, startNode } from "../support/cli.js";
import { folderWith } from "../support/files.js";

const run = (sources: string[], outDir: string) =>
  CONVERT.run(sources, { outDir, workers: 0, quiet: true }, new AbortController().signal);

function markdownIn(folder: string) {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".md"));
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), "utf8").trim()]));
}

test("each file keeps its path below its folder or glob, and one that is named has its name", async () => {
  const root = folderWith({ "in/sub/a.txt": "a", "other/x/b.txt": "b", "c.txt": "c" });
  await run([join(root, "in"), join(root, "other/**/*.txt"), join(root, "c.txt")], join(root, "out"));
  expect(markdownIn(join(root, "out"))).toEqual({ "sub/a.txt.md": "a", "x/b.txt.md": "b", "c.txt.md": "c" });
});

test("no name leads outside the folder, and no file replaces another", async () => {
  const members = ["../../up.txt", "/abs.txt", "..\\..\\back.txt"].map((name) => [name, Buffer.from("member")]);
  const root = folderWith({
    "one/a.zip": Buffer.from(zipSync(Object.fromEntries(members))),
    "one/same.txt": "1",
    "two/same.txt": "2",
    "..\\..\\odd.txt": "odd",
  });
  const sources = ["one", "two", "..\\..\\odd.txt"].map((name) => relative(".", join(root, name)));
  await run(sources, join(root, "deep/out"));
  expect(markdownIn(root)).toEqual({
    "deep/out/a.zip!/up.txt.md": "member",
    "deep/out/a.zip!/abs.txt.md": "member",
    "deep/out/a.zip!/back.txt.md": "member",
    "deep/out/same.txt.md": "1",
    "deep/out/same (2).txt.md": "2",
    "deep/out/odd.txt.md": "odd",
  });
});

test.each([".", "out"])("a second run does not convert the output in %s", async (folder) => {
  const root = folderWith({ "a.txt": "a", "b.md": "b" });
  for (const _ of [1, 2]) await run([root], join(root, folder));
  expect(markdownIn(root)).toEqual({ "b.md": "b", [join(folder, "a.txt.md")]: "a", [join(folder, "b.md.md")]: "b" });
});

test("standard input and files go to standard output, past a bad one", async () => {
  const cwd = folderWith({ "a.html": "<h1>A</h1>", "bad.json": "[" });
  const { child, ended } = startNode([CLI, "convert", "a.html", "bad.json", "-", "--workers", "1"], { cwd });
  child.stdin.end("piped");
  const { status, stdout } = await ended;
  expect(status).toBe(1);
  expect(stdout).toMatch(/^<!-- a.html -->\n\n# A\n\n<!-- bytes:\w+ -->\n\npiped\n$/);
});

test("--out with a folder points to --out-dir", () => {
  expect(() => OUT_RULES.out.flag!.read!(["md/"])).toThrow("--out-dir md/");
});
