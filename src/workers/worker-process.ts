import { type ChildProcess, fork } from "node:child_process";
import { accessSync } from "node:fs";
import type { Socket } from "node:net";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { missingAsset } from "../core/optional.js";
import { HAS_PROCESS_GROUPS, killTree } from "./process-tree.js";
import { OUT_OF_MEMORY_MARK } from "./protocol.js";

export interface Ending {
  outOfMemory: boolean;
  /** Such as "exit status 3" or "SIGKILL". */
  how: string;
}

/** After an exit, the wait for the last of standard error, which a grandchild may hold open. */
const LAST_WORDS_MS = 200;
/** V8 cannot start with a much smaller heap. */
const LEAST_HEAP_MB = 64;
const OUT_OF_MEMORY = new RegExp(
  `${OUT_OF_MEMORY_MARK}|<--- Last few GCs|FATAL ERROR: .* out of memory|Fatal JavaScript invalid size`,
);
/** Flags that decide how modules load, which a `parserModule` may need. Others, such as --eval, must not be passed on. */
const LOADER_FLAG = /^(?:--import|--require|-r|--loader|--experimental-loader|--conditions|-C)(=|$)/;
const LOADER_SWITCH =
  /^--(?:no-)?(?:experimental-(?:strip|transform)-types|preserve-symlinks|enable-source-maps|warnings)$/;

/**
 * V8 compiles and collects on spare cores, and a full pool has none. These make it optimize only what is really hot,
 * which saves a fifth of a worker's CPU time on PDFs. They go by V8's version, since Node refuses an unknown flag.
 */
const LESS_BACKGROUND_WORK = ["--single-threaded-gc", "--wasm-tiering-budget=20000000"];
const V8_FLAGS_BY_VERSION: Record<number, string[]> = {
  11: [...LESS_BACKGROUND_WORK, "--interrupt-budget=2000000"],
  12: LESS_BACKGROUND_WORK,
  13: LESS_BACKGROUND_WORK,
};

/** One child process, which takes the processes that it started with it when it ends. By itself it keeps no program alive. */
export class WorkerProcess<Outgoing extends object, Incoming> {
  readonly ended: Promise<Ending>;
  readonly #child: ChildProcess;

  /** `entry` is the script's path below the package's code. */
  constructor(entry: string, heapMb: number | undefined, onMessage: (message: Incoming) => void) {
    // A heap as small as the limit makes V8 collect garbage before the limit is reached.
    const heap = heapMb ? [`--max-old-space-size=${Math.max(LEAST_HEAP_MB, Math.ceil(heapMb))}`] : [];
    const child = fork(entryPath(entry), [String(process.pid)], {
      execArgv: [...loaderFlags(), ...heap, ...(V8_FLAGS_BY_VERSION[Number.parseInt(process.versions.v8, 10)] ?? [])],
      serialization: "advanced",
      // What a parser prints goes to standard error, because standard output may carry the documents.
      stdio: ["ignore", 2, "pipe", "ipc"],
      detached: HAS_PROCESS_GROUPS,
    });
    this.#child = child;
    // What a parser started must not outlive a worker that ends by itself either.
    if (HAS_PROCESS_GROUPS) child.on("exit", () => killTree(child.pid));
    child.on("message", (message) => onMessage(message as Incoming));

    let outOfMemory = false;
    child.stderr?.setEncoding("utf8").on("data", (text: string) => {
      outOfMemory ||= OUT_OF_MEMORY.test(text);
      if (!outOfMemory) process.stderr.write(text);
    });
    this.ended = new Promise((resolve) => {
      let timer: NodeJS.Timeout | undefined;
      const end = (how: string): void => {
        clearTimeout(timer);
        child.stderr?.destroy();
        resolve({ outOfMemory, how });
      };
      const describe = (): string => child.signalCode ?? `exit status ${child.exitCode}`;
      child.on("exit", () => (timer = setTimeout(() => end(describe()), LAST_WORDS_MS)));
      child.on("close", () => end(describe()));
      child.on("error", (error) => end(error.message));
    });

    child.unref();
    // Bun has no such method, and its channel holds nothing.
    child.channel?.unref?.();
    (child.stderr as Socket | null)?.unref();
  }

  send(message: Outgoing): void {
    // A failure to send means that the child has ended, which `ended` tells.
    this.#child.send?.(message, () => {});
  }

  async kill(): Promise<void> {
    this.#child.ref();
    if (this.#child.exitCode === null && this.#child.signalCode === null) killTree(this.#child.pid);
    this.#child.kill("SIGKILL");
    await this.ended;
  }
}

function entryPath(entry: string): string {
  try {
    const path = join(dirname(fileURLToPath(import.meta.url)), "..", entry);
    accessSync(path);
    return path;
  } catch (cause) {
    throw missingAsset("The entry file of docsluice's workers", cause);
  }
}

function loaderFlags(): string[] {
  return process.execArgv.flatMap((flag, at, flags) => {
    const match = LOADER_FLAG.exec(flag);
    if (match) return match[1] ? [flag] : flags.slice(at, at + 2);
    return LOADER_SWITCH.test(flag) ? [flag] : [];
  });
}
