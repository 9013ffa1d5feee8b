import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { startNode } from "../support/cli.js";
import { folderWith } from "../support/files.js";

const SCRIPT = fileURLToPath(new URL("../../scripts/release.ts", import.meta.url));
const TSX = pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href;

/** A throw-away repository at v1.2.3, with these commits after the tag. */
function repository(...messages: string[]) {
  const cwd = folderWith({ "package.json": '{ "name": "sample", "version": "1.2.3" }' });
  const git = (...args: string[]) => execFileSync("git", args, { cwd, encoding: "utf8" }).trim();
  git("init", "--quiet");
  git("config", "user.name", "Release test");
  git("config", "user.email", "release@example.com");
  git("add", ".");
  git("commit", "--message", "feat!: start");
  git("tag", "v1.2.3");
  for (const message of messages) git("commit", "--allow-empty", "--message", message);
  return {
    git,
    release: (...flags: string[]) => startNode(["--import", TSX, SCRIPT, ...flags], { cwd }).ended,
    state: () => ({
      version: JSON.parse(readFileSync(join(cwd, "package.json"), "utf8")).version,
      tags: git("tag", "--points-at", "HEAD"),
      files: readdirSync(cwd),
    }),
  };
}

test.each([
  [["fix: a", "docs: b"], "1.2.4"],
  [["tidy up"], "1.2.4"],
  [["fix: a", "feat(pdf): b"], "1.3.0"],
  [["feat: a", "fix!: b"], "2.0.0"],
  [["fix: a\n\nBREAKING CHANGE: b"], "2.0.0"],
])("%j gives %s, and a second run does nothing", async (messages, version) => {
  const { release, state } = repository(...messages);
  const released = { version, tags: `v${version}`, files: [".git", "package.json"] };
  expect(await release()).toMatchObject({ status: 0 });
  expect(state()).toEqual(released);
  expect((await release()).stdout).toContain("Nothing has changed");
  expect(state()).toEqual(released);
});

test("a dry run names the version and changes nothing", async () => {
  const { release, state } = repository("feat: a");
  expect((await release("--dry-run")).stdout).toContain("1.2.3 to 1.3.0");
  expect(state()).toMatchObject({ version: "1.2.3", tags: "" });
});

test("a tag that exists on another branch stops it", async () => {
  const { git, release, state } = repository("fix: a");
  git("tag", "v1.2.4", git("commit-tree", "HEAD^{tree}", "-m", "fix: elsewhere"));
  expect((await release()).stdout).toContain("exists already");
  expect(state()).toMatchObject({ version: "1.2.3", tags: "" });
});
