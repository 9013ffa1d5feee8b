import { unlessAborted } from "../core/abort.js";
import type { Context } from "../core/context.js";
import { DocsluiceError } from "../core/errors.js";
import { fromWire } from "../workers/protocol.js";
import { WorkerProcess } from "../workers/worker-process.js";
import type { FromClusterChild, ToClusterChild } from "./cluster-child.js";
import type { ClusterReport, ClusterRunnerOptions } from "./cluster-runner.js";

/** `runClusterRequest` in a child process, which ends with the request. */
export async function runClusterRequestApart(
  request: unknown,
  options: ClusterRunnerOptions,
  { signal, warn }: Pick<Context, "warn"> & { signal: AbortSignal },
): Promise<ClusterReport> {
  signal.throwIfAborted();
  let child: WorkerProcess<ToClusterChild, FromClusterChild> | undefined;
  const report = new Promise<ClusterReport>((resolve, reject) => {
    // The child by itself keeps no program alive; the broker's socket does.
    child = new WorkerProcess("jobs/cluster-child.js", undefined, (message) => {
      if ("warning" in message) warn(message.warning);
      else if ("report" in message) resolve(message.report);
      // Under `node --watch`, Node sends messages of its own.
      else if ("error" in message) reject(fromWire(message.error));
    });
    child.send({ request, options });
    void child.ended.then(({ outOfMemory, how }) => {
      reject(new DocsluiceError("CRASHED", `The clustering process ended (${outOfMemory ? "out of memory" : how}).`));
    });
  });
  return await unlessAborted(report, signal).finally(() => child?.kill());
}
