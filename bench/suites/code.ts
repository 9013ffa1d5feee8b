import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { brotliDecompressSync } from "node:zlib";
import { Blob, GenericLoader, LanguageParser } from "docsluice";
import { type Bench, count } from "../harness.js";

const inPackage = (path: string): string => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

const FIXTURES = inPackage("test/fixtures/formats");
const PYTHON = existsSync("/usr/lib") ? readdirSync("/usr/lib").find((name) => /^python3\.\d+$/.test(name)) : undefined;
/** Real code that a development machine has. A tree that is not there is skipped. */
const TREES = [
  { language: "python", extension: ".py", folder: `/usr/lib/${PYTHON}` },
  { language: "javascript", extension: ".js", folder: inPackage("node_modules") },
  { language: "typescript", extension: ".ts", folder: inPackage("node_modules") },
  { language: "cpp", extension: ".h", folder: "/usr/include" },
];
const SAMPLE_BYTES = 5e6;
/** One bundle would else be the whole sample. */
const MAX_FILE_BYTES = 200_000;
const FILES = 20_000;

interface Sample {
  language: string;
  paths: string[];
}

/** Files from all over a tree, the same ones on every run. */
function sample(folder: string, extension: string): string[] {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(extension))
    .sort()
    .map((name) => ({ path: join(folder, name), stats: statSync(join(folder, name), { throwIfNoEntry: false }) }))
    .filter(({ stats }) => stats?.isFile() && stats.size < MAX_FILE_BYTES);
  const step = Math.ceil(files.reduce((sum, { stats }) => sum + (stats?.size ?? 0), 0) / SAMPLE_BYTES);
  return files.filter((_, index) => index % step === 0).map(({ path }) => path);
}

/** Both sides start from bytes in memory, and have made one pass before the clock starts, so that V8 is warm. */
async function timed<File>(files: File[], parse: (file: File) => Promise<number> | number) {
  const parseAll = async (): Promise<number> => {
    let total = 0;
    for (const file of files) total += await parse(file);
    return total;
  };
  await parseAll();
  return parseAll;
}

export const tasks = {
  async ours({ language, paths }: Sample) {
    const parser = new LanguageParser({ language });
    const blobs = paths.map((source) => Blob.fromData(readFileSync(source), { source }));
    return timed(blobs, (blob) => count(parser.lazyParse(blob)));
  },

  async bare({ language, paths }: Sample) {
    const { Language, Parser } = await import("web-tree-sitter");
    await Parser.init();
    const wasm = brotliDecompressSync(readFileSync(inPackage(`grammars/${language}.wasm.br`)));
    const parser = new Parser().setLanguage(await Language.load(wasm));
    const files = paths.map((path) => readFileSync(path));
    return timed(files, (bytes) => {
      const tree = parser.parse(bytes.toString());
      const nodes = tree?.rootNode.childCount ?? 0;
      tree?.delete();
      return nodes;
    });
  },

  folder: async (folder: string) => async () => {
    const memory: number[] = [];
    let files = 0;
    for await (const { metadata } of GenericLoader.from(folder)) {
      if (metadata.content_type === "simplified_code" && ++files % 1000 === 0)
        memory.push(process.memoryUsage.rss() / 1e6);
    }
    return memory;
  },
};

export async function run({ scratch, measure, report }: Bench): Promise<void> {
  for (const { language, extension, folder } of TREES.filter(({ folder }) => existsSync(folder))) {
    const input = { language, paths: sample(folder, extension) };
    const [ours, bare] = [await measure("ours", input), await measure("bare", input)];
    if (Math.min(ours.result as number, bare.result as number) <= input.paths.length)
      throw new Error("nothing was split");
    report({
      name: `${language}: speed as a share of bare tree-sitter's`,
      value: (100 * bare.cpuSeconds) / ours.cpuSeconds,
      unit: "%",
      atLeast: 70,
      detail: `cpu: ours ${ours.cpuSeconds.toFixed(2)} s, bare ${bare.cpuSeconds.toFixed(2)} s; ${input.paths.length} files`,
    });
  }

  const fixtures = readdirSync(FIXTURES).filter((name) => name.startsWith("cart."));
  for (let file = 0; file < FILES; file++) {
    const name = fixtures[file % fixtures.length] as string;
    const folder = join(scratch, `folder-${Math.floor(file / 100)}`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `${file}-${name}`), readFileSync(join(FIXTURES, name)));
  }
  const memory = (await measure("folder", scratch, { runs: 1 })).result as number[];
  if (memory.length !== FILES / 1000) throw new Error("not every file was split");
  const [early, late] = [Math.max(...memory.slice(0, 5)), Math.max(...memory.slice(-5))];
  report({
    name: "memory in the last 5,000 of 20,000 files, over the first",
    value: late / early,
    unit: "x",
    atMost: 1.2,
    detail: `${early.toFixed(0)} MB, then ${late.toFixed(0)} MB; ${fixtures.length} kinds of file`,
  });

  const delay = await exitDelay(fixtures.map((name) => join(FIXTURES, name)));
  report({ name: "from the last document in every language to the exit", value: delay, unit: "ms", atMost: 500 });
}

async function exitDelay(paths: string[]): Promise<number> {
  const script = `import { loadDocuments } from "docsluice";
    await loadDocuments(${JSON.stringify(paths)});
    console.log(Date.now());`;
  const child = spawn(process.execPath, ["--input-type=module", "-e", script], { cwd: inPackage("bench") });
  const [[done], [status]] = await Promise.all([once(child.stdout, "data"), once(child, "close")]);
  if (status !== 0) throw new Error("the files did not load");
  return Date.now() - Number(String(done));
}
