import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type Bench, type Measurement, speedup } from "../harness.js";

const FOLDERS = ["pdf-pages/pdfs", "pdf-papers", "pdf-assorted"];
const FILES_IN_A_ROW = 2000;
/** Compiling weighs on the first pass, on every side but the native one, so it is also shown alone. */
const PASSES = 3;

interface Stages {
  engine: number;
  layout: number;
}

interface Work {
  pages: number;
  letters: number;
  /** CPU seconds of the first pass. */
  firstPass: number;
}

const cpu = (): number => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;
const lettersIn = (text: string): number => text.replace(/[^a-z]+/gi, "").length;

/** `read` gives a file's texts. Counting letters is a small part of the time, and the same for all. */
function reading(files: string[], read: (file: string) => Promise<string[]>): () => Promise<Work> {
  return async () => {
    const start = cpu();
    const work = { pages: 0, letters: 0, firstPass: 0 };
    for (let pass = 0; pass < PASSES; pass++) {
      for (const file of files) {
        for (const text of await read(file)) {
          work.pages++;
          work.letters += lettersIn(text);
        }
      }
      work.firstPass ||= cpu() - start;
    }
    return work;
  };
}

/** The parts of the parser, which the package does not export. */
const internal = (path: string) => import(new URL(path, import.meta.resolve("docsluice")).href);

export const tasks = {
  async ours(files: string[]) {
    const { loadDocuments } = await import("docsluice");
    const onWarning = (): void => {};
    return reading(files, async (file) => (await loadDocuments(file, { onWarning })).map((page) => page.pageContent));
  },

  async langchain(files: string[]) {
    const { PDFLoader } = await import("@langchain/community/document_loaders/fs/pdf");
    console.log = console.warn = () => {};
    return reading(files, async (file) => (await new PDFLoader(file).load()).map((page) => page.pageContent));
  },

  async liteparse(files: string[]) {
    const { LiteParse } = await import("@llamaindex/liteparse");
    const parser = new LiteParse({ ocrEnabled: false, outputFormat: "markdown", quiet: true });
    return reading(files, async (file) => [(await parser.parse(file)).text]);
  },

  /** Reads every page and then lays every page out, so that each side bears its own compiling. */
  async stages(files: string[]) {
    const { PdfiumFile } = await internal("./parsers/pdf/engines/pdfium/pdfium.js");
    const { PageLayout } = await internal("./parsers/pdf/layout/layout.js");
    const { writeBlocks } = await internal("./writers/write.js");
    const { DEFAULT_LIMITS } = await internal("./core/limits.js");

    return async () => {
      const passes: Stages[] = [];
      for (let pass = 0; pass < PASSES; pass++) {
        const start = cpu();
        const read: unknown[][] = [];
        for (const source of files) {
          const file = await PdfiumFile.open({ bytes: readFileSync(source), source });
          const pages = [];
          for (let number = 1; number <= file.pageCount; number++) pages.push(await file.readPage(number));
          read.push(pages);
          await file.close();
        }
        const middle = cpu();
        for (const pages of read) {
          const layout = new PageLayout("", { limits: DEFAULT_LIMITS }, {});
          for (const [at, page] of pages.entries()) writeBlocks(layout.finish(layout.draft(page, at + 1)).blocks);
        }
        passes.push({ engine: middle - start, layout: cpu() - middle });
      }
      return passes;
    };
  },

  async inARow(files: string[]) {
    const { GenericLoader } = await import("docsluice");
    return async () => {
      const peaks = [0, 0, 0, 0];
      for (let at = 0; at < FILES_IN_A_ROW; at++) {
        for await (const _ of GenericLoader.from(files[at % files.length] as string, { onWarning: () => {} }));
        const quarter = Math.floor((at * peaks.length) / FILES_IN_A_ROW);
        peaks[quarter] = Math.max(peaks[quarter] as number, process.memoryUsage.rss() / 1e6);
      }
      return peaks;
    };
  },
};

function checkWork(name: string, ours: Measurement, peer: Measurement): void {
  const [mine, theirs] = [ours.result as Work, peer.result as Work];
  if (theirs.letters < mine.letters * 0.8 || mine.letters < theirs.letters * 0.95) {
    throw new Error(`${name} read ${theirs.letters} letters, and we read ${mine.letters}`);
  }
}

export async function run({ corpus, measure, report }: Bench): Promise<void> {
  if (!corpus) return console.log("pdf: skipped, since it needs --corpus");
  const files = FOLDERS.flatMap((folder) => readdirSync(join(corpus, folder)).map((name) => join(corpus, folder, name)))
    // Only files that every side can open.
    .filter((file) => file.endsWith(".pdf") && !/password|unreadable/.test(file));

  const ours = await measure("ours", files);
  const firstPass = (run: Measurement): Measurement => ({ ...run, cpuSeconds: (run.result as Work).firstPass });
  const { pages } = ours.result as Work;
  for (const [task, name, atLeast] of [
    ["langchain", "LangChain's PDFLoader", 2.5],
    ["liteparse", "liteparse", undefined],
  ] as const) {
    const peer = await measure(task, files);
    checkWork(name, ours, peer);
    report(speedup(`${pages} PDF pages to Markdown, against ${name}`, ours, peer, { atLeast }));
    report(speedup(`the first ${pages / PASSES} of them`, firstPass(ours), firstPass(peer), { atLeast }));
  }

  const passes = (await measure("stages", files)).result as Stages[];
  for (const [name, part] of [
    ["all passes", passes],
    ["the first pass", passes.slice(0, 1)],
  ] as const) {
    const engine = part.reduce((sum, pass) => sum + pass.engine, 0);
    const layout = part.reduce((sum, pass) => sum + pass.layout, 0);
    const detail = `cpu: layout ${layout.toFixed(2)} s, engine ${engine.toFixed(2)} s`;
    report({
      name: `layout's share of the engine's time, ${name}`,
      value: (100 * layout) / engine,
      unit: "%",
      atMost: 33,
      detail,
    });
  }

  const row = await measure("inARow", files, { runs: 1 });
  const peaks = row.result as number[];
  const quarters = `peak of each quarter: ${peaks.map((peak) => peak.toFixed(0)).join(", ")} MB`;
  report({ name: "memory over 2,000 PDFs in a row", value: row.memoryMb, unit: "MB", atMost: 250, detail: quarters });
}
