import { deferred } from "../core/iterables.js";
import { checkOptions, invalidOption } from "../core/options.js";
import { GenericLoader } from "../pipeline/generic-loader.js";
import type { Change } from "./change.js";
import { SYNC_RULES, type SyncOptions } from "./options.js";

/**
 * Yields what an index must change to match the loader's source. A change counts as made when the next one is asked
 * for, so a run that is cut short repeats some changes and loses none. That fails with a consumer that reads ahead,
 * such as `embed`: use `syncIndex` to embed.
 */
export function sync(loader: GenericLoader, options: SyncOptions): AsyncIterable<Change> {
  if (!(loader instanceof GenericLoader)) throw invalidOption("sync takes a GenericLoader.");
  checkOptions(options, SYNC_RULES);
  if (!options.state) throw invalidOption('sync needs "state": a path, or a store of your own.');
  return deferred(async () => (await import("./changes.js")).syncChanges(loader.plan, options));
}
