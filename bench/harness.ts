import { fork } from "node:child_process";
import { once } from "node:events";

/** What a suite is given. */
export interface Bench {
  /** The folder of real files named on the command line, if any. */
  corpus: string | undefined;
  /** A folder for generated data. It is removed after the suite. */
  scratch: string;
  /** How often `measure` runs a task, unless it is told. */
  runs: number;
  /** Runs one of the suite's tasks in fresh processes, and gives the run of median CPU time. */
  measure(task: string, input?: unknown, options?: { runs?: number }): Promise<Measurement>;
  report(row: Row): void;
}

/** Sets up, which is not timed, and returns the work that is. What the work returns is the `result`. */
export type Task<Input = never> = (input: Input) => Promise<() => Promise<unknown>>;

/** What a file in suites/ exports. */
export interface Suite {
  tasks: Record<string, Task>;
  run(bench: Bench): Promise<void>;
}

export interface Measurement {
  wallSeconds: number;
  cpuSeconds: number;
  /** The process's peak resident memory. */
  memoryMb: number;
  result: unknown;
}

export interface Row {
  name: string;
  /** The ratio or figure that the target is about. */
  value: number;
  unit: string;
  atLeast?: number;
  atMost?: number;
  /** What the value was worked out from. */
  detail?: string;
}

export async function measure(suite: string, task: string, input: unknown, runs: number): Promise<Measurement> {
  const measurements: Measurement[] = [];
  for (let run = 0; run < runs; run++) {
    const child = fork(new URL("./child.js", import.meta.url));
    child.send({ suite, task, input });
    child.on("message", (measurement) => measurements.push(measurement as Measurement));
    const [status, signal] = await once(child, "close");
    if (status !== 0) throw new Error(`${suite}: the task ${task} ended with ${signal ?? status}`);
  }
  return measurements.sort((a, b) => a.cpuSeconds - b.cpuSeconds)[runs >> 1] as Measurement;
}

/** A row that says how many times as fast as a peer we are. */
export function speedup(
  name: string,
  ours: Measurement,
  peer: Measurement,
  { by = "cpu", atLeast }: { by?: "cpu" | "wall"; atLeast?: number } = {},
): Row {
  const [oursSeconds, peerSeconds] = [ours[`${by}Seconds`], peer[`${by}Seconds`]];
  const side = (seconds: number, { memoryMb }: Measurement): string =>
    `${seconds.toFixed(2)} s, ${memoryMb.toFixed(0)} MB`;
  const detail = `${by}: ours ${side(oursSeconds, ours)}; peer ${side(peerSeconds, peer)}`;
  return { name, value: peerSeconds / oursSeconds, unit: "x", atLeast, detail };
}

export async function count(items: AsyncIterable<unknown>): Promise<number> {
  let total = 0;
  for await (const _ of items) total++;
  return total;
}
