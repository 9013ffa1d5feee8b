import type { Blob } from "../blob/blob.js";
import { warning } from "../core/context.js";
import { codeOf } from "../core/errors.js";
import { invalidOption, rule } from "../core/options.js";
import { plural } from "../core/text.js";
import { toJsonLines, writeOutput } from "../loaders/output.js";
import { blobAt } from "../loaders/sources.js";
import type { Plan } from "../pipeline/plan.js";
import type { Change } from "../sync/change.js";
import { changesSince } from "../sync/changes.js";
import { SYNC_RULES, type SyncOptions } from "../sync/options.js";
import { StateFile } from "../sync/state-file.js";
import { DraftState } from "../sync/states.js";
import type { StateHeader, SyncState } from "../sync/store.js";
import { SourceSurvey } from "../sync/survey.js";
import type { Command } from "./command.js";
import { LOADING_SECTIONS, type LoadingFlags, OUT_RULES, openLoader } from "./loading.js";
import { writeToStdout } from "./stdout.js";

interface SyncFlags extends LoadingFlags, Omit<SyncOptions, "state"> {
  state?: string;
  out?: string;
  append?: boolean;
}

export const SYNC: Command<SyncFlags> = {
  usage: "sync SOURCE... --state FILE [options]",
  description:
    "Writes what an index must change since the last run, as JSON Lines:\n" +
    '{ "type": "upsert", "documents": [...] } and { "type": "delete", "ids": [...] }.\n' +
    'An upsert has "sameText": true if only the metadata of its documents is new.',
  sections: {
    Output: {
      ...SYNC_RULES,
      state: rule.string("the file that remembers the last run", "FILE"),
      ...OUT_RULES,
      append: rule.boolean("keep the changes that --out holds, and add the new ones after them"),
    },
    ...LOADING_SECTIONS,
  },

  async run(sources, { state, out, append, dryRun, maxDeleteShare, movedFrom, ...flags }, signal) {
    if (!state) throw invalidOption("Give --state FILE, where sync remembers the last run.");
    if (append && !out) throw invalidOption("--append needs --out.");
    const { loader, reporter } = openLoader(sources, flags, signal, { outputs: [out], countsFiles: false });
    const counts = { upsert: 0, delete: 0 };
    async function* changes(plan: Plan, since: SyncState): AsyncGenerator<Change> {
      const survey = await SourceSurvey.open(plan, since, { maxDeleteShare, movedFrom, outputs: out ? [out] : [] });
      for await (const change of changesSince(survey)) {
        counts[change.type] += change.type === "upsert" ? change.documents.length : change.ids.length;
        yield change;
      }
    }

    const file = await StateFile.open(state, { readOnly: dryRun });
    try {
      if (out && !dryRun) {
        const earlier = await earlierOutput(out, flags, signal, append);
        if (earlier && !append) {
          const detail = "holds changes from an earlier run, which this run replaces. If they have not been applied";
          reporter.hooks.onWarning(warning("CHANGES_REPLACED", earlier.source, `${detail}, they are lost. ${ADVICE}`));
        }
        // The output appears only when it is whole, so nothing may count as done before that.
        const draft = new DraftState(file);
        const lines = toJsonLines(changes(loader.plan, draft));
        await writeOutput(out, earlier && append ? after(earlier, lines, signal) : lines, { s3: flags.s3, signal });
        if (draft.writes.size > 0 || draft.header !== file.header)
          file.update(draft.header as StateHeader, draft.writes);
      } else {
        for await (const change of changes(loader.plan, dryRun ? new DraftState(file) : file)) {
          reporter.clear();
          await writeToStdout(`${JSON.stringify(change)}\n`);
        }
      }
    } finally {
      file.close();
    }
    const result = `${plural(counts.upsert, "upsert")} and ${plural(counts.delete, "delete")}`;
    return reporter.finish(dryRun ? `dry run: ${result}` : result, "changed file");
  },
};

const ADVICE = "Remove the file once it is applied, or use --append.";

/** The output of an earlier run, unless it is empty. Without `append` it is only replaced, so it may be unreadable. */
async function earlierOutput(out: string, { s3 }: LoadingFlags, signal: AbortSignal, append = false) {
  try {
    const blob = await blobAt(out, { s3 }, { signal });
    return blob.size === 0 ? undefined : blob;
  } catch (error) {
    if (append && codeOf(error) !== "NOT_FOUND") throw error;
    return undefined;
  }
}

async function* after(earlier: Blob, lines: AsyncIterable<string>, signal: AbortSignal): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let text = "\n";
  for await (const chunk of earlier.stream({ signal })) {
    text = decoder.decode(chunk, { stream: true });
    yield text;
  }
  if (!text.endsWith("\n")) yield "\n";
  yield* lines;
}
