import { randomUUID } from "node:crypto";
import { emitWarning, type Warning } from "../core/context.js";
import { mayPass } from "../core/errors.js";
import { sha256 } from "../core/hash.js";
import { checkOptions, invalidOption, isPlainData, pickOptions, type Rules, rule } from "../core/options.js";
import { AllowedRoots } from "../jobs/allowed-roots.js";
import { isWorkerFault } from "../jobs/blame.js";
import { runClusterRequestApart } from "../jobs/cluster-process.js";
import { type ClusterRequest, checkClusterRequest } from "../jobs/cluster-request.js";
import {
  CLUSTER_RUNNER_RULES,
  type ClusterReport,
  type ClusterRunnerOptions,
  checkClusterRunner,
  failedReport,
  runClusterRequest,
} from "../jobs/cluster-runner.js";
import { absoluteLocation, checkDestination, inFolder, isWritable, storeResult } from "../jobs/destination.js";
import { submit } from "./client.js";
import { consume } from "./consumer.js";
import type { DeliveryAttempt } from "./handler.js";
import {
  BROKER_RULES,
  type BrokerOptions,
  CLUSTER_QUEUE,
  CONSUMER_RULES,
  type ConsumerOptions,
  REPORT_QUEUE,
  WAIT_RULES,
} from "./options.js";

/** Newer brokers refuse a message over 16 MiB. */
const DEFAULT_MAX_REPORT_BYTES = 15 * 2 ** 20;
const SERVER_FAULT = 500;

interface ReportOptions {
  /** The queue that gets every report. */
  reportQueue?: string;
  /** A folder or `s3://` prefix under the allowed roots, where every report is stored too. */
  out?: string;
  /** A larger report is stored and referred to. Default: 15 MiB. */
  maxReportBytes?: number;
}

export const REPORT_RULES: Rules<ReportOptions> = {
  reportQueue: rule.string(`the queue that gets every report (${REPORT_QUEUE})`, "NAME"),
  out: rule.string("also store each report in this folder or s3:// prefix", "DEST"),
  maxReportBytes: rule.integer(1, "a larger report is stored and referred to (15 MiB)"),
};

export interface ClusterWorkerOptions extends ClusterRunnerOptions, ConsumerOptions, ReportOptions {
  /** Called for each report that has been published. */
  onReport?: (report: ClusterReport, correlationId: string | undefined) => void;
}

export interface SubmitClusterOptions extends BrokerOptions {
  /** Whether to wait for the report. */
  wait?: boolean;
  /** The report carries it. Default: a random UUID. */
  correlationId?: string;
}

export const CORRELATION_RULES: Rules<Pick<SubmitClusterOptions, "correlationId">> = {
  correlationId: rule.custom(
    "1 to 255 bytes of text",
    (value) => typeof value === "string" && value !== "" && Buffer.byteLength(value) < 256,
    {
      help: "the id that the report will carry (a random UUID)",
      placeholder: "ID",
      read: (texts) => texts.at(-1),
    },
  ),
};

/** Carries out a request as a worker would, in this process and without a broker. */
export async function runClusterJob(
  request: ClusterRequest | [ClusterRequest],
  options: ClusterRunnerOptions & { signal?: AbortSignal; onWarning?: (warning: Warning) => void },
): Promise<ClusterReport> {
  checkOptions(options, { ...CLUSTER_RUNNER_RULES, signal: rule.signal(), onWarning: rule.function() });
  await checkClusterRunner(options);
  return await runClusterRequest(request, options, { signal: options.signal, warn: options.onWarning });
}

/** Takes clustering requests from the queue, one at a time, until `signal` aborts. */
export async function runClusterWorker(options: ClusterWorkerOptions): Promise<void> {
  checkOptions(options, { ...CLUSTER_RUNNER_RULES, ...CONSUMER_RULES, ...REPORT_RULES, onReport: rule.function() });
  const settings = pickOptions<ClusterRunnerOptions>(options, CLUSTER_RUNNER_RULES);
  if (!isPlainData(settings)) {
    throw invalidOption(
      "Clustering runs in a child process, which a client or a function cannot cross to. Use plain options.",
    );
  }
  await checkClusterRunner(settings);
  const roots = await AllowedRoots.open(settings);
  const out = options.out && (await roots.check(checkDestination(options.out)));
  const firstWritable = roots.roots.find(isWritable);

  async function run(request: unknown, { signal, correlationId }: DeliveryAttempt): Promise<ClusterReport> {
    const report = await runClusterRequestApart(request, settings, { signal, warn: options.onWarning ?? emitWarning });
    const text = `${JSON.stringify(report)}\n`;
    const isTooLarge = Buffer.byteLength(text) > (options.maxReportBytes ?? DEFAULT_MAX_REPORT_BYTES);
    if (!out && !isTooLarge) return report;
    const folder = out ?? (firstWritable && inFolder(firstWritable, "docsluice-reports"));
    if (!folder)
      return failedReport(
        SERVER_FAULT,
        "The report is too large for a message, and the worker has no --out to store it in.",
      );
    const report_path = inFolder(folder, reportName(request, correlationId));
    await storeResult(report_path, [text], roots, { signal });
    return { ...report, ...(isTooLarge && { clustering_results: [], "t-sne-cords": [], failed: [] }), report_path };
  }

  await consume<ClusterReport>(
    {
      queue: options.queue ?? CLUSTER_QUEUE,
      answerQueue: options.reportQueue ?? REPORT_QUEUE,
      concurrency: 1,
      run,
      blame: (error) => (isWorkerFault(error) ? "worker" : "job"),
      // Only a message that could not be read at all is the sender's fault here.
      refuse: (request, error) =>
        failedReport(request === undefined && !mayPass(error) ? 400 : SERVER_FAULT, error.message),
      deadReason: ({ status_code, reason }) => (status_code === SERVER_FAULT ? reason : undefined),
      onAnswer: options.onReport,
    },
    options,
  );
}

/** A repeated delivery gets the same name. The sender's text is hashed, so it cannot steer the path or replace another file. */
function reportName(request: unknown, correlationId: string | undefined): string {
  return `report-${sha256(JSON.stringify([correlationId, request])).slice(0, 32)}.json`;
}

/** Publishes a request, and with `wait` resolves with its report too. */
export async function submitCluster(
  manifest: string | ClusterRequest,
  options: SubmitClusterOptions = {},
): Promise<{ correlationId: string; report?: ClusterReport }> {
  checkOptions(options, { ...BROKER_RULES, ...WAIT_RULES, ...CORRELATION_RULES });
  const request = checkClusterRequest(typeof manifest === "string" ? { path: manifest } : manifest);
  const { correlationId = randomUUID() } = options;
  const reports: ClusterReport[] = [];
  await submit<ClusterReport>(
    {
      queue: options.queue ?? CLUSTER_QUEUE,
      jobs: [[correlationId, [{ ...request, path: absoluteLocation(request.path) }]]],
      onAnswer: options.wait ? (report) => reports.push(report) : undefined,
    },
    options,
  );
  return { correlationId, report: reports[0] };
}
