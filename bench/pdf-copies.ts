import { copyFileSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";

/** Fills a folder with copies of the corpus's papers and single pages, which come to about 140 pages a round. */
export function copyPdfs(corpus: string, folder: string, rounds: number): void {
  mkdirSync(folder, { recursive: true });
  const names = readdirSync(corpus, { recursive: true, encoding: "utf8" }).sort();
  const pdfs = names.filter((name) => /^pdf-(?:papers|pages)\b.*\.pdf$/.test(name));
  if (pdfs.length === 0) throw new Error(`${corpus} has no PDFs in pdf-papers or pdf-pages`);
  for (let round = 0; round < rounds; round++) {
    for (const [at, name] of pdfs.entries()) copyFileSync(join(corpus, name), join(folder, `${round}-${at}.pdf`));
  }
}
