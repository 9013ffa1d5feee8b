import { STATUS_CODES } from "node:http";
import { codeOf, DocsluiceError, type ErrorCode, messageOf, Stall } from "../../core/errors.js";
import { isRetryableStatus, retryAfterMs } from "../../core/retry.js";

export interface HeaderReader {
  get(name: string): string | null | undefined;
}

/**
 * A server's error status. It stands in for an SDK's own error, which holds the signed request
 * and would print it into a log. For the same reason it keeps the service's code and not its prose.
 */
export class Refusal extends Error {
  override readonly name = "Refusal";
  readonly status: number;
  /** The service's own name for the fault, such as `NoSuchBucket`. */
  readonly code: string | undefined;
  readonly retryAfterMs: number | undefined;

  constructor(status: number, headers: HeaderReader, code?: string) {
    const name = /^[a-z.]{1,60}$/i.test(code ?? "") ? code : undefined;
    super(`HTTP ${status} ${name ?? STATUS_CODES[status] ?? ""}`.trim());
    this.status = status;
    this.code = name;
    this.retryAfterMs = retryAfterMs(headers);
  }
}

/** Faults of a name, a certificate or a protocol, which waiting does not mend. */
const LASTING_FAULT = /^ENOTFOUND$|^EPROTO$|CERT|^UNABLE_TO_|^ERR_(?:TLS|SSL|INVALID)_/;
/** S3 tired of waiting for an upload, or found our clock wrong, which its SDK then makes up for. */
const PASSING_REFUSAL = /^RequestTime(?:out|TooSkewed)$/;

export function isTransient(failure: unknown): boolean {
  if (failure instanceof DocsluiceError) return false;
  if (failure instanceof Refusal) return isRetryableStatus(failure.status) || PASSING_REFUSAL.test(failure.code ?? "");
  return !LASTING_FAULT.test(codeOf(rootOf(failure)) ?? "");
}

/** The error for a request that is given up after `tries`. */
export function toSourceError(failure: unknown, source: string, tries: number): DocsluiceError {
  if (failure instanceof DocsluiceError) {
    return failure.source || failure.code === "INVALID_OPTION"
      ? failure
      : new DocsluiceError(failure.code, failure.message, { source, cause: failure.cause });
  }
  const times = tries > 1 ? `, ${tries} times in a row` : "";
  if (failure instanceof Stall) {
    const detail = `${failure.message}${times}. Try again later, or raise idleTimeoutMs.`;
    return new DocsluiceError("TIMEOUT", detail, { source, cause: failure });
  }
  if (failure instanceof Refusal) {
    const [code, what, advice] = explain(failure);
    return new DocsluiceError(code, `${what} (${failure.message})${times}. ${advice}`, { source, cause: failure });
  }
  const cause = withoutSecrets(rootOf(failure));
  const detail = `the connection failed (${cause.message})${times}. Check the address and the network.`;
  return new DocsluiceError("NETWORK", detail, { source, cause });
}

function explain({ status, code }: Refusal): [ErrorCode, what: string, advice: string] {
  if (code === "InvalidObjectState" || code === "BlobArchived" || code === "BlobBeingRehydrated") {
    return ["ACCESS_DENIED", "is archived", "Restore it to a tier that can be read."];
  }
  if (code === "NoSuchBucket" || code === "ContainerNotFound") {
    return ["NOT_FOUND", "no such bucket or container", "Check its name, and the account or endpoint."];
  }
  if (status === 404 || status === 410) return ["NOT_FOUND", "was not found", "Check the address."];
  if (status === 401 || status === 403 || status === 407 || /Token|Auth|PublicAccess/.test(code ?? "")) {
    return ["ACCESS_DENIED", "access was denied", "Check the credentials and what they may do."];
  }
  if (isRetryableStatus(status)) return ["NETWORK", "the server failed", "Try again later, or raise retries."];
  return ["NETWORK", "the server refused the request", "Check the address and the options."];
}

/** For a credential chain that came up with nothing. `advice` names the ways to give credentials. */
export function noCredentials(failure: unknown, advice: string): DocsluiceError {
  const cause = withoutSecrets(failure);
  return new DocsluiceError("ACCESS_DENIED", `no usable credentials (${cause.message}). ${advice}`, { cause });
}

/** fetch says only "fetch failed", and a name with several addresses fails once for each. */
function rootOf(failure: unknown): unknown {
  const inner = failure instanceof Error ? failure.cause : undefined;
  const root = inner instanceof Error && !codeOf(failure) ? inner : failure;
  return root instanceof AggregateError ? (root.errors[0] ?? root) : root;
}

/** A library's error with its code and first line, less the parts of a URL and the quotations that may be secret. */
function withoutSecrets(failure: unknown): Error {
  const [line = ""] = messageOf(failure).slice(0, 300).split("\n", 1);
  const text = line.replace(/\?\S+|(?<=\/\/)[^\s/]*@|".*/g, "").replace(/[\s.,]+$/, "");
  const code = codeOf(failure);
  return Object.assign(new Error(code && !text.includes(code) ? `${code}: ${text}` : text), { code });
}
