/** A process that carries out one clustering request, so that its arithmetic blocks no heartbeat. */
import type { Warning } from "../core/context.js";
import { toWire, type WireError } from "../workers/protocol.js";
import { startWatchdog } from "../workers/watchdog.js";
import { isWorkerFault } from "./blame.js";
import { type ClusterReport, type ClusterRunnerOptions, runClusterRequest } from "./cluster-runner.js";

export interface ToClusterChild {
  request: unknown;
  options: ClusterRunnerOptions;
}

export type FromClusterChild = { warning: Warning } | { report: ClusterReport } | { error: WireError };

const send = (message: FromClusterChild): void => void process.send?.(message, undefined, undefined, () => {});

startWatchdog();
process.on("message", ({ request, options }: ToClusterChild) => {
  runClusterRequest(request, options, { warn: (warning) => send({ warning }) }, isWorkerFault).then(
    (report) => send({ report }),
    (error) => send({ error: toWire(error) }),
  );
});
