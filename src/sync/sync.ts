import { deferred } from "../core/iterables.js";
import { checkOptions, hasMethod, invalidOption, type Rules, rule } from "../core/options.js";
import { GenericLoader } from "../pipeline/generic-loader.js";
import type { Change } from "./change.js";
import type { SyncStore } from "./store.js";

export interface SyncOptions {
  /** The path of a state file, which is made if need be, or a store of your own. */
  state: string | SyncStore;
}

const SYNC_RULES: Rules<SyncOptions> = {
  state: rule.custom("a path, or a store with entries, set and delete methods", (value) =>
    typeof value === "string" ? value !== "" : ["entries", "set", "delete"].every((name) => hasMethod(value, name)),
  ),
};

/**
 * Yields what an index must change to match the loader's source. A change counts as made when the next one
 * is asked for, so a run that is cut short repeats some changes and loses none.
 */
export function sync(loader: GenericLoader, options: SyncOptions): AsyncIterable<Change> {
  if (!(loader instanceof GenericLoader)) throw invalidOption("sync takes a GenericLoader.");
  checkOptions(options, SYNC_RULES);
  const { state } = options;
  if (!state) throw invalidOption('sync needs "state": a path, or a store of your own.');
  return deferred(async () => {
    const { syncWithFile, syncWithStore } = await import("./changes.js");
    return typeof state === "string" ? syncWithFile(loader.plan, state) : syncWithStore(loader.plan, state);
  });
}
