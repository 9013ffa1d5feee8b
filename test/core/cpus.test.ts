import { expect, test } from "vitest";
import { cpuQuota } from "../../src/core/cpus.js";
import { folderWith } from "../support/files.js";

const V1 = "5:cpuset:/docker/a\n4:cpu,cpuacct:/docker/a\n";

test.each([
  ["no control groups", undefined, {}, Infinity],
  ["version 2 with no quota", "0::/\n", { "cpu.max": "max 100000\n" }, Infinity],
  ["version 2 in a container", "0::/\n", { "cpu.max": "150000 100000\n" }, 1.5],
  ["a tighter parent", "0::/pod/app\n", { "pod/cpu.max": "50000 100000\n", "pod/app/cpu.max": "400000 100000\n" }, 0.5],
  ["version 1 in a container", V1, { "cpu/cpu.cfs_quota_us": "200000\n", "cpu/cpu.cfs_period_us": "100000\n" }, 2],
  ["version 1 with no quota", V1, { "cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n" }, Infinity],
])("the CPU quota of %s", (_, groups, files, cores) => {
  const entries = Object.entries(files).map(([path, text]) => [`sys/fs/cgroup/${path}`, text]);
  expect(cpuQuota(folderWith({ ...Object.fromEntries(entries), ...(groups && { "proc/self/cgroup": groups }) }))).toBe(
    cores,
  );
});
