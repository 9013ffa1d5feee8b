import { hasMethod, isRecord, type Rules, rule } from "../core/options.js";
import type { AiSdkEmbeddingModel } from "../embedders/ai-sdk.js";
import type { Embedder } from "../embedders/embedder.js";
import type { SyncStore } from "./store.js";

export interface SyncOptions {
  /** The path of a state file, which is made if need be, or a store of your own. */
  state: string | SyncStore;
  /**
   * If more than this share of the known files, and at least ten, have vanished, nothing is deleted and the run ends
   * with `LIMIT_EXCEEDED`. For `syncIndex` it is 0.5 by default. Without it, `sync` only warns.
   */
  maxDeleteShare?: number;
  /** Tells what would change, and writes nothing. */
  dryRun?: boolean;
  /** The path or URI that the source had before it moved. Its documents keep their ids. */
  movedFrom?: string;
}

/** Beyond half, an unmounted drive or a narrower glob is a likelier cause than tidying up. */
export const DEFAULT_MAX_DELETE_SHARE = 0.5;

export const SYNC_RULES: Rules<SyncOptions> = {
  state: rule.custom("a path, or a store with entries, set and delete methods", (value) =>
    typeof value === "string" ? value !== "" : ["entries", "set", "delete"].every((name) => hasMethod(value, name)),
  ),
  maxDeleteShare: rule.custom(
    "a number from 0 to 1",
    (value) => typeof value === "number" && value >= 0 && value <= 1,
    {
      ...rule.positive("delete nothing if more than this share of the files, from 0 to 1, has vanished").flag,
      placeholder: "SHARE",
    },
  ),
  dryRun: rule.boolean("write the changes to standard output, and change no file"),
  movedFrom: rule.string("where the source was before it moved; its documents keep their ids", "SOURCE"),
};

export interface SyncIndexOptions extends SyncOptions {
  /** Whatever `embed` takes. For a LangChain.js vector store, its own embeddings by default. */
  embedder?: Embedder | AiSdkEmbeddingModel;
  /** A folder where vectors are kept by model and text. Default: the state file's path with `.cache` added. */
  cache?: string;
  /** The model's name in the cache and the state. By default the embedder's own. */
  modelId?: string;
  /** After the run, removes this model's vectors that no document uses from the cache. Default: false. */
  pruneCache?: boolean;
  /** The most documents or ids in one call of the index. Default: 256. */
  batchSize?: number;
}

export const SYNC_INDEX_RULES: Rules<SyncIndexOptions> = {
  ...SYNC_RULES,
  embedder: rule.custom("an embedder", isRecord),
  cache: rule.string(),
  modelId: rule.string(),
  pruneCache: rule.boolean(),
  batchSize: rule.integer(1),
};
