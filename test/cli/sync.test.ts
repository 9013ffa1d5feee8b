import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { docsluice, jsonLines } from "../support/cli.js";
import { folderWith } from "../support/files.js";
import { numbered } from "../sync/support.js";

const syncIn = (cwd: string, ...flags: string[]) =>
  docsluice(["sync", "docs", "--state", "state", "--workers", "0", ...flags], { cwd });

test("--append keeps the changes that --out holds, and without it their loss is told", async () => {
  const cwd = folderWith({ "docs/a.txt": "a", "out.jsonl": '{"type":"delete","ids":["é"]}' });
  const changes = () => jsonLines(readFileSync(join(cwd, "out.jsonl"), "utf8"));
  expect((await syncIn(cwd, "--out", "out.jsonl", "--append")).stderr).not.toContain("CHANGES_REPLACED");
  expect(changes()).toMatchObject([{ ids: ["é"] }, { documents: [{ pageContent: "a" }] }]);
  expect((await syncIn(cwd, "--out", "out.jsonl")).stderr).toMatch(/CHANGES_REPLACED .*--append/);
  expect(changes()).toEqual([]);
});

test("--dry-run writes the changes and no file, and --max-delete-share refuses a mass deletion", async () => {
  const cwd = folderWith({ ...numbered(10, "docs/"), "docs/a.json": '["x"]' });
  await syncIn(cwd, "--ids", "content");
  const state = readFileSync(join(cwd, "state"), "utf8");
  for (const name of Object.keys(numbered(10, "docs/"))) rmSync(join(cwd, name));
  writeFileSync(join(cwd, "docs/a.json"), '["new", "x"]');
  const flags = ["--ids", "content", "--dry-run", "--max-delete-share", "0.9", "--out", "out.jsonl"];
  const { status, stdout, stderr } = await syncIn(cwd, ...flags);
  expect(jsonLines(stdout)).toMatchObject([{ documents: [{ pageContent: "new" }] }, { sameText: true }]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/LIMIT_EXCEEDED .*10 of its 11 files/)]);
  expect([readFileSync(join(cwd, "state"), "utf8"), existsSync(join(cwd, "out.jsonl"))]).toEqual([state, false]);
});
