import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Bench } from "../harness.js";

const FILES = 100_000;

export const tasks = {
  import: async () => async () => Object.keys(await import("docsluice")).length,

  async folder(folder: string) {
    const { GenericLoader } = await import("docsluice");
    return async () => {
      const started = performance.now();
      let firstMs: number | undefined;
      for await (const _ of GenericLoader.from(folder)) firstMs ??= performance.now() - started;
      return firstMs;
    };
  },
};

export async function run({ scratch, measure, report }: Bench): Promise<void> {
  const { wallSeconds } = await measure("import", undefined, { runs: 9 });
  report({ name: "importing the package", value: wallSeconds * 1000, unit: "ms", atMost: 50 });

  for (const folders of [100, 1]) {
    const root = join(scratch, `in-${folders}`);
    for (let file = 0; file < FILES; file++) {
      const folder = join(root, `folder-${file % folders}`);
      if (file < folders) mkdirSync(folder, { recursive: true });
      writeFileSync(join(folder, `note-${file}.txt`), `Note number ${file}.\n`);
    }
    const all = await measure("folder", root);
    report({
      name: `first document of 100,000 files in ${folders === 1 ? "one folder" : `${folders} folders`}`,
      value: all.result as number,
      unit: "ms",
      atMost: 200,
      detail: `all in ${all.wallSeconds.toFixed(1)} s, ${all.memoryMb.toFixed(0)} MB`,
    });
  }
}
