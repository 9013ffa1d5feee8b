import { printable, printableName } from "./text.js";

export type ErrorCode =
  | "NOT_FOUND"
  | "NO_MATCH"
  | "ACCESS_DENIED"
  | "UNSUPPORTED_TYPE"
  | "DECODE_FAILED"
  | "MALFORMED"
  | "ENCRYPTED"
  | "LIMIT_EXCEEDED"
  | "TIMEOUT"
  | "CRASHED"
  | "SOURCE_CHANGED"
  | "NETWORK"
  | "MISSING_DEPENDENCY"
  | "INVALID_OPTION";

/** The one error of this package. Its message is `source: detail`. */
export class DocsluiceError extends Error {
  override readonly name = "DocsluiceError";
  readonly code: ErrorCode;
  /** The file or URI at fault, unless the fault is in the call itself. */
  readonly source: string | undefined;

  constructor(code: ErrorCode, detail: string, options: { source?: string; cause?: unknown } = {}) {
    super(describeFault(options.source, detail), "cause" in options ? { cause: options.cause } : {});
    this.code = code;
    this.source = options.source;
  }
}

/** The text of an error or a warning, which is safe to print whatever the file's name. */
export function describeFault(source: string | undefined, detail: string): string {
  return source ? `${printableName(source)}: ${printable(detail)}` : printable(detail);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The error's message without the source in front. */
export function detailOf(error: DocsluiceError): string {
  return error.source ? error.message.slice(`${error.source}: `.length) : error.message;
}

/** The `code` of a system or library error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === "string" ? code : undefined;
}

/** Turns whatever a parser or library threw into an error that names the file. */
export function toDocsluiceError(error: unknown, source: string): DocsluiceError {
  if (!(error instanceof DocsluiceError)) {
    return new DocsluiceError("MALFORMED", `could not be parsed: ${messageOf(error)}`, { source, cause: error });
  }
  return error.source ? error : new DocsluiceError(error.code, error.message, { source, cause: error.cause });
}

/** An option that is wrong whatever the file. It stops a run, whatever `onError` says. */
export function isWrongCall(error: unknown): boolean {
  return error instanceof DocsluiceError && error.code === "INVALID_OPTION" && error.source === undefined;
}

/** A server was silent for too long. As its cause, it sets such a `TIMEOUT` apart from a parser's. */
export class Stall extends Error {
  override readonly name = "Stall";
}

/** It goes by the name, which is all that crosses from a child process. */
const stalled = (error: unknown): boolean => error instanceof Error && (error.name === "Stall" || stalled(error.cause));

export function isNetworkFault(error: DocsluiceError): boolean {
  return error.code === "NETWORK" || (error.code === "TIMEOUT" && stalled(error));
}

/** Whether the same work may well succeed if it is tried again. */
export function mayPass(error: DocsluiceError): boolean {
  return isNetworkFault(error) || error.code === "SOURCE_CHANGED" || error.code === "CRASHED";
}
