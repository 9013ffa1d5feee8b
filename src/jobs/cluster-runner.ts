import { EMBEDDER_RULES, type EmbedderChoice, openEmbedders } from "../analysis/embedder-choice.js";
import { type JobItem, JoinedText, MEDIA_TYPES } from "../analysis/items.js";
import { ANALYSIS_RULES, type AnalysisOptions, type AnalysisReport, runAnalysis } from "../analysis/job.js";
import type { Blob } from "../blob/blob.js";
import { type Context, resolveContext } from "../core/context.js";
import { codeOf, DocsluiceError, isNetworkFault, mayPass, toDocsluiceError } from "../core/errors.js";
import { DEFAULT_LIMITS } from "../core/limits.js";
import { pickOptions, type Rules } from "../core/options.js";
import { Run } from "../pipeline/run.js";
import { AllowedRoots } from "./allowed-roots.js";
import { checkClusterRequest, MAX_MANIFEST_BYTES, type ManifestItem, readManifest } from "./cluster-request.js";
import { LOAD_RUNNER_RULES, type LoadRunnerOptions } from "./load-runner.js";
import { ParserPools } from "./parser-pools.js";

type AlgorithmOptions = Pick<AnalysisOptions, "algorithm" | "perplexity" | "seed">;

export const ALGORITHM_RULES: Rules<AlgorithmOptions> = {
  algorithm: ANALYSIS_RULES.algorithm,
  perplexity: ANALYSIS_RULES.perplexity,
  seed: ANALYSIS_RULES.seed,
};

export interface ClusterRunnerOptions extends LoadRunnerOptions, EmbedderChoice, AlgorithmOptions {}

export const CLUSTER_RUNNER_RULES: Rules<ClusterRunnerOptions> = {
  ...LOAD_RUNNER_RULES,
  ...EMBEDDER_RULES,
  ...ALGORITHM_RULES,
};

/** The clustering report. A request that could not be carried out has a `reason`. */
export interface ClusterReport extends AnalysisReport {
  reason?: string;
  /** Where the report is stored. If it is too large for a message, the three lists here are empty. */
  report_path?: string;
}

export function failedReport(statusCode: number, reason: string): ClusterReport {
  return { clustering_results: [], "t-sne-cords": [], failed: [], status: "failed", status_code: statusCode, reason };
}

/** Throws for settings under which no request could be carried out. */
export async function checkClusterRunner(options: ClusterRunnerOptions): Promise<void> {
  await AllowedRoots.open(options);
  await ParserPools.open(options);
  await openEmbedders(pickOptions<EmbedderChoice>(options, EMBEDDER_RULES));
}

/**
 * Carries out one request. A bad one gets a report with the code 400. A fault that may pass is thrown, and so is
 * one that `isForAnother` accepts, if it fails the request or every item.
 */
export async function runClusterRequest(
  message: unknown,
  options: ClusterRunnerOptions,
  given: Partial<Context>,
  isForAnother: (error: DocsluiceError) => boolean = () => false,
): Promise<ClusterReport> {
  const context = resolveContext({ ...given, limits: { ...DEFAULT_LIMITS, ...options.limits } });
  const roots = await AllowedRoots.open(options);
  const pools = await ParserPools.open(options);
  try {
    const request = checkClusterRequest(message);
    const manifest = await roots.blobAt(request.path, context);
    const entries = readManifest(await manifestText(manifest, context), manifest.source);
    async function* items(): AsyncGenerator<JobItem> {
      for (const entry of entries) yield "error" in entry ? entry : await fetchItem(entry, roots, pools, context);
    }
    let isAllNetwork = true;
    const ownFaults: DocsluiceError[] = [];
    const report = await runAnalysis(items(), {
      ...pickOptions<AlgorithmOptions>(options, ALGORITHM_RULES),
      clusters: Object.fromEntries(MEDIA_TYPES.map((type) => [type, request[type]?.n_clusters])),
      embedders: pickOptions<EmbedderChoice>(options, EMBEDDER_RULES),
      loading: { limits: options.limits },
      onError(error) {
        isAllNetwork &&= isNetworkFault(error);
        if (isForAnother(error)) ownFaults.push(error);
      },
      onWarning: context.warn,
      signal: context.signal,
    });
    const [first] = report.failed;
    // Nothing is wrong with a request whose store or embedding endpoint was out of reach for every item.
    if (first && report.status === "failed" && isAllNetwork) {
      throw new DocsluiceError("NETWORK", `No item could be embedded. ${first.message}`);
    }
    if (first && report.status === "failed" && ownFaults.length === report.failed.length) throw ownFaults[0];
    return report;
  } catch (error) {
    if (!(error instanceof DocsluiceError) || mayPass(error) || isForAnother(error)) throw error;
    return failedReport(400, error.message);
  } finally {
    await pools.close();
  }
}

/** Text is parsed here, by one pool for the whole request. Media are read later, by their embedder. */
async function fetchItem(
  { id, mediaType, path }: ManifestItem,
  roots: AllowedRoots,
  pools: ParserPools,
  context: Context,
): Promise<JobItem> {
  const run = new Run({ signal: context.signal, onWarning: context.warn });
  try {
    const blob = await roots.blobAt(path, context);
    if (mediaType !== "text") return { id, mediaType, blob };
    const text = new JoinedText(blob.source, context.warn);
    for await (const { pageContent } of pools.parse(blob, {}, run)) {
      text.add(pageContent);
      if (text.isFull) break;
    }
    return { id, source: blob.source, text: text.toString() };
  } catch (error) {
    return { id, error: toDocsluiceError(error, id) };
  } finally {
    run.close();
  }
}

async function manifestText(manifest: Blob, context: Context): Promise<string> {
  try {
    return await manifest.text({ ...context, limits: { ...context.limits, maxBlobBytes: MAX_MANIFEST_BYTES } });
  } catch (error) {
    if (codeOf(error) !== "LIMIT_EXCEEDED") throw error;
    const detail = `the manifest is larger than ${MAX_MANIFEST_BYTES / 2 ** 20} MiB. Split the job.`;
    throw new DocsluiceError("LIMIT_EXCEEDED", detail, { source: manifest.source });
  }
}
