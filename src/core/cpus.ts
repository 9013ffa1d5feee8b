import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { posix } from "node:path";

/** How many processes can be kept busy. Node 20 counts the machine's cores, even where a container has fewer. */
export function usableCpus(): number {
  return Math.min(availableParallelism(), Math.ceil(cpuQuota()));
}

/** The tightest quota, in cores, of the Linux control groups that this process is in or under. */
export function cpuQuota(root = "/"): number {
  const read = (...path: string[]): string => {
    try {
      return readFileSync(posix.join(root, ...path), "utf8");
    } catch {
      return "";
    }
  };
  let least = Infinity;
  for (const [, controllers = "", group = ""] of read("proc/self/cgroup").matchAll(/^\d+:([^:]*):(\/.*)$/gm)) {
    const isVersion2 = controllers === "";
    if (!isVersion2 && !controllers.split(",").includes("cpu")) continue;
    // A container often sees its own group at the top, whatever that is called outside.
    for (let folder = group; ; folder = posix.dirname(folder)) {
      const [quota, period] = isVersion2
        ? read("sys/fs/cgroup", folder, "cpu.max").split(" ")
        : ["cpu.cfs_quota_us", "cpu.cfs_period_us"].map((name) => read("sys/fs/cgroup/cpu", folder, name));
      // "max" and -1 stand for no quota.
      const cores = Number(quota) / Number(period);
      if (cores > 0) least = Math.min(least, cores);
      if (folder === "/") break;
    }
  }
  return least;
}
