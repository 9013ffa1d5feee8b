import { type Warning, warning } from "../core/context.js";
import { DocsluiceError } from "../core/errors.js";
import { plural } from "../core/text.js";
import type { Setup } from "./protocol.js";
import type { Ending } from "./worker-process.js";

export function timedOut(source: string, timeoutMs: number): DocsluiceError {
  const detail = `took longer than ${timeoutMs.toLocaleString("en-US")} ms and was stopped. Raise timeoutMs to load it.`;
  return new DocsluiceError("TIMEOUT", detail, { source });
}

export function workerEnded(source: string, { outOfMemory, how }: Ending, { maxMemoryMb }: Setup): DocsluiceError {
  if (!outOfMemory) {
    const detail = `the process that parsed it ended (${how}). The file or its parser is at fault.`;
    return new DocsluiceError("CRASHED", detail, { source });
  }
  const limit = maxMemoryMb ? `${maxMemoryMb.toLocaleString("en-US")} MB` : "a worker's heap";
  const detail = `needed more memory than ${limit}. Raise maxMemoryMb to load it.`;
  return new DocsluiceError("LIMIT_EXCEEDED", detail, { source });
}

export function startFailure(how: string, { modulePath }: Setup): DocsluiceError {
  const cause = Object.assign(new Error(how), { code: "WORKER_START_FAILED" });
  const [code, detail] = modulePath
    ? (["INVALID_OPTION", `A worker could not start with parserModule ${modulePath} (${how}).`] as const)
    : (["CRASHED", `A worker process could not start (${how}). Set workers to 0 to parse without one.`] as const);
  return new DocsluiceError(code, detail, { cause });
}

export function queueFull(maxQueue: number): DocsluiceError {
  const detail = `The pool's queue is full: every worker is busy, with ${plural(maxQueue, "call")} waiting. Try again later, or raise workers or maxQueue.`;
  return new DocsluiceError("LIMIT_EXCEEDED", detail);
}

export function lateCrash(source: string, how: string): Warning {
  const detail = `its worker ended (${how}) during the next file, which then did not end a fresh one. The parser of this or an earlier file has probably left work running that threw.`;
  return warning("CRASHED", source, detail);
}
