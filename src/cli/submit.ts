import { MEDIA_TYPES } from "../analysis/items.js";
import { invalidOption, rule } from "../core/options.js";
import { plural } from "../core/text.js";
import { LOAD_JOBS_RULES } from "../jobs/load-listing.js";
import { CORRELATION_RULES, type SubmitClusterOptions, submitCluster } from "../queue/cluster.js";
import { type SubmitLoadOptions, submitLoad } from "../queue/load.js";
import { BROKER_RULES, type BrokerOptions, LOAD_QUEUE, WAIT_RULES } from "../queue/options.js";
import { submitRetry } from "../queue/retry.js";
import { type Command, EXIT } from "./command.js";
import { QUIET_RULES } from "./loading.js";
import { Reporter } from "./reporter.js";
import { writeToStdout } from "./stdout.js";

const QUEUE_RULES = { ...BROKER_RULES, ...WAIT_RULES, ...QUIET_RULES };

export const SUBMIT_LOAD: Command<Partial<SubmitLoadOptions> & { quiet?: boolean }> = {
  usage: "submit load SOURCE... --out DEST [options]",
  description: "Lists the sources and queues each file for docsluice worker load.",
  sections: { Queue: QUEUE_RULES, Loading: LOAD_JOBS_RULES },

  async run(sources, { quiet, out, ...flags }, signal) {
    if (sources.length === 0 || !out) throw invalidOption("Give a SOURCE and --out DEST. See --help.");
    const reporter = new Reporter(quiet);
    const { onWarning, onError, onProgress } = reporter.hooks;
    const tally = { files: 0, skipped: 0, failed: 0, documents: 0 };
    let removed = 0;
    const count = await submitLoad(sources, {
      ...{ out, signal, onWarning, onError, ...flags },
      onRemoved: () => removed++,
      onResult({ source, status, documents, warnings, errors }, total) {
        warnings.forEach(onWarning);
        for (const error of errors) reporter.fail(error);
        tally.files++;
        tally.documents += documents;
        if (status !== "loaded") tally[status]++;
        reporter.total = total;
        onProgress({ source, ...tally });
      },
    });
    if (removed > 0) reporter.note(`the output of ${plural(removed, "file")} removed`);
    if (flags.wait) return reporter.finish(plural(tally.documents, "document"));
    reporter.note(`${plural(count, "file")} queued`);
    return reporter.status;
  },
};

export const SUBMIT_CLUSTER: Command<SubmitClusterOptions & { k?: number; quiet?: boolean }> = {
  usage: "submit cluster MANIFEST [options]",
  description:
    'Queues a manifest, [{ "id", "path", "media_type" }], for docsluice worker cluster.\n' +
    "Writes the request's correlation id or, with --wait, the report.",
  sections: {
    Queue: { ...QUEUE_RULES, ...CORRELATION_RULES },
    Clustering: { k: rule.integer(1, "clusters for each media type (chosen by silhouette)") },
  },

  async run([path, ...more], { k, quiet, ...flags }, signal) {
    if (path === undefined || more.length > 0) throw invalidOption("Give one MANIFEST. See --help.");
    const reporter = new Reporter(quiet);
    const counts = k === undefined ? [] : MEDIA_TYPES.map((type) => [type, { n_clusters: k }]);
    const request = { path, ...Object.fromEntries(counts) };
    const { correlationId, report } = await submitCluster(request, {
      ...flags,
      signal,
      onWarning: reporter.hooks.onWarning,
    });
    await writeToStdout(`${JSON.stringify(report ?? { correlation_id: correlationId })}\n`);
    for (const failure of report?.failed ?? []) reporter.fail(failure);
    if (report?.reason) reporter.print(`error ${report.status_code} ${report.reason}`);
    return report?.status === "failed" ? EXIT.failed : reporter.status;
  },
};

export const SUBMIT_RETRY: Command<BrokerOptions & { quiet?: boolean }> = {
  usage: "submit retry [options]",
  description: `Puts the dead letters of ${LOAD_QUEUE}, or of --queue, back for workers to try again.`,
  sections: { Queue: { ...BROKER_RULES, ...QUIET_RULES } },

  async run(operands, { quiet, ...flags }, signal) {
    if (operands.length > 0) throw invalidOption("submit retry takes no SOURCE. Name a queue with --queue.");
    const reporter = new Reporter(quiet);
    const count = await submitRetry({ ...flags, signal, onWarning: reporter.hooks.onWarning });
    reporter.note(`${plural(count, "job")} queued again`);
    return EXIT.ok;
  },
};
