import { spawnSync } from "node:child_process";
import { closeSync, openSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { CLI, docsluice, jsonLines, startNode } from "../support/cli.js";
import { folderWith } from "../support/files.js";

test("writes JSON Lines to standard output and a tally to standard error", async () => {
  const cwd = folderWith({ "in/a.csv": "k|v\n1|2", "in/b.bin": Buffer.alloc(9) });
  const run = await docsluice(["load", "in", "--csv-metadata-columns", "k", "--metadata", "team=a=b"], { cwd });
  expect(run.status).toBe(0);
  expect(jsonLines(run.stdout)).toMatchObject([
    { pageContent: "v: 2", metadata: { file_path: join("in", "a.csv"), k: "1", team: "a=b" } },
  ]);
  expect(run.stderr).toMatch(/warning UNSUPPORTED_TYPE .*b\.bin/);
  expect(run.stderr).toContain("1 document from 2 files (1 loaded, 1 skipped, 0 failed)");
});

test("goes on past a bad file and exits with 1", async () => {
  const run = await docsluice(["load", folderWith({ "a\x1b[2J.json": "{", "b.txt": "fine" })]);
  expect(run.status).toBe(1);
  expect(jsonLines(run.stdout)).toMatchObject([{ pageContent: "fine" }]);
  expect(run.stderr).toContain("error MALFORMED");
  expect(run.stderr).not.toContain("\x1b");
});

test.each([
  [[]],
  [["nope"]],
  [["load"]],
  [["load", ".", "--nope"]],
  [["load", ".", "--max-depth", "x"]],
  [["sync", "."]],
])("exits with 2 for the wrong call %j", async (args) => {
  expect(await docsluice(args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(/^docsluice: /) });
});

test("--help lists the flags", async () => {
  expect(await docsluice(["load", "--help"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("--json-text-field"),
  });
});

test("--out keeps the old file when the run cannot start, and replaces it when it can", async () => {
  const cwd = folderWith({ "a.txt": "new", "out.jsonl": "old" });
  expect((await docsluice(["load", "missing", "--out", "out.jsonl"], { cwd })).status).toBe(1);
  expect(readFileSync(join(cwd, "out.jsonl"), "utf8")).toBe("old");
  await docsluice(["load", "a.txt", "--out", "out.jsonl"], { cwd });
  expect(jsonLines(readFileSync(join(cwd, "out.jsonl"), "utf8"))).toMatchObject([{ pageContent: "new" }]);
  expect(readdirSync(cwd)).toEqual(["a.txt", "out.jsonl"]);
});

test("a closed pipe ends it quietly", async () => {
  const { child, ended } = startNode([CLI, "load", folderWith({ "a.jsonl": '"line"\n'.repeat(100_000) })]);
  child.stdout.once("data", () => child.stdout.destroy());
  expect(await ended).toMatchObject({ status: 0, stderr: "" });
});

test.each(["path", "file URL"])("--out inside the source, as a %s, is not read by the next run", async (form) => {
  const cwd = folderWith({ "a.txt": "text" });
  const out = form === "path" ? "out.jsonl" : pathToFileURL(join(cwd, "out.jsonl")).href;
  for (const _ of ["first", "second"]) await docsluice(["load", ".", "--out", out], { cwd });
  expect(jsonLines(readFileSync(join(cwd, "out.jsonl"), "utf8"))).toMatchObject([{ pageContent: "text" }]);
});

test.each([[["."]], [["a.txt", "out.jsonl"]]])("does not read the file that it prints to, given %j", (sources) => {
  const cwd = folderWith({ "a.txt": "text", "out.jsonl": '{"pageContent":"earlier"}\n' });
  const out = openSync(join(cwd, "out.jsonl"), "a");
  spawnSync(process.execPath, [CLI, "load", ...sources], { cwd, stdio: ["ignore", out, "ignore"] });
  closeSync(out);
  const texts = jsonLines(readFileSync(join(cwd, "out.jsonl"), "utf8")).map(({ pageContent }) => pageContent);
  expect(texts).toEqual(["earlier", "text"]);
});

test("--out - is standard output", async () => {
  const cwd = folderWith({ "a.txt": "text" });
  const { stdout } = await docsluice(["load", "a.txt", "--out", "-"], { cwd });
  expect(jsonLines(stdout)).toMatchObject([{ pageContent: "text" }]);
  expect(readdirSync(cwd)).toEqual(["a.txt"]);
});
