import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";

/** What each file costs beside its pages weighs on short files, so both kinds are timed. */
export const PDF_LOADS = [
  { name: "files of 1 to 4 pages", least: 1, most: 4 },
  { name: "files of 5 pages or more", least: 5, most: Infinity },
];

const PAGES = 3000;

/** Fills a folder with copies of the corpus's readable PDFs of this length, until they have 3,000 pages of text. */
export async function copyPdfs(
  corpus: string,
  folder: string,
  { least, most }: (typeof PDF_LOADS)[number],
): Promise<void> {
  const { loadDocuments } = await import("docsluice");
  const files: { path: string; pages: number }[] = [];
  for (const name of readdirSync(corpus, { recursive: true, encoding: "utf8" }).sort()) {
    const path = join(corpus, name);
    let isClean = true;
    const documents = name.endsWith(".pdf")
      ? await loadDocuments(path, { onError: "skip", onWarning: () => (isClean = false) })
      : [];
    if (isClean && documents.length >= least && documents.length <= most) files.push({ path, pages: documents.length });
  }
  if (files.length === 0) throw new Error(`${corpus} has no PDFs of ${least} to ${most} pages`);
  mkdirSync(folder, { recursive: true });
  for (let copies = 0, total = 0; total < PAGES; copies++) {
    const { path, pages } = files[copies % files.length] as (typeof files)[number];
    copyFileSync(path, join(folder, `${String(copies).padStart(5, "0")}.pdf`));
    total += pages;
  }
}

/** Puts one long PDF into a folder: a contract of 102 pages, four times over. Returns whether that worked. */
export function joinPdfs(corpus: string, folder: string): boolean {
  mkdirSync(folder, { recursive: true });
  const parts = Array.from({ length: 4 }, () => join(corpus, "pdf-whole", "credit-agreement.pdf"));
  return spawnSync("pdfunite", [...parts, join(folder, "long.pdf")]).status === 0;
}
