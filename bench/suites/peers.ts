import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Bench } from "../harness.js";

/** Reads one file, and gives how much it found: characters, or rows. */
type Read = (path: string) => Promise<number>;

const bytesOf = (specifier: string): Buffer => readFileSync(fileURLToPath(import.meta.resolve(specifier)));
const lengthOf = (documents: { pageContent: string }[]): number =>
  documents.reduce((sum, { pageContent }) => sum + pageContent.length, 0);

async function ours(options: import("docsluice").LoadOptions = {}, sizeOf = lengthOf): Promise<Read> {
  const { loadDocuments } = await import("docsluice");
  return async (path) => sizeOf(await loadDocuments(path, { ...options, onWarning() {} }));
}

const READERS = {
  docsluice: () => ours(),
  "docsluice by sheet": () => ours({ xlsx: { split: "sheet" } }),
  "docsluice rows": () => ours({}, (documents) => documents.length),
  "docsluice main content": () => ours({ html: { mainContent: true } }),

  async "liteparse-wasm"(): Promise<Read> {
    const { default: init, LiteParse } = await import("@llamaindex/liteparse-wasm");
    await init({ module_or_path: bytesOf("@llamaindex/liteparse-wasm/liteparse_wasm_bg.wasm") });
    const parser = new LiteParse({ ocrEnabled: false, outputFormat: "markdown", quiet: true });
    return async (path) => (await parser.parse(await readFile(path))).text.length;
  },

  async LangChain(): Promise<Read> {
    const { PDFLoader } = await import("@langchain/community/document_loaders/fs/pdf");
    console.log = console.warn = () => {};
    return async (path) => lengthOf(await new PDFLoader(path).load());
  },

  async mdream(): Promise<Read> {
    const { initSync, htmlToMarkdown } = await import("mdream/wasm");
    initSync({ module: bytesOf("mdream/wasm/mdream_edge_bg.wasm") });
    return async (path) => htmlToMarkdown(await readFile(path, "utf8"), {}).length;
  },

  async Readability(): Promise<Read> {
    const [{ Readability }, { parseHTML }] = await Promise.all([import("@mozilla/readability"), import("linkedom")]);
    return async (path) => new Readability(parseHTML(await readFile(path, "utf8")).document).parse()?.length ?? 0;
  },

  async anydoc(): Promise<Read> {
    const { toMarkdown } = await import("@firecrawl/anydoc");
    return async (path) => (await toMarkdown(path)).length;
  },

  async udsv(): Promise<Read> {
    const { inferSchema, initParser } = await import("udsv");
    return async (path) => {
      const text = await readFile(path, "utf8");
      return initParser(inferSchema(text)).stringObjs(text).length;
    };
  },

  readFile: async (): Promise<Read> => async (path) => (await readFile(path, "utf8")).length,
};

type Side = keyof typeof READERS;

interface Timing {
  coldMs: number;
  /** For one pass over the files. */
  warmMs: number;
  settledMs: number;
  found: number;
}

/** Each side warms up for this long, and is then timed for as long, in whole passes. */
const PHASE_MS = 3000;
const MIN_PASSES = 2;
/** V8 goes on compiling for long after that. With SETTLE_MS set, a side is timed again once it has run for so long. */
const SETTLE_MS = Number(process.env.SETTLE_MS ?? 0);
const cpuMs = (): number => (process.cpuUsage().user + process.cpuUsage().system) / 1000;

export const tasks = {
  async time({ side, files }: { side: Side; files: string[] }) {
    return async (): Promise<Timing> => {
      const start = cpuMs();
      const read = await READERS[side]();
      await read(files[0] as string);
      const coldMs = cpuMs() - start;
      let found = 0;
      const phase = async (): Promise<number> => {
        const from = cpuMs();
        let passes = 0;
        for (; passes < MIN_PASSES || cpuMs() - from < PHASE_MS; passes++) {
          found = 0;
          for (const file of files) found += await read(file);
        }
        return (cpuMs() - from) / passes;
      };
      await phase();
      const warmMs = await phase();
      while (cpuMs() - start < SETTLE_MS) await phase();
      return { coldMs, warmMs, settledMs: SETTLE_MS > 0 ? await phase() : warmMs, found };
    };
  },

  /** The files that a side reads without an error. */
  async readable({ side, files }: { side: Side; files: string[] }) {
    const read = await READERS[side]();
    return async () => {
      const good: string[] = [];
      for (const file of files)
        await read(file).then(
          () => good.push(file),
          () => {},
        );
      return good;
    };
  },
};

