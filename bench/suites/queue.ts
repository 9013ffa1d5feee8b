import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { tsImport } from "tsx/esm/api";
import type { Bench } from "../harness.js";
import { copyPdfs, PDF_LOADS } from "../pdf-copies.js";

const CLI = fileURLToPath(new URL("./cli/main.js", import.meta.resolve("docsluice")));

interface BrokerSupport {
  hasBroker: boolean;
  startBroker(): Promise<{ url: string; stop(): Promise<void> }>;
}

export const tasks = {};

/** The pages a second that this many workers reach, each with one parsing process. */
async function rate(workers: number, url: string, scratch: string): Promise<number> {
  const { submitLoad } = await import("docsluice/queue");
  const args = [CLI, "worker", "load", "--url", url, "--allow", scratch, "--workers", "1"];
  const children = Array.from({ length: workers }, () =>
    spawn(process.execPath, args, { stdio: ["ignore", "ignore", "pipe"] }),
  );
  const ends = children.map((child) => once(child, "exit"));
  try {
    await Promise.all(children.map((child) => once(child.stderr, "data")));
    let pages = 0;
    let failed = 0;
    const started = performance.now();
    await submitLoad(join(scratch, "in"), {
      url,
      out: join(scratch, `out-${workers}`),
      wait: true,
      onResult({ documents, errors }) {
        pages += documents;
        failed += errors.length;
      },
    });
    if (failed > 0) throw new Error(`${failed} files failed`);
    return pages / ((performance.now() - started) / 1000);
  } finally {
    for (const child of children) child.kill();
    await Promise.all(ends);
  }
}

export async function run({ corpus, scratch, report }: Bench): Promise<void> {
  const { hasBroker, startBroker }: BrokerSupport = await tsImport(
    "../../../test/integration/support/broker.ts",
    import.meta.url,
  );
  if (!corpus || !hasBroker) return console.log("  skipped: it needs --corpus and Debian's rabbitmq-server");
  const { url, stop } = await startBroker();
  try {
    for (const load of PDF_LOADS) {
      const folder = join(scratch, `from-${load.least}`);
      await copyPdfs(corpus, join(folder, "in"), load);
      const one = await rate(1, url, folder);
      const two = await rate(2, url, folder);
      const detail = `wall: ${two.toFixed(0)} against ${one.toFixed(0)} pages a second, broker on the same cores`;
      report({
        name: `PDF ${load.name}: two queue workers against one`,
        value: two / one,
        unit: "x",
        atLeast: 1.6,
        detail,
      });
    }
  } finally {
    await stop();
  }
}
