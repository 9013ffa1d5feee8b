import type { Command } from "./command.js";
import { describeFlags, listFlags } from "./flags.js";

const SELECTING = ["extensions", "exclude", "file-type"];
const READING = ["ocr", "pdf-pages", "pdf-password"];

/** What `--help` shows of a command: the flags that most people need, and some calls. One without a row shows all. */
export const ESSENTIALS: Record<string, { flags: string[]; examples: string[] }> = {
  convert: {
    flags: ["out-dir", "out", ...SELECTING, ...READING, "format", "timeout-ms", "quiet"],
    examples: [
      "convert report.pdf",
      "convert reports/ --out-dir markdown/",
      "convert https://example.com/prices.xlsx --out prices.md",
      "convert - --file-type csv < orders.csv",
    ],
  },
  load: {
    flags: [
      "out",
      ...SELECTING,
      "splitter",
      "chunk-size",
      "chunk-overlap",
      "structure",
      "json-text-field",
      "ocr",
      "workers",
      "quiet",
    ],
    examples: [
      "load report.pdf",
      "load reports/ --splitter structure --chunk-size 1000 --out chunks.jsonl",
      'load "s3://bucket/2026/**/*.pdf" --metadata team=support',
      "load - --file-type csv < orders.csv",
    ],
  },
  sync: {
    flags: ["state", "out", ...SELECTING, "splitter", "chunk-size", "chunk-overlap", "metadata", "ocr", "quiet"],
    examples: ["sync reports/ --state reports.state --splitter structure --chunk-size 1000 --out changes.jsonl"],
  },
  cluster: {
    flags: ["html", "out", "k", "by", "algorithm", "embedder", "chunk-size", "extensions", "exclude", "quiet"],
    examples: ["cluster notes/ --html map.html --out report.json", "cluster reports/ --by chunk --k 12"],
  },
  inspect: {
    flags: ["html", "file-type", ...READING, "splitter", "chunk-size", "chunk-overlap"],
    examples: ["inspect report.pdf --html report.html --splitter structure --chunk-size 400"],
  },
  "submit load": {
    flags: [
      "out",
      "url",
      "queue",
      "wait",
      ...SELECTING,
      "splitter",
      "chunk-size",
      "chunk-overlap",
      "metadata",
      "quiet",
    ],
    examples: ["submit load s3://bucket/docs/ --out s3://bucket/out --chunk-size 1000 --wait"],
  },
  "worker load": {
    flags: ["allow", "url", "queue", "grace-ms", "ocr", "workers", "timeout-ms", "max-memory-mb", "quiet"],
    examples: ["worker load --allow s3://bucket/docs --allow s3://bucket/out"],
  },
  "worker cluster": {
    flags: ["allow", "url", "queue", "report-queue", "out", "algorithm", "embedder", "model", "clip-model", "quiet"],
    examples: ["worker cluster --allow /data"],
  },
  mcp: {
    flags: ["allow", "exclude", "ocr", "workers", "timeout-ms", "max-memory-mb"],
    examples: ["mcp --allow ~/Documents", "mcp --allow reports/ --allow s3://bucket/contracts/"],
  },
};

export function helpFor(name: string, { usage, description, sections }: Command, showsAll: boolean): string {
  const essentials = ESSENTIALS[name];
  const parts = [`Usage: docsluice ${usage}`, description];
  if (essentials) parts.push(`Examples:\n${essentials.examples.map((call) => `  docsluice ${call}`).join("\n")}`);
  if (showsAll || !essentials) {
    for (const [title, rules] of Object.entries(sections)) parts.push(`${title}:\n${describeFlags(listFlags(rules))}`);
    return parts.join("\n\n");
  }
  const all = Object.values(sections).flatMap((rules) => listFlags(rules));
  const shown = essentials.flags.flatMap((wanted) => all.find((flag) => flag.name === wanted) ?? []);
  parts.push(`Options:\n${describeFlags(shown)}`, `docsluice ${name} --help-all lists all ${all.length} options.`);
  return parts.join("\n\n");
}