const PDFS = /^pdf-(?:pages|papers|assorted)\/.*\.pdf$/;

/** `files` is a pattern for paths in the corpus, or else the content of one file. */
const CONTESTS: { name: string; files: RegExp | (() => string); side?: Side; peer: Side; atMost?: number }[] = [
  { name: "pdf", files: PDFS, peer: "liteparse-wasm", atMost: 1.1 },
  { name: "pdf-langchain", files: PDFS, peer: "LangChain", atMost: 0.4 },
  { name: "html", files: /^web\/.*\.html$/, peer: "mdream", atMost: 2 },
  { name: "article", files: /^web\/.*\.html$/, side: "docsluice main content", peer: "Readability" },
  { name: "pptx", files: /\.pptx$/, peer: "anydoc", atMost: 2.5 },
  { name: "xlsx", files: /\.xlsx$/, side: "docsluice by sheet", peer: "anydoc", atMost: 2.5 },
  { name: "docx", files: /\.docx$/, peer: "anydoc", atMost: 1 },
  { name: "doc", files: /^legacy\/.*\.doc$/, peer: "anydoc", atMost: 5 },
  { name: "rtf", files: /^legacy\/.*\.rtf$/, peer: "anydoc", atMost: 5 },
  { name: "xls", files: /^legacy\/.*\.xls$/, side: "docsluice by sheet", peer: "anydoc", atMost: 5 },
  { name: "xlsb", files: /^legacy\/.*\.xlsb$/, side: "docsluice by sheet", peer: "anydoc", atMost: 5 },
  { name: "ppt", files: /^legacy\/.*\.ppt$/, peer: "anydoc", atMost: 5 },
  { name: "csv", files: orders, side: "docsluice rows", peer: "udsv", atMost: 1 },
  { name: "txt", files: () => "A tiny file.", peer: "readFile" },
];

function orders(): string {
  const row = (at: number): string =>
    `${at},Customer ${(at * 7919) % 5003},City ${at % 211},2024-0${1 + (at % 9)}-1${at % 10},${((at * 31) % 9973) / 100},"Deliver by noon, order ${at}"`;
  return ["id,customer,city,day,price,note", ...Array.from({ length: 100_000 }, (_, at) => row(at))].join("\n");
}

/** CONTESTS=pdf,html in the environment picks some. */
export async function run({ corpus, scratch, runs, measure, report }: Bench): Promise<void> {
  const paths = corpus ? readdirSync(corpus, { recursive: true, encoding: "utf8" }).sort() : [];
  for (const { name, files: wanted, side = "docsluice", peer, atMost } of CONTESTS) {
    if (process.env.CONTESTS?.split(",").includes(name) === false) continue;
    let files = [join(scratch, `made.${name}`)];
    if (typeof wanted === "function") writeFileSync(files[0] as string, wanted());
    else files = paths.filter((path) => wanted.test(path)).map((path) => join(corpus ?? "", path));
    for (const one of [side, peer])
      files = (await measure("readable", { side: one, files }, { runs: 1 })).result as string[];
    if (files.length === 0) {
      console.log(`  ${name}: skipped, since there is no file that both sides read. Is --corpus given?`);
      continue;
    }
    // The sides take turns, since a shared machine's speed drifts.
    const time = async (one: Side): Promise<Timing> =>
      (await measure("time", { side: one, files }, { runs: 1 })).result as Timing;
    const rounds: Record<"mine" | "theirs", Timing>[] = [];
    while (rounds.length < runs) rounds.push({ mine: await time(side), theirs: await time(peer) });
    const median = (key: keyof Timing): { value: number; both: string } => {
      const sorted = rounds.toSorted((a, b) => a.mine[key] / a.theirs[key] - b.mine[key] / b.theirs[key]);
      const { mine, theirs } = sorted[runs >> 1] as (typeof rounds)[number];
      const both = [mine, theirs].map((timing) => Number(timing[key].toPrecision(3))).join(" and ");
      return { value: mine[key] / theirs[key], both };
    };
    const warm = median("warmMs");
    const each = rounds.map(({ mine, theirs }) => (mine.warmMs / theirs.warmMs).toFixed(2)).join(", ");
    const detail = `warm ${warm.both} ms (${each}); one file cold ${median("coldMs").both} ms; found ${median("found").both}`;
    const title = `${name}, ${files.length} files: our CPU time over that of ${peer}`;
    report({ name: title, value: warm.value, unit: "x", atMost, detail });
    const { value, both } = median("settledMs");
    if (SETTLE_MS > 0) report({ name: "the same, once settled", value, unit: "x", detail: `${both} ms` });
  }
}
