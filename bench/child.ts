import { once } from "node:events";
import { readFileSync } from "node:fs";
import type { Measurement, Suite } from "./harness.js";

/** On Linux, maxRSS starts from the parent's size at the fork, and VmHWM does not. */
function peakMemoryMb(): number {
  const status = process.platform === "linux" ? readFileSync("/proc/self/status", "utf8") : "";
  return (Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS) * 1024) / 1e6;
}

const [{ suite, task, input }] = await once(process, "message");
const { tasks }: Suite = await import(`./suites/${suite}.js`);
const work = await tasks[task]?.(input as never);
if (!work) throw new Error(`${suite} has no task ${task}`);

const cpuBefore = process.cpuUsage();
const started = performance.now();
const result = await work();
const wallSeconds = (performance.now() - started) / 1000;
const { user, system } = process.cpuUsage(cpuBefore);
const measurement: Measurement = { wallSeconds, cpuSeconds: (user + system) / 1e6, memoryMb: peakMemoryMb(), result };
process.send?.(measurement, () => process.exit(0));
