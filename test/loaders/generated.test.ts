import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../support/files.js";
import { load } from "../support/load.js";

const GENERATED = [
  "package-lock.json",
  "api/Cargo.lock",
  "go.sum",
  "web/app.min.css",
  "web/main.3f2a1b9c.css",
  "web/app.css.map",
  "web/node_modules/a/index.txt",
  "vendor/b.txt",
];
const WRITTEN = ["clock.json", "go.mod", "state.lock", "vendor.txt", "web/admin.css", "web/report-20200303.css"];
const repository = () => folderWith(Object.fromEntries([...GENERATED, ...WRITTEN].map((path) => [path, `"${path}"`])));

test("skipGenerated leaves out what tools made or fetched", async () => {
  const { texts, warnings } = await load(repository(), { skipGenerated: true, parser: "text" });
  expect({ texts, warnings }).toEqual({ texts: WRITTEN.map((path) => `"${path}"`), warnings: [] });
});

test("without it, one warning tells of them for all the sources of a run, unless it is false", async () => {
  const { texts, warnings } = await load([repository(), repository()], { parser: "text" });
  expect(texts).toHaveLength(2 * (GENERATED.length + WRITTEN.length));
  expect(warnings).toMatchObject([{ code: "GENERATED_FILES", message: expect.stringContaining("skipGenerated") }]);
  expect((await load(repository(), { skipGenerated: false, parser: "text" })).warnings).toEqual([]);
});

test("a file or folder that is asked for by name is loaded", async () => {
  const sources = ["go.sum", "web/node_modules/a"].map((path) => join(repository(), path));
  expect((await load(sources, { skipGenerated: true })).texts).toHaveLength(2);
});
