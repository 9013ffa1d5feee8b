import { existsSync, readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { embed, LsaEmbedder } from "../../src/embedders.js";
import { GenericLoader, syncIndex } from "../../src/index.js";
import { docsluice } from "../support/cli.js";
import { folderWith } from "../support/files.js";

const URI = "s3://bucket/kept";
const REFUSAL = "is kept on this machine, and not at s3://";

test.each([
  ["sync", "--state", URI],
  ["inspect", "--html", URI],
  ["cluster", "--save-model", URI],
  ["cluster", "--embedder", "transformers", "--embedding-cache", URI],
])("%s %s takes no URI for a folder named s3:", async (command, ...flags) => {
  const cwd = folderWith({ "a.txt": "locks" });
  const { status, stderr } = await docsluice([command, "a.txt", ...flags], { cwd });
  expect([status, stderr, readdirSync(cwd)]).toEqual([2, expect.stringContaining(REFUSAL), ["a.txt"]]);
});

test("nor do the functions", async () => {
  const embedder = await LsaEmbedder.fit(["locks"]);
  const index = { async upsert() {}, async delete() {} };
  await expect(embedder.save(URI)).rejects.toThrow(REFUSAL);
  expect(() => embed([], embedder, { cache: URI })).toThrow(REFUSAL);
  for (const options of [{ state: URI }, { state: new Map(), cache: URI }]) {
    await expect(syncIndex(GenericLoader.from(folderWith()), index, { embedder, ...options })).rejects.toThrow(REFUSAL);
  }
});

test("a file: URL names its path, and a state that lies under s3: still opens", async () => {
  const cwd = folderWith({ "a.txt": "locks", "s3:/bucket/other": "" });
  const syncWith = (state: string) => docsluice(["sync", "a.txt", "--state", state, "--workers", "0"], { cwd });
  await syncWith(pathToFileURL(join(cwd, "state")).href);
  expect(existsSync(join(cwd, "file:"))).toBe(false);
  renameSync(join(cwd, "state"), join(cwd, URI));
  expect(await syncWith(URI)).toMatchObject({ status: 0, stdout: "" });
});
