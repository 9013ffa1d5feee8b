import { invalidOption } from "../core/options.js";
import { plural, printableName } from "../core/text.js";
import { ALLOW_RULES } from "../jobs/allowed-roots.js";
import { ALGORITHM_RULES } from "../jobs/cluster-runner.js";
import { WORKER_PARSING_RULES } from "../jobs/parser-pools.js";
import { REMOTE_RULES } from "../loaders/sources.js";
import { type ClusterWorkerOptions, REPORT_RULES, runClusterWorker } from "../queue/cluster.js";
import { type LoadWorkerOptions, runLoadWorker } from "../queue/load.js";
import { CLUSTER_QUEUE, CONSUMER_RULES, type ConsumerOptions, LOAD_QUEUE } from "../queue/options.js";
import { type Command, EXIT } from "./command.js";
import { EMBEDDER_SECTIONS } from "./embedder-flags.js";
import { QUIET_RULES } from "./loading.js";
import { Reporter } from "./reporter.js";

const SECTIONS: Command["sections"] = {
  Worker: { ...ALLOW_RULES, ...CONSUMER_RULES, ...QUIET_RULES },
  "Stores and the web": REMOTE_RULES,
  Parsing: WORKER_PARSING_RULES,
};

function startLog(
  operands: string[],
  queue: string,
  quiet: boolean | undefined,
  signal: AbortSignal,
): { log: Reporter; hooks: ConsumerOptions } {
  if (operands.length > 0) throw invalidOption("A worker takes its work from the queue, and no SOURCE. See --help.");
  const log = new Reporter(quiet);
  return {
    log,
    hooks: { signal, onWarning: log.hooks.onWarning, onReady: () => log.note(`ready: waiting for jobs on ${queue}`) },
  };
}

export const WORKER_LOAD: Command<Partial<LoadWorkerOptions> & { quiet?: boolean }> = {
  usage: "worker load --allow ROOT [options]",
  description: `Takes files from ${LOAD_QUEUE}, and writes the documents of each as JSON Lines.`,
  sections: SECTIONS,

  async run(operands, { quiet, allow = [], ...flags }, signal) {
    const { log, hooks } = startLog(operands, flags.queue ?? LOAD_QUEUE, quiet, signal);
    await runLoadWorker({
      allow,
      ...flags,
      ...hooks,
      onResult({ source, status, documents, warnings, errors }) {
        warnings.forEach(log.hooks.onWarning);
        for (const error of errors) log.fail(error);
        log.note(`${status} ${printableName(source)}: ${plural(documents, "document")}`);
      },
    });
    return EXIT.ok;
  },
};

export const WORKER_CLUSTER: Command<Partial<ClusterWorkerOptions> & { quiet?: boolean }> = {
  usage: "worker cluster --allow ROOT [options]",
  description: `Takes requests from ${CLUSTER_QUEUE}, clusters the items of each manifest, and publishes the report.`,
  sections: { Reports: REPORT_RULES, Clustering: ALGORITHM_RULES, ...EMBEDDER_SECTIONS, ...SECTIONS },

  async run(operands, { quiet, allow = [], ...flags }, signal) {
    const { log, hooks } = startLog(operands, flags.queue ?? CLUSTER_QUEUE, quiet, signal);
    await runClusterWorker({
      allow,
      ...flags,
      ...hooks,
      onReport({ status, status_code, reason, report_path }, id = "a request without an id") {
        const line = `${status} ${status_code} ${printableName(id)} ${reason ?? report_path ?? ""}`.trimEnd();
        if (status === "failed") log.print(line);
        else log.note(line);
      },
    });
    return EXIT.ok;
  },
};
