import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type Bench, speedup } from "../harness.js";

const FORMATS = ["html", "epub"];

/** The corpus is under a megabyte, so one pass mostly times the compiler. Many stand for a crawl of a site. */
const ROUNDS = [1, 30];

interface Pages {
  files: string[];
  rounds: number;
}

/** Times a converter over bytes in memory, once it has loaded its code. The result is how many pages gave text. */
async function overPages({ files, rounds }: Pages, convert: (pages: Buffer[]) => Promise<string[]>) {
  const pages = files.map((file) => readFileSync(file));
  await convert([Buffer.from("<p>A first page.")]);
  return async (): Promise<number> => {
    let converted = 0;
    for (let round = 0; round < rounds; round++) converted += (await convert(pages)).filter(Boolean).length;
    return converted;
  };
}

export const tasks = {
  async ours(input: Pages) {
    const { Blob, loadDocuments } = await import("docsluice");
    return overPages(input, async (pages) => {
      const documents = await loadDocuments(pages.map((page, at) => Blob.fromData(page, { source: `${at}.html` })));
      return documents.map((document) => document.pageContent);
    });
  },

  async turndown(input: Pages) {
    const { default: Turndown } = await import("turndown");
    const service = new Turndown({ headingStyle: "atx", codeBlockStyle: "fenced" }).remove(["script", "style"]);
    return overPages(input, async (pages) => pages.map((page) => service.turndown(page.toString())));
  },
};

/** The distinct words that a reader of the Markdown sees: no link targets, and no marks for pictures. */
function wordsOf(markdown: string): Set<string> {
  const text = markdown.replace(/<!--.*?-->|\]\([^\s)]*\)/g, " ").toLowerCase();
  return new Set(text.match(/[\p{L}\p{N}]+/gu));
}

async function meanRecall(folder: string): Promise<{ recall: number; files: number }> {
  const { loadDocuments } = await import("docsluice");
  const names = readdirSync(join(folder, "sources"));
  let sum = 0;
  for (const name of names) {
    const documents = await loadDocuments(join(folder, "sources", name));
    const ours = wordsOf(documents.map((document) => document.pageContent).join("\n"));
    const wanted = [...wordsOf(readFileSync(join(folder, "groundtruth", `${name}.md`), "utf8"))];
    sum += wanted.filter((word) => ours.has(word)).length / wanted.length;
  }
  return { recall: sum / names.length, files: names.length };
}

export async function run({ corpus, measure, report }: Bench): Promise<void> {
  if (!corpus) {
    console.log("  skipped: it needs --corpus");
    return;
  }
  const files = readdirSync(corpus, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".html") && !file.startsWith("web"))
    .map((file) => join(corpus, file));
  for (const rounds of ROUNDS) {
    const ours = await measure("ours", { files, rounds });
    const peer = await measure("turndown", { files, rounds });
    const pages = files.length * rounds;
    if (ours.result !== pages || peer.result !== pages) throw new Error(`not all of ${pages} pages gave text`);
    const name = `${files.length} HTML pages, ${rounds === 1 ? "once" : `${rounds} times`}, against turndown`;
    report(speedup(name, ours, peer, { atLeast: 5 }));
  }

  for (const format of FORMATS) {
    const { recall, files } = await meanRecall(join(corpus, "docling", format));
    const name = `${format.toUpperCase()}: distinct words of docling's Markdown`;
    report({ name, value: recall * 100, unit: "%", atLeast: 98, detail: `mean of ${files}` });
  }
}
