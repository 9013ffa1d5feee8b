import { spawnSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { type LoadOptions, loadDocuments } from "docsluice";
import type { Bench } from "../harness.js";

/** A script that takes the folders of the reference and of our Markdown, and prints "overall" and a score. */
const SCORER = process.env.PDF_SCORER;
const MIN_KEPT_PERCENT = 97;

export const tasks = {};

async function textOf(path: string, pdf: LoadOptions["pdf"] = {}): Promise<string> {
  const pages = await loadDocuments(path, { pdf, onWarning() {} });
  return pages.map(({ pageContent }) => pageContent).join("\n\n");
}

function countLetters(text: string): Map<string, number> {
  const counts = new Map<string, number>();
  for (const [letter] of text.normalize("NFKC").matchAll(/[\p{L}\p{N}]/gu)) {
    counts.set(letter, (counts.get(letter) ?? 0) + 1);
  }
  return counts;
}

async function compareLetters(corpus: string, report: Bench["report"]): Promise<void> {
  const files: { name: string; percent: number }[] = [];
  for (const name of readdirSync(corpus, { recursive: true, encoding: "utf8" }).filter((one) => one.endsWith(".pdf"))) {
    const peer = spawnSync("pdftotext", [join(corpus, name), "-"], { encoding: "utf8", maxBuffer: 2 ** 28 });
    if (peer.error) return console.log("  The count of letters needs pdftotext, of poppler-utils.");
    const theirs = [...countLetters(peer.stdout)];
    if (theirs.length === 0) continue;
    const ours = countLetters(await textOf(join(corpus, name), { keepHeaders: true }));
    const kept = theirs.reduce((sum, [letter, count]) => sum + Math.min(count, ours.get(letter) ?? 0), 0);
    files.push({ name: basename(name), percent: (100 * kept) / theirs.reduce((sum, [, count]) => sum + count, 0) });
  }
  for (const { name, percent } of files.sort((a, b) => a.percent - b.percent).slice(0, 2)) {
    const title = `pdftotext's letters and digits kept, ${name}`;
    const detail = `of the two lowest among ${files.length} files`;
    report({ name: title, value: percent, unit: "%", atLeast: MIN_KEPT_PERCENT, detail });
  }
}

export async function run({ corpus, scratch, report }: Bench): Promise<void> {
  if (!corpus) return console.log("  skipped: it needs --corpus");
  await compareLetters(corpus, report);
  if (!SCORER) return console.log("  The score of the Markdown needs PDF_SCORER.");
  const pages = join(corpus, "pdf-pages");
  for (const name of readdirSync(join(pages, "pdfs"))) {
    writeFileSync(join(scratch, name.replace(/pdf$/, "md")), await textOf(join(pages, "pdfs", name)));
  }
  const { stdout, stderr } = spawnSync(process.execPath, [SCORER, join(pages, "truth"), scratch], { encoding: "utf8" });
  const [line, overall] = /overall\s+([\d.]+).*/.exec(stdout) ?? [];
  if (!line) throw new Error(`The scorer printed no overall score. ${stderr}`);
  report({ name: "Markdown against the reference", value: Number(overall), unit: "", atLeast: 0.89, detail: line });
}
