import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Bench, Row } from "../harness.js";

const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";
/** This file runs from bench/dist/suites. */
const PEER = fileURLToPath(new URL("../../suites/clustering.py", import.meta.url));
const SHAPE = { count: 5000, dimension: 384 };
const K = 10;
const ARTICLES = 2000;
/** About 380 words. */
const ARTICLE_LENGTH = 2300;
const TOPIC_FILES = ["chatlogs", "finance", "pubmed", "state_of_the_union", "wikitexts"];
const SEEDS = 10;

type Method = "kmeans" | "ward" | "tsne";

/** k-means takes more iterations the less its groups stand out, so it is timed on three kinds of set. */
const SETS: { name: string; groups: number; spread: number; methods: Method[] }[] = [
  { name: "10 clear groups", groups: K, spread: 1, methods: ["kmeans"] },
  { name: "10 overlapping groups", groups: K, spread: 3, methods: ["kmeans", "ward", "tsne"] },
  { name: "no groups", groups: 1, spread: 3, methods: ["kmeans"] },
];

const TARGETS: Record<Method, { title: string; atMost: number; quality: Omit<Row, "value"> }> = {
  kmeans: { title: "k-means", atMost: 2.5, quality: { name: "inertia over scikit-learn's", unit: "x", atMost: 1.01 } },
  ward: { title: "Ward", atMost: 2.5, quality: { name: "agreement with scikit-learn (ARI)", unit: "", atLeast: 1 } },
  tsne: {
    title: "t-SNE",
    atMost: 0.7,
    quality: { name: "trustworthiness less scikit-learn's", unit: "", atLeast: -0.01 },
  },
};

function labelsOf(clusters: Record<string, string[]>): number[] {
  const labels: number[] = [];
  for (const [label, ids] of Object.values(clusters).entries()) for (const id of ids) labels[Number(id)] = label;
  return labels;
}

export const tasks = {
  async vectors({ path, method }: { path: string; method: Method }) {
    const { cluster, reduceDimensions } = await import("docsluice/clusterers");
    const values = new Float64Array(new Uint8Array(readFileSync(path)).buffer);
    const items = Array.from({ length: SHAPE.count }, (_, row) => ({
      embedding: values.subarray(row * SHAPE.dimension, (row + 1) * SHAPE.dimension),
    }));
    return async () =>
      method === "tsne"
        ? (await reduceDimensions(items)).map(({ coordinates }) => coordinates)
        : labelsOf(await cluster(items, { algorithm: method, k: K }));
  },

  async lsa(path: string) {
    const { LsaEmbedder } = await import("docsluice/embedders");
    const texts: string[] = JSON.parse(readFileSync(path, "utf8"));
    return async () => {
      const vectors = await (await LsaEmbedder.fit(texts)).embedDocuments(texts);
      return vectors.filter((vector) => vector.some((value) => value !== 0)).length;
    };
  },
};

function peer<Result>(action: string, input: object): Result {
  // The two settings that pin OpenBLAS to an older kernel would slow the peer.
  const { OPENBLAS_CORETYPE: _core, OPENBLAS_L2_SIZE: _cache, ...rest } = process.env;
  const env = { ...rest, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  return JSON.parse(execFileSync(PYTHON, [PEER, action], { input: JSON.stringify(input), env, encoding: "utf8" }));
}

export async function run(bench: Bench): Promise<void> {
  if (spawnSync(PYTHON, ["-c", "import sklearn"]).status !== 0) {
    console.log("clustering: skipped. It needs scikit-learn: apt-get install python3-sklearn, or set PYTHON.");
    return;
  }
  await againstSklearn(bench);
  const folder = bench.corpus && join(bench.corpus, "chunking");
  if (!folder || !existsSync(folder)) {
    console.log(
      "clustering: LSA is skipped. It needs --corpus, with the five texts of chunking_evaluation in chunking/.",
    );
    return;
  }
  const sources = TOPIC_FILES.map((name) => readFileSync(join(folder, `${name}.md`), "utf8"));
  await lsaSpeed(bench, sources.join("\n"));
  await lsaTopics(bench, sources);
}

async function againstSklearn({ scratch, measure, report }: Bench): Promise<void> {
  const path = join(scratch, "vectors");
  for (const { name, groups, spread, methods } of SETS) {
    peer("make", { path, ...SHAPE, groups, spread });
    for (const method of methods) {
      const { title, atMost, quality } = TARGETS[method];
      const ours = await measure("vectors", { path, method }, { runs: 1 });
      const input = { path, dimension: SHAPE.dimension, method, k: K, ours: ours.result };
      const theirs = peer<{ seconds: number; quality: number }>("compare", input);
      report({
        name: `${title} on 5,000 x 384, ${name}: time over scikit-learn's`,
        value: ours.cpuSeconds / theirs.seconds,
        unit: "x",
        atMost,
        detail: `cpu: ours ${ours.cpuSeconds.toFixed(2)} s, ${ours.memoryMb.toFixed(0)} MB; peer ${theirs.seconds.toFixed(2)} s`,
      });
      report({ ...quality, name: `${title}, ${name}: ${quality.name}`, value: theirs.quality });
    }
  }
}

/** `count` passages of news length from evenly across a text. They overlap if it is too short for that many. */
function passages(text: string, count: number): string[] {
  const step = (text.length - ARTICLE_LENGTH) / count;
  return Array.from({ length: count }, (_, at) => text.slice(at * step, at * step + ARTICLE_LENGTH));
}

async function lsaSpeed({ scratch, measure, report }: Bench, text: string): Promise<void> {
  const path = join(scratch, "articles.json");
  writeFileSync(path, JSON.stringify(passages(text, ARTICLES)));
  const { cpuSeconds, memoryMb, result } = await measure("lsa", path);
  if (result !== ARTICLES) throw new Error(`LSA embedded ${result} of ${ARTICLES} passages`);
  const detail = `cpu; ${memoryMb.toFixed(0)} MB`;
  report({ name: "LSA fits and embeds 2,000 news-length passages", value: cpuSeconds, unit: "s", atMost: 3, detail });
}

/** The five texts stand for five topics. They are no news set, so this figure has no target. */
async function lsaTopics({ report }: Bench, sources: string[]): Promise<void> {
  const { LsaEmbedder } = await import("docsluice/embedders");
  const { cluster } = await import("docsluice/clusterers");
  const each = Math.floor(Math.min(...sources.map(({ length }) => length)) / ARTICLE_LENGTH);
  const texts = sources.flatMap((source) => passages(source, each));
  const runs: number[][] = [];
  for (let seed = 0; seed < SEEDS; seed++) {
    const vectors = await (await LsaEmbedder.fit(texts, { seed })).embedDocuments(texts);
    runs.push(
      labelsOf(
        await cluster(
          vectors.map((embedding) => ({ embedding })),
          { k: sources.length, seed },
        ),
      ),
    );
  }
  const scores = peer<number[]>("nmi", { truth: texts.map((_, at) => Math.floor(at / each)), runs });
  report({
    name: `LSA and k-means on ${texts.length} passages of five texts: lowest NMI of ${SEEDS} seeds`,
    value: Math.min(...scores),
    unit: "",
    detail: `highest ${Math.max(...scores).toFixed(3)}`,
  });
}
