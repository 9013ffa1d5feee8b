import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { env } from "@huggingface/transformers";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startNode } from "../../support/cli.js";
import { cosine } from "../../support/topics.js";
import { installWithTransformers } from "../support/installed.js";

// These are the only tests that leave the machine. They download Xenova/all-MiniLM-L6-v2 (90 MB) from huggingface.co.

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));
const python: { maxTokens: number; cases: { text: string; tokens: number; vector: number[] }[] } = JSON.parse(
  readFileSync(here("fixtures/minilm.json"), "utf8"),
);

let root: string;
let dist: string;
let embedders: typeof import("../../../src/embedders.js");

beforeAll(async () => {
  root = mkdtempSync(join(tmpdir(), "docsluice-test-"));
  dist = installWithTransformers(root);
  embedders = await import(join(dist, "embedders.js"));
  env.cacheDir = join(root, "models");
});
afterAll(() => rmSync(root, { recursive: true, force: true }));

test("the command downloads the model once, says so, and finds the topics", async () => {
  const emptyCache = join(root, "empty-cache.mjs");
  const setting = `env.cacheDir = ${JSON.stringify(env.cacheDir)};`;
  writeFileSync(emptyCache, `import { env } from "@huggingface/transformers"; ${setting}`);
  const flags = ["--embedder", "transformers", "--k", "2", "--workers", "0"];
  const command = ["--import", pathToFileURL(emptyCache).href, join(dist, "cli/main.js"), "cluster", ".", ...flags];
  const run = () => startNode(command, { cwd: here("../../../examples/data/notes") }).ended;

  const first = await run();
  expect(first.stderr).toMatch(/downloading model.onnx \(90.\d MB\)/);
  expect(Object.values(JSON.parse(first.stdout).clustering_results[0]).sort()).toEqual([
    ["crust.md", "sourdough.md", "starter.md"],
    ["locks.md", "paddles.md", "weirs.md"],
  ]);
  expect(await run()).toMatchObject({ stdout: first.stdout, stderr: expect.not.stringContaining("downloading") });
});

test("vectors and counts of tokens are those of Python's sentence-transformers", async () => {
  const warnings: string[] = [];
  const embedder = new embedders.TransformersEmbedder({
    maxTokens: python.maxTokens,
    onWarning: ({ code }) => warnings.push(code),
  });
  const texts = python.cases.map(({ text }) => text);
  const vectors = await embedder.embedDocuments(texts);
  for (const [at, { text, vector }] of python.cases.entries()) {
    expect(cosine(vectors[at]!, vector), text).toBeGreaterThan(0.999);
    expect(cosine(await embedder.embedQuery(text), vector), text).toBeGreaterThan(0.999);
  }
  expect(texts.map(await embedder.length())).toEqual(python.cases.map(({ tokens }) => tokens));
  expect(warnings).toEqual(["TRUNCATED", "TRUNCATED"]);
});
