import { writeSync } from "node:fs";
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { killTree } from "./process-tree.js";
import { OUT_OF_MEMORY_MARK } from "./protocol.js";

const POLL_MS = 20;
const MB = 2 ** 20;

interface Watch {
  parentPid: number;
  /** The resident megabytes at which the process ends; 0 for no limit. */
  ceilingMb: Int32Array;
}

export interface Watchdog {
  /** Ends the process when it has grown by this much from now. */
  limitGrowth(megabytes: number): void;
  /** Whether earlier files have left so much in use that the next one should get a fresh process. */
  isWorn(): boolean;
}

const residentMb = (): number => process.memoryUsage.rss() / MB;

/**
 * Watches a worker process from a second thread, which runs on while a parser blocks the first.
 * It ends the process when the parent has gone or the memory is over the limit.
 */
export function startWatchdog(): Watchdog {
  const watch: Watch = { parentPid: Number(process.argv[2]), ceilingMb: new Int32Array(new SharedArrayBuffer(4)) };
  new Worker(new URL(import.meta.url), { workerData: watch }).unref();
  process.on("disconnect", endProcess);
  // On Windows Ctrl-C reaches every process of the console, and what it means is for the parent to decide.
  process.on("SIGINT", () => {});
  let wornAtMb = Infinity;
  return {
    limitGrowth(megabytes) {
      const idleMb = residentMb();
      wornAtMb = idleMb + megabytes / 2;
      Atomics.store(watch.ceilingMb, 0, Math.min(Math.ceil(idleMb + megabytes), 2 ** 31 - 1));
    },
    isWorn: () => wornAtMb !== Infinity && residentMb() > wornAtMb,
  };
}

function hasParent(parentPid: number): boolean {
  // An orphan gets a new parent, except on Windows, where the old one must be asked after.
  if (process.platform !== "win32") return process.ppid === parentPid;
  try {
    return process.kill(parentPid, 0);
  } catch {
    return false;
  }
}

function check({ parentPid, ceilingMb }: Watch): void {
  const ceiling = Atomics.load(ceilingMb, 0);
  const isOver = ceiling > 0 && residentMb() > ceiling;
  if (!isOver && hasParent(parentPid)) return;
  try {
    if (isOver) writeSync(2, `${OUT_OF_MEMORY_MARK}\n`);
  } finally {
    endProcess();
  }
}

function endProcess(): void {
  killTree(process.pid);
  process.kill(process.pid, "SIGKILL");
}

if (!isMainThread) setInterval(check, POLL_MS, workerData);
