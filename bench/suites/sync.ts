import { mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { type Bench, count, type Measurement } from "../harness.js";

const FOLDERS = 100;
const FILES_EACH = 1000;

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

export async function run({ scratch, measure, report }: Bench): Promise<void> {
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
