import { cpSync, existsSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { connect } from "@lancedb/lancedb";
import fc from "fast-check";
import { expect, test } from "vitest";
import { loadDocuments, StructureSplitter } from "../../../src/index.js";
import { startNode } from "../../support/cli.js";
import { folderWith } from "../../support/files.js";
import { embeddingsAnswer, mockEndpoint } from "../../support/openai.js";
import { vectorOf } from "../../sync/support.js";

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));
const cwd = here("../../..");
const NOTHING = { upserted: 0, updated: 0, deleted: 0, embedded: 0, failed: 0 };
const byId = (a: any, b: any) => (a.id < b.id ? -1 : 1);

async function rowsIn(database: string) {
  const rows = await (await (await connect(database)).openTable("chunks")).query().toArray();
  return rows
    .map(({ id, text, metadata, vector }) => ({ id, text, metadata: JSON.parse(metadata), vector: [...vector] }))
    .sort(byId);
}

async function freshRows(folder: string, ids: "position" | "content", chunkSize: number) {
  const chunks = await loadDocuments(folder, { ids, transformers: [new StructureSplitter({ chunkSize })] });
  return chunks
    .map(({ id, pageContent: text, metadata }) => ({ id, text, metadata, vector: vectorOf(text) }))
    .sort(byId);
}

test("the recipe keeps a LanceDB table current, as the docs say", async () => {
  const project = folderWith({ "package.json": '{ "type": "module" }', "node_modules/.keep": "" });
  const [notes, database] = [join(project, "notes"), join(project, "database")];
  cpSync(join(cwd, "examples/lancedb"), project, { recursive: true });
  cpSync(join(cwd, "examples/data/notes"), notes, { recursive: true });
  symlinkSync(cwd, join(project, "node_modules/docsluice"));
  symlinkSync(here("../node_modules/@lancedb"), join(project, "node_modules/@lancedb"));
  const { baseUrl } = await mockEndpoint((request) => embeddingsAnswer(request, vectorOf));
  const env = { ...process.env, OPENAI_BASE_URL: baseUrl, OPENAI_API_KEY: "test" };
  async function run(...question: string[]) {
    const args = ["--import", "tsx", join(project, "keep-current.ts"), notes, database, ...question];
    const { stdout, stderr } = await startNode(args, { cwd, env }).ended;
    expect(stderr).toBe("");
    expect(await rowsIn(database)).toEqual(await freshRows(notes, "content", 1000));
    const [counts, ...found] = stdout.split("\n");
    return { ...JSON.parse(counts!), found: found.filter((line) => line.startsWith(notes)).length };
  }

  expect(await run("What feeds a starter?")).toEqual({ ...NOTHING, upserted: 6, embedded: 6, found: 3 });
  expect(await run()).toMatchObject(NOTHING);
  renameSync(join(notes, "starter.md"), join(notes, "o'clock.md"));
  writeFileSync(join(notes, "tolls.csv"), "boat,toll\nBarge,12\n");
  expect(await run()).toMatchObject({ ...NOTHING, upserted: 2, deleted: 1, embedded: 1 });
  writeFileSync(join(notes, "tolls.csv"), "boat,toll\nSkiff,3\nBarge,12\n");
  expect(await run()).toMatchObject({ ...NOTHING, upserted: 1, updated: 1, embedded: 1 });
});

test.each(["position", "content"] as const)(
  "after random edits, renames, bad files, failures and kills, LanceDB equals a fresh load, with ids by %s",
  async (ids) => {
    const name = fc.constantFrom("a", "b", "c", "d");
    const words = fc.array(fc.constantFrom("lock", "weir", "barge", "toll"), { minLength: 1, maxLength: 5 });
    const edit = fc.oneof(
      { weight: 3, arbitrary: fc.record({ write: name, words }) },
      fc.record({ rename: name, to: name }),
      fc.record({ remove: name }),
      fc.record({ spoil: name }),
    );
    const edits = fc.array(edit, { minLength: 2, maxLength: 4 });
    const round = fc.record({ edits, step: fc.integer({ min: 1, max: 18 }), kills: fc.boolean() });
    const seed = Number(process.env.SEED ?? 1) + ids.length;
    const rounds = fc.sample(round, { seed, numRuns: Number(process.env.KILL_ROUNDS ?? 16), unbiased: true });

    const folder = folderWith({ "kept.md": "# Locks\n\nA lock lifts a boat.\n" });
    const database = folderWith();
    const pathOf = (file: string) => join(folder, `${file}.json`);
    const run = (fault = {}) => {
      const settings = JSON.stringify({ folder, database, ids, ...fault });
      return startNode(["--import", "tsx", here("fixtures/killed-sync.mjs"), settings], { cwd }).ended;
    };
    const endings = { killed: 0, failed: 0 };
    for (const [number, { edits, ...fault }] of rounds.entries()) {
      for (const change of edits) {
        if ("write" in change) writeFileSync(pathOf(change.write), JSON.stringify(change.words));
        else if ("remove" in change) rmSync(pathOf(change.remove), { force: true });
        else if ("spoil" in change) writeFileSync(pathOf(change.spoil), "[");
        else if (existsSync(pathOf(change.rename))) renameSync(pathOf(change.rename), pathOf(change.to));
      }
      const { status, signal, stderr } = await run(fault);
      if (signal) endings.killed++;
      else if (status !== 0) {
        expect(stderr).toContain("down");
        endings.failed++;
      }
      if (number % 8 !== 7) continue;
      // A bad file keeps its old documents, which a fresh load cannot know.
      await loadDocuments(folder, { onError: ({ source }) => writeFileSync(source!, '["mended"]') });
      expect((await run()).stderr).toBe("");
      expect(await rowsIn(database)).toEqual(await freshRows(folder, ids, 40));
    }
    expect(JSON.parse((await run()).stdout)).toEqual(NOTHING);
    expect(Math.min(endings.killed, endings.failed)).toBeGreaterThan(1);
  },
  600_000,
);
