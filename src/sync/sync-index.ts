import { checkOptions, hasMethod, invalidOption } from "../core/options.js";
import { GenericLoader } from "../pipeline/generic-loader.js";
import { SYNC_INDEX_RULES, type SyncIndexOptions } from "./options.js";
import type { Index, LangChainStore, SyncIndexResult } from "./target-index.js";

/** Makes an index match the loader's source, and embeds only new texts. A change counts once the index has taken it. */
export async function syncIndex(
  loader: GenericLoader,
  index: Index | LangChainStore,
  options: SyncIndexOptions,
): Promise<SyncIndexResult> {
  if (!(loader instanceof GenericLoader)) throw invalidOption("syncIndex takes a GenericLoader.");
  if (!hasMethod(index, "delete") || !(hasMethod(index, "upsert") || hasMethod(index, "addVectors"))) {
    throw invalidOption("syncIndex takes an index with upsert and delete methods, or a LangChain.js vector store.");
  }
  checkOptions(options, SYNC_INDEX_RULES);
  if (!options.state) throw invalidOption('syncIndex needs "state": a path, or a store of your own.');
  return await (await import("./update-index.js")).updateIndex(loader.plan, index, options);
}
