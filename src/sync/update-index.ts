import { randomUUID } from "node:crypto";
import { localOnly } from "../blob/local-only.js";
import { emitWarning, warning } from "../core/context.js";
import { hasMethod, invalidOption } from "../core/options.js";
import { modelIdIn, toEmbedder } from "../embedders/identify.js";
import type { Plan } from "../pipeline/plan.js";
import { changesSince } from "./changes.js";
import { IndexWriter } from "./index-writer.js";
import { embedderOf, langChainIndex } from "./langchain.js";
import { DEFAULT_MAX_DELETE_SHARE, type SyncIndexOptions } from "./options.js";
import { openState } from "./states.js";
import { type StateHeader, type SyncState, unsettled } from "./store.js";
import { SourceSurvey } from "./survey.js";
import type { Index, LangChainStore, SyncIndexResult } from "./target-index.js";
import { Vectors } from "./vectors.js";

/** Four of `embed`'s calls, which it makes side by side. */
const DEFAULT_BATCH_SIZE = 256;
const UNNAMED = "an unnamed model ";

const NO_INDEX: Index = { async upsert() {}, async delete() {} };

export async function updateIndex(
  plan: Plan,
  target: Index | LangChainStore,
  options: SyncIndexOptions,
): Promise<SyncIndexResult> {
  const { dryRun = false, pruneCache, batchSize = DEFAULT_BATCH_SIZE } = options;
  const { signal, onWarning } = plan.options;
  // Some vector stores have an upsert method of their own, which takes other arguments.
  const store = hasMethod(target, "addVectors") ? (target as LangChainStore) : undefined;
  const index = store ? langChainIndex(store) : (target as Index);
  const embedder = options.embedder ? toEmbedder(options.embedder) : store && embedderOf(store);
  const cache = cacheFolderOf(options);
  const needless = embedder ? undefined : (["cache", "modelId", "pruneCache"] as const).find((name) => options[name]);
  if (needless) throw invalidOption(`"${needless}" is about the vectors of an "embedder", and none is given.`);
  if (pruneCache && !cache) throw invalidOption('"pruneCache" needs a "cache", or a state file to have one beside.');

  const state = await openState(options.state, dryRun);
  try {
    const survey = await SourceSurvey.open(plan, state, {
      movedFrom: options.movedFrom,
      maxDeleteShare: options.maxDeleteShare ?? DEFAULT_MAX_DELETE_SHARE,
      outputs: cache ? [cache] : [],
    });
    let vectors: Vectors | undefined;
    if (embedder) {
      const modelId = await adoptModel(state, options.modelId ?? (await modelIdIn(embedder)), plan);
      vectors = new Vectors(embedder, { cache, modelId, dryRun, signal, onWarning });
    }
    const noIndex = index.updateMetadata ? { ...NO_INDEX, updateMetadata: NO_INDEX.upsert } : NO_INDEX;
    const writer = new IndexWriter(dryRun ? noIndex : index, vectors, batchSize, signal);
    for await (const change of changesSince(survey, writer)) await writer.take(change);
    if (pruneCache && !dryRun) await vectors?.pruneTo(textHashesIn(state));
    return { ...writer.counts, embedded: vectors?.embedded ?? 0, failed: survey.failedCount };
  } finally {
    state.close();
  }
}

function cacheFolderOf({ cache, state }: SyncIndexOptions): string | undefined {
  if (cache) return localOnly(cache, "An embedding cache");
  return typeof state === "string" ? `${localOnly(state, "A state file")}.cache` : undefined;
}

/**
 * Notes whose vectors the index holds. Those of two models cannot be compared, so a new model has every document
 * written again. A model without a name gets one that lasts as long as the state, so that no other uses its cache.
 */
async function adoptModel(state: SyncState, name: string | undefined, { options }: Plan): Promise<string> {
  const header = state.header as StateHeader;
  const model = name ?? (header.model?.startsWith(UNNAMED) ? header.model : UNNAMED + randomUUID());
  if (model === header.model) return model;
  if (header.model !== undefined) {
    const detail = `the index holds vectors of ${header.model}, so every document is embedded again by ${model}.`;
    (options.onWarning ?? emitWarning)(warning("MODEL_CHANGED", header.source, detail));
    for (const key of [...state.files.keys()]) await state.set(key, unsettled(state.entry(key)));
  }
  await state.setHeader({ ...header, model });
  return model;
}

function textHashesIn(state: SyncState): Set<string> {
  const hashes = new Set<string>();
  for (const key of state.files.keys()) for (const hash of state.entry(key).texts ?? []) hashes.add(hash);
  return hashes;
}
