import { readFileSync } from "node:fs";
import type { Bench } from "../harness.js";

const FILES = ["orders.csv", "page.html", "office-report.docx", "report.pdf"];
const CALLS = { warming: 100, timed: 100, withNewWorker: 5 };

type Where = "in this process" | "in a pool" | "in a new worker";

export const tasks = {
  /** The median wall time of one upload, in milliseconds. */
  async call({ name, where }: { name: string; where: Where }) {
    const { loadDocuments, WorkerPool } = await import("docsluice");
    const file = new File([readFileSync(new URL(`../../../test/fixtures/formats/${name}`, import.meta.url))], name);
    const pool = where === "in a pool" ? new WorkerPool({ workers: 1 }) : undefined;
    const isNew = where === "in a new worker";
    const options = { ...(isNew ? { workers: 1 } : pool && { pool }), onWarning() {} };
    for (let call = 0; call < (isNew ? 1 : CALLS.warming); call++) await loadDocuments(file, options);
    return async () => {
      const times: number[] = [];
      while (times.length < (isNew ? CALLS.withNewWorker : CALLS.timed)) {
        const start = performance.now();
        if ((await loadDocuments(file, options)).length === 0) throw new Error(`${name} gave no document`);
        times.push(performance.now() - start);
      }
      await pool?.close();
      return times.sort((a, b) => a - b)[times.length >> 1];
    };
  },
};

export async function run({ measure, report }: Bench): Promise<void> {
  for (const name of FILES) {
    const time = async (where: Where): Promise<number> => (await measure("call", { name, where })).result as number;
    const [here, pooled, fresh] = [
      await time("in this process"),
      await time("in a pool"),
      await time("in a new worker"),
    ];
    const detail = `wall: ${here.toFixed(1)} ms in this process, ${pooled.toFixed(1)} in a pool, ${fresh.toFixed(0)} in a new worker`;
    report({ name: `${name}: what a pool adds to a call`, value: pooled - here, unit: "ms", atMost: 10, detail });
  }
}
