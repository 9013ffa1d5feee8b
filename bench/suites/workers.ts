import { readdirSync } from "node:fs";
import { join } from "node:path";
import { type Bench, count, speedup } from "../harness.js";
import { copyPdfs, joinPdfs, PDF_LOADS } from "../pdf-copies.js";

export const tasks = {
  async docsluice({ folder, workers }: { folder: string; workers: number }) {
    const { GenericLoader } = await import("docsluice");
    return () => count(GenericLoader.from(folder, { workers, onWarning() {} }));
  },

  /** After one reading that is not timed, in the same process or the same pool. */
  async warm({ folder, workers }: { folder: string; workers: number }) {
    const { GenericLoader, WorkerPool } = await import("docsluice");
    const pool = workers > 0 ? new WorkerPool({ workers }) : undefined;
    const read = (): Promise<number> => count(GenericLoader.from(folder, { pool, onWarning() {} }));
    await read();
    return read;
  },

  /** With its own pool of two processes. */
  async liteparse(folder: string) {
    const { LiteParse } = await import("@llamaindex/liteparse");
    const parser = new LiteParse({ ocrEnabled: false, outputFormat: "markdown", quiet: true, poolSize: 2 });
    return async () => {
      const files = readdirSync(folder).values();
      let pages = 0;
      const drain = async (): Promise<void> => {
        for (const name of files) {
          const parsed = await parser.parse(join(folder, name));
          pages += parsed.pages.length;
        }
      };
      await Promise.all([drain(), drain()]);
      await parser.close();
      return pages;
    };
  },
};

export async function run({ corpus, scratch, measure, report }: Bench): Promise<void> {
  if (!corpus) return console.log("  skipped: it needs --corpus");
  const once = { runs: 1 };
  for (const load of PDF_LOADS) {
    const folder = join(scratch, `from-${load.least}`);
    await copyPdfs(corpus, folder, load);
    const alone = await measure("docsluice", { folder, workers: 0 }, once);
    const pooled = await measure("docsluice", { folder, workers: 2 }, once);
    const liteparse = await measure("liteparse", folder, once);
    const pages = alone.result as number;
    if (pooled.result !== pages || (liteparse.result as number) < pages)
      throw new Error("the sides read different pages");
    report(
      speedup(`${pages} pages, ${load.name}: two workers against none`, pooled, alone, { by: "wall", atLeast: 1.7 }),
    );
    report(speedup("the same, against liteparse with two processes", pooled, liteparse, { by: "wall" }));
  }

  const folder = join(scratch, "one");
  if (!joinPdfs(corpus, folder)) return console.log("  one long PDF: skipped, since it needs pdf-whole and pdfunite");
  for (const [task, state] of [
    ["docsluice", "cold"],
    ["warm", "warm"],
  ] as const) {
    const alone = await measure(task, { folder, workers: 0 });
    const pooled = await measure(task, { folder, workers: 2 });
    report(
      speedup(`one PDF of ${alone.result} pages, ${state}: two workers against none`, pooled, alone, { by: "wall" }),
    );
  }
}
