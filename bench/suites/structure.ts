import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { GenericLoader, loadDocuments, StructureSplitter } from "docsluice";
import { type Bench, count } from "../harness.js";

const CHUNK_SIZE = 1000;
const SHORT_CHUNK = 100;
const CSV_ROWS = 200_000;
const QUIET = { onError: "skip", onWarning() {} } as const;

export const tasks = {
  async load({ files, structure }: { files: string[]; structure: boolean }) {
    return () => count(GenericLoader.from(files, { ...QUIET, structure }));
  },
};

export async function run({ corpus, scratch, measure, report }: Bench): Promise<void> {
  const csv = join(scratch, "rows.csv");
  const rows = Array.from({ length: CSV_ROWS }, (_, at) => `${at},Boat ${at % 977},${(at % 89) * 1.5},Upper reach`);
  writeFileSync(csv, `id,boat,toll,place\n${rows.join("\n")}`);
  const all = corpus ? readdirSync(corpus, { recursive: true, encoding: "utf8" }).sort() : [];
  const matching = (pattern: RegExp): string[] =>
    all.filter((name) => pattern.test(name) && !name.startsWith("legacy")).map((name) => join(corpus ?? "", name));
  const sets = {
    CSV: [csv],
    PDF: matching(/^pdf-whole.*\.pdf$/),
    DOCX: matching(/\.docx$/),
    "PPTX and XLSX": matching(/\.(?:pptx|xlsx)$/),
    HTML: matching(/^web.*\.html$/),
    Markdown: matching(/^chunking.*\.md$/),
  };
  for (const [name, files] of Object.entries(sets)) {
    if (files.length === 0) continue;
    const [plain, structured] = [
      await measure("load", { files, structure: false }),
      await measure("load", { files, structure: true }),
    ];
    if (plain.result !== structured.result) throw new Error(`${name}: structure changed the count of documents`);
    const value = structured.cpuSeconds / plain.cpuSeconds;
    report({ name: `${name}, time with structure over that without`, value, unit: "x", atMost: 1.3 });
  }
  if (corpus) await judgeChunks([...sets.PDF, ...sets.DOCX], report);
}

async function judgeChunks(files: string[], report: Bench["report"]): Promise<void> {
  const totals = { chunks: 0, long: 0, short: 0, unheaded: 0 };
  for (const file of files) {
    const chunks = await loadDocuments(file, {
      ...QUIET,
      transformers: [new StructureSplitter({ chunkSize: CHUNK_SIZE })],
    });
    const firstHeaded = chunks.findIndex(({ metadata }) => metadata.headings);
    totals.chunks += chunks.length;
    totals.long += chunks.filter(({ pageContent }) => pageContent.length > CHUNK_SIZE).length;
    totals.short += chunks.filter(({ pageContent }) => pageContent.length < SHORT_CHUNK).length;
    if (firstHeaded !== -1)
      totals.unheaded += chunks.slice(firstHeaded).filter(({ metadata }) => !metadata.headings).length;
  }
  const detail = `of ${totals.chunks} chunks`;
  report({ name: "chunks over their size", value: totals.long, unit: "", atMost: 0, detail });
  report({ name: "chunks after a heading that lack headings", value: totals.unheaded, unit: "", atMost: 0, detail });
  report({
    name: "chunks under 100 characters",
    value: (100 * totals.short) / totals.chunks,
    unit: "%",
    atMost: 3,
    detail,
  });
}
