import { mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { type Bench, count, type Measurement } from "../harness.js";

const FOLDERS = 100;
const FILES_EACH = 1000;
const ROWS = 1_000_000;

interface Input {
  folder: string;
  state: string;
}

export const tasks = {
  async sync({ folder, state }: Input) {
    const { GenericLoader, sync } = await import("docsluice");
    return () => count(sync(GenericLoader.from(folder), { state }));
  },

  /** As a program that keeps its event loop free would: each folder's files at once. */
  listAndStat: async (root: string) => async () => {
    let files = 0;
    for (const folder of await readdir(root)) {
      const names = await readdir(join(root, folder));
      files += (await Promise.all(names.map((name) => stat(join(root, folder, name))))).length;
    }
    return files;
  },

  listAndStatBlocking: async (root: string) => async () =>
    readdirSync(root).flatMap((folder) =>
      readdirSync(join(root, folder)).map((name) => statSync(join(root, folder, name)).size),
    ).length,
};

export async function run(bench: Bench): Promise<void> {
  await manyFiles(bench);
  for (const files of [1, 1000]) await manyRows(bench, files);
}

async function manyRows({ scratch, measure, report }: Bench, files: number): Promise<void> {
  const input: Input = { folder: join(scratch, `rows-${files}`), state: join(scratch, `rows-${files}.jsonl`) };
  mkdirSync(input.folder);
  for (let file = 0; file < files; file++) {
    const rows = Array.from({ length: ROWS / files }, (_, row) => `Barge ${file}.${row},${row % 97}\n`);
    writeFileSync(join(input.folder, `${file}.csv`), `boat,toll\n${rows.join("")}`);
  }
  const first = await measure("sync", input, { runs: 1 });
  const rerun = await measure("sync", input);
  if (first.result === 0 || rerun.result !== 0) throw new Error("sync yielded the wrong changes");
  report({
    name: `memory of an unchanged rerun, a million rows in ${files === 1 ? "one file" : `${files} files`}`,
    value: rerun.memoryMb,
    unit: "MB",
    detail: `${rerun.wallSeconds.toFixed(2)} s; first run ${first.memoryMb.toFixed(0)} MB`,
  });
}

async function manyFiles({ scratch, measure, report }: Bench): Promise<void> {
  const input: Input = { folder: join(scratch, "files"), state: join(scratch, "state.jsonl") };
  for (let folder = 0; folder < FOLDERS; folder++) {
    const path = join(input.folder, `folder-${folder}`);
    mkdirSync(path, { recursive: true });
    for (let file = 0; file < FILES_EACH; file++)
      writeFileSync(join(path, `note-${file}.txt`), `Note ${folder}.${file}\n`);
  }
  const first = await measure("sync", input, { runs: 1 });
  const rerun = await measure("sync", input);
  if (first.result !== FOLDERS * FILES_EACH || rerun.result !== 0) throw new Error("sync yielded the wrong changes");

  const against = (name: string, peer: Measurement, atMost?: number): void =>
    report({
      name: `unchanged rerun of 100,000 files, against ${name}`,
      value: rerun.wallSeconds / peer.wallSeconds,
      unit: "of its time",
      atMost,
      detail: `wall: ours ${rerun.wallSeconds.toFixed(2)} s, ${rerun.memoryMb.toFixed(0)} MB; peer ${peer.wallSeconds.toFixed(2)} s; first run ${first.wallSeconds.toFixed(1)} s`,
    });
  against("readdir and stat", await measure("listAndStat", input.folder), 2);
  against("the blocking calls", await measure("listAndStatBlocking", input.folder));
}
