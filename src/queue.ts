export type { ClusterRequest } from "./jobs/cluster-request.js";
export type { ClusterReport } from "./jobs/cluster-runner.js";
export type { LoadJob, LoadResult } from "./jobs/load-message.js";
export {
  type ClusterWorkerOptions,
  runClusterJob,
  runClusterWorker,
  type SubmitClusterOptions,
  submitCluster,
} from "./queue/cluster.js";
export { type LoadWorkerOptions, runLoadJob, runLoadWorker, type SubmitLoadOptions, submitLoad } from "./queue/load.js";
