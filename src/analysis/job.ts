import { localOnly } from "../blob/local-only.js";
import { CLUSTER_RULES, checkClusterOptions, SIZE_LIMITS } from "../clusterers/cluster.js";
import { renderMap } from "../clusterers/map/html.js";
import { REDUCE_RULES } from "../clusterers/reduce.js";
import { resolveContext, type Warning } from "../core/context.js";
import type { DocsluiceError } from "../core/errors.js";
import { DEFAULT_LIMITS } from "../core/limits.js";
import { checkOptions, invalidOption, type Rules, rule } from "../core/options.js";
import type { DownloadOptions } from "../embedders/transformers/download.js";
import { writeOutput } from "../loaders/output.js";
import { LOAD_RULES, type LoadOptions } from "../pipeline/options.js";
import { type ArrangeOptions, arrange, toMapClusters } from "./arrange.js";
import { embedItems } from "./embed-items.js";
import { EMBEDDER_RULES, type EmbedderChoice, fitsLsa, openEmbedders } from "./embedder-choice.js";
import { type JobItem, MEDIA_TYPES } from "./items.js";
import { type Failure, Ledger } from "./ledger.js";
import { saveEmbeddings } from "./saved-embeddings.js";
import { BatchingStage, FittingStage, type TextStage, warnOfUnknownWords } from "./text-stages.js";

/** All but the last four are plain data, so they can be sent to a child process. */
export interface AnalysisOptions extends ArrangeOptions {
  /** The operator's choice, never a request's. */
  embedders?: EmbedderChoice;
  /** How text items are parsed, the limits for all items, and the S3 settings for outputs. */
  loading?: LoadOptions;
  /** Where to write the map. */
  html?: string;
  /** Where to write the vectors, as JSON Lines. */
  saveEmbeddings?: string;
  /** Where to write the LSA model that is fitted. */
  saveModel?: string;
  /** Is told of each item that goes into `failed`. */
  onError?: (error: DocsluiceError) => unknown;
  onWarning?: (warning: Warning) => void;
  onDownload?: DownloadOptions["onDownload"];
  signal?: AbortSignal;
}

export interface AnalysisReport {
  /** An object for each media type present. Cluster numbers are unique across them. */
  clustering_results: Record<string, string[]>[];
  "t-sne-cords": { id: string; "t-sne-cords": [number, number] }[];
  failed: Failure[];
  /** `"failed"`, with the code 422, when no item could be embedded. */
  status: "indexed" | "failed";
  status_code: number;
}

export const ANALYSIS_RULES: Rules<AnalysisOptions> = {
  clusters: rule.group(Object.fromEntries(MEDIA_TYPES.map((type) => [type, rule.integer(1)]))),
  algorithm: CLUSTER_RULES.algorithm,
  perplexity: REDUCE_RULES.perplexity,
  seed: CLUSTER_RULES.seed,
  embedders: rule.group(EMBEDDER_RULES),
  loading: rule.group(LOAD_RULES),
  html: rule.string("write a map to this HTML file", "FILE"),
  saveEmbeddings: rule.string("write the vectors as JSON Lines, to cluster them again later", "FILE"),
  saveModel: rule.string("write the fitted LSA model, for --model", "FILE"),
  onError: rule.function(),
  onWarning: rule.function(),
  onDownload: rule.function(),
  signal: rule.signal(),
};

/**
 * Embeds the items one by one, then clusters and maps each media type. A bad item goes into `failed`.
 * It throws for wrong options, for more items than the algorithm takes, and for whatever `items` throws.
 */
export async function runAnalysis(
  items: Iterable<JobItem> | AsyncIterable<JobItem>,
  options: AnalysisOptions = {},
): Promise<AnalysisReport> {
  checkJobOptions(options);
  const { embedders: choice = {}, algorithm = "kmeans", loading, html, signal } = options;
  const context = resolveContext({
    signal,
    warn: options.onWarning,
    limits: { ...DEFAULT_LIMITS, ...loading?.limits },
  });
  const embedders = await openEmbedders(choice, options.onDownload);
  const ledger = new Ledger(options);
  const texts: TextStage = embedders.text
    ? new BatchingStage(ledger, embedders.text, { cache: choice.embeddingCache, signal, onWarning: context.warn })
    : new FittingStage(ledger, options);
  const describes = Boolean(html || options.saveEmbeddings);
  try {
    await embedItems(items, {
      embedders,
      texts,
      ledger,
      context,
      loading,
      describes,
      sizeLimit: SIZE_LIMITS[algorithm],
    });
  } finally {
    await texts.close?.();
  }
  const { embedded, failed } = ledger;
  if (embedded.length === 0)
    return { clustering_results: [], "t-sne-cords": [], failed, status: "failed", status_code: 422 };
  const output = { s3: loading?.s3, signal };
  warnOfUnknownWords(ledger, context.warn);
  if (options.saveEmbeddings) await saveEmbeddings(options.saveEmbeddings, embedded, output);

  const arrangements = await arrange(embedded, options, context);
  if (html) await writeOutput(html, [renderMap(arrangements.flatMap(toMapClusters))], output);
  return {
    clustering_results: arrangements.map(({ clusters }) => clusters),
    "t-sne-cords": arrangements.flatMap(({ places }) =>
      [...places].map(([id, place]) => ({ id, "t-sne-cords": place })),
    ),
    failed,
    status: "indexed",
    status_code: 200,
  };
}

function checkJobOptions(options: AnalysisOptions): void {
  checkOptions(options, ANALYSIS_RULES);
  for (const k of Object.values(options.clusters ?? {})) checkClusterOptions({ algorithm: options.algorithm, k });
  // The model is not written until every text has been read.
  if (options.saveModel) localOnly(options.saveModel, "An LSA model");
  if (options.saveModel && !fitsLsa(options.embedders ?? {})) {
    throw invalidOption("--save-model saves the LSA model that is fitted, and with --model or --embedder none is.");
  }
}
