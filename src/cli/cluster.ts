import { access, constants } from "node:fs/promises";
import { dirname } from "node:path";
import type { EmbedderChoice } from "../analysis/embedder-choice.js";
import { itemsOfFiles } from "../analysis/file-items.js";
import { MEDIA_TYPES } from "../analysis/items.js";
import { ANALYSIS_RULES, type AnalysisOptions, runAnalysis } from "../analysis/job.js";
import { fileError } from "../blob/file.js";
import { CLUSTER_RULES } from "../clusterers/cluster.js";
import { invalidOption, rule } from "../core/options.js";
import { plural } from "../core/text.js";
import { writeOutput } from "../loaders/output.js";
import { type Command, EXIT } from "./command.js";
import { downloadBar } from "./download-bar.js";
import { EMBEDDER_SECTIONS, takeEmbedderFlags } from "./embedder-flags.js";
import { LOADING_SECTIONS, type LoadingFlags, OUT_RULES, openLoader } from "./loading.js";
import { localPaths } from "./own-outputs.js";
import { writeToStdout } from "./stdout.js";

type JobFlags = Pick<AnalysisOptions, "algorithm" | "perplexity" | "seed" | "saveEmbeddings" | "saveModel">;

interface ClusterFlags extends LoadingFlags, EmbedderChoice, JobFlags {
  by?: "file" | "document" | "chunk";
  k?: number;
  out?: string;
  /** The value of `--html`. The key `html` holds the HTML parser's options. */
  map?: string;
}

const DEFAULT_CHUNK_SIZE = 1000;

const { algorithm, perplexity, seed, html, saveEmbeddings, saveModel } = ANALYSIS_RULES;
const map = { ...html, flag: html.flag && { ...html.flag, name: "html" } };

export const CLUSTER: Command<ClusterFlags> = {
  usage: "cluster SOURCE... [options]",
  description:
    "Groups files by what they are about, places them on a map, and writes a JSON report.\n" +
    "A SOURCE is a file, a folder, a quoted glob, a URI, or a JSON Lines file of saved embeddings.",
  sections: {
    Output: { ...OUT_RULES, map, saveEmbeddings, saveModel },
    Clustering: {
      by: rule.oneOf(["file", "document", "chunk"], "what an item is (file; chunk, with --chunk-size)"),
      k: CLUSTER_RULES.k,
      algorithm,
      perplexity,
      seed,
    },
    ...EMBEDDER_SECTIONS,
    ...LOADING_SECTIONS,
  },

  async run(sources, flags, signal) {
    const { embedders, rest } = takeEmbedderFlags(flags);
    const { by: given, k, out, algorithm, perplexity, seed, map: html, saveEmbeddings, saveModel, ...loading } = rest;
    const by = given ?? (loading.chunkSize === undefined ? "file" : "chunk");
    if (by === "chunk") loading.chunkSize ??= DEFAULT_CHUNK_SIZE;
    else if (loading.chunkSize !== undefined) throw invalidOption(`--chunk-size goes with --by chunk, not --by ${by}.`);

    const outputs = [out, html, saveEmbeddings, saveModel, embedders.embeddingCache];
    const { loader, reporter } = openLoader(sources, loading, signal, { outputs });
    await checkFolders(localPaths([out, html, saveEmbeddings]));
    const items = itemsOfFiles(loader.plan, {
      eachDocument: by !== "file",
      embedders,
      readsSaved: !loading.parser && !loading.json,
    });
    const report = await runAnalysis(items, {
      ...{ embedders, algorithm, perplexity, seed, html, saveEmbeddings, saveModel, signal },
      clusters: Object.fromEntries(MEDIA_TYPES.map((type) => [type, k])),
      loading: { limits: loading.limits, s3: loading.s3 },
      onError: reporter.hooks.onError as AnalysisOptions["onError"],
      onWarning: reporter.hooks.onWarning,
      onDownload: downloadBar(reporter),
    });

    reporter.clear();
    const text = `${JSON.stringify(report)}\n`;
    await (out ? writeOutput(out, [text], { s3: loading.s3, signal }) : writeToStdout(text));
    const clusters = report.clustering_results.flatMap((result) => Object.values(result));
    const status = reporter.finish(
      `${plural(clusters.length, "cluster")} of ${plural(clusters.flat().length, "item")}`,
    );
    return clusters.length > 0 || loading.allowEmpty ? status : EXIT.failed;
  },
};

/** The outputs are written last, and a slip in a path should not cost the whole run. */
async function checkFolders(paths: string[]): Promise<void> {
  for (const path of paths) {
    await access(path, constants.W_OK)
      .catch(() => access(dirname(path), constants.W_OK))
      .catch((cause) => Promise.reject(fileError(cause, path)));
  }
}
