import { codeOf, type DocsluiceError } from "../core/errors.js";
import { ARCHIVED } from "../loaders/remote/failures.js";
import { schemeOf } from "../loaders/uri.js";

/** Whose fault an error is. If that is unclear, the job goes back to the queue and the worker goes on. */
export type Blame = "job" | "worker" | "unclear";

/** A full or read-only disk, no more file handles, a package that a plug-in lacks, and a process that cannot start. */
const MACHINE_FAULT = /^(?:ENOSPC|EDQUOT|EROFS|EMFILE|ENFILE|(?:ERR_)?MODULE_NOT_FOUND|WORKER_START_FAILED)$/;
/** A store's words for credentials that are good for nothing. */
const BAD_CREDENTIALS = /Token|InvalidAccessKeyId|SignatureDoesNotMatch|Authentication/;
/** So many files in a row that it may not read show that a worker lacks rights. One that has read others gets longer. */
const DENIALS_AT_START = 5;
const DENIALS_LATER = 25;

const failedWrites = new WeakSet<Error>();

/** Notes that an error came from storing a result. */
export function markFailedWrite(error: Error): void {
  failedWrites.add(error);
}

/** Whether the error says nothing about the job, and would befall the next one too. */
export function isWorkerFault(error: DocsluiceError): boolean {
  const cause = codeOf(error.cause) ?? "";
  if (error.code === "MISSING_DEPENDENCY" || MACHINE_FAULT.test(cause)) return true;
  return error.code === "ACCESS_DENIED" && (failedWrites.has(error) || BAD_CREDENTIALS.test(cause));
}

/** Tells a file that no worker may read from a worker that may read no file, by what else the worker has met. */
export class BlameFinder {
  readonly #deniedInARow = new Set<string>();
  #hasLoaded = false;

  noteSuccess(): void {
    this.#hasLoaded = true;
    this.#deniedInARow.clear();
  }

  blame(error: DocsluiceError): Blame {
    if (isWorkerFault(error)) return "worker";
    if (!mayLackRights(error)) return "job";
    const { size } = this.#deniedInARow.add(error.source ?? "");
    if (this.#hasLoaded) return size < DENIALS_LATER ? "job" : "worker";
    return size < DENIALS_AT_START ? "unclear" : "worker";
  }
}

/** A place outside the allowed roots has no cause, and is the sender's fault. A web site refuses whom it likes. */
function mayLackRights({ code, cause, source = "" }: DocsluiceError): boolean {
  if (code !== "ACCESS_DENIED" || cause === undefined) return false;
  return !schemeOf(source).startsWith("http") && !ARCHIVED.test(codeOf(cause) ?? "");
}
