import { invalidOption, rule } from "../core/options.js";
import { plural } from "../core/text.js";
import { toJsonLines, writeOutput } from "../loaders/output.js";
import type { Change } from "../sync/change.js";
import { syncWithStore } from "../sync/changes.js";
import { StateFile } from "../sync/state-file.js";
import type { Command } from "./command.js";
import { LOADING_SECTIONS, type LoadingFlags, OUT_RULES, openLoader } from "./loading.js";
import { writeToStdout } from "./stdout.js";

export const SYNC: Command<LoadingFlags & { state?: string; out?: string }> = {
  usage: "sync SOURCE... --state FILE [options]",
  description:
    "Writes what an index must change since the last run, as JSON Lines:\n" +
    '{ "type": "upsert", "documents": [...] } and { "type": "delete", "ids": [...] }.',
  sections: {
    Output: { state: rule.string("the file that remembers the last run", "FILE"), ...OUT_RULES },
    ...LOADING_SECTIONS,
  },

  async run(sources, { state, out, ...flags }, signal) {
    if (!state) throw invalidOption("Give --state FILE, where sync remembers the last run.");
    const { loader, reporter } = openLoader(sources, flags, signal, { outputs: [out], countsFiles: false });
    const counts = { upsert: 0, delete: 0 };
    async function* counted(changes: AsyncIterable<Change>): AsyncGenerator<Change> {
      for await (const change of changes) {
        counts[change.type] += change.type === "upsert" ? change.documents.length : change.ids.length;
        yield change;
      }
    }
    const { plan } = loader;
    const file = await StateFile.open(state);
    try {
      if (out) {
        // The output appears only when it is whole, so nothing may count as done before that.
        const draft = new Map(file.entries());
        await writeOutput(out, toJsonLines(counted(syncWithStore(plan, draft, [file.path, state, out]))), {
          s3: flags.s3,
          signal,
        });
        file.replace(draft);
      } else {
        for await (const change of counted(syncWithStore(plan, file, [file.path, state]))) {
          reporter.clear();
          await writeToStdout(`${JSON.stringify(change)}\n`);
        }
      }
    } finally {
      file.close();
    }
    return reporter.finish(`${plural(counts.upsert, "upsert")} and ${plural(counts.delete, "delete")}`, "changed file");
  },
};
