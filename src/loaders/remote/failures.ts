import { STATUS_CODES } from "node:http";
import { text as readText } from "node:stream/consumers";
import { sliceStream } from "../../blob/bytes.js";
import { codeOf, DocsluiceError, type ErrorCode, messageOf, Stall } from "../../core/errors.js";
import { adviceOnTrust, isCertificateFault } from "../../core/network/certificates.js";
import { hideSecrets } from "../../core/network/headers.js";
import type { HeaderReader, Reply } from "../../core/network/request.js";
import { isRetryableStatus, retryAfterMs } from "../../core/retry.js";

/** What a server wrote, and the secrets that it was sent and so may have quoted. */
interface ServerMessage {
  text: unknown;
  secrets: (string | null | undefined)[];
}

/**
 * A server's error status. It stands in for an SDK's own error, which holds the signed request
 * and would print it into a log.
 */
export class Refusal extends Error {
  override readonly name = "Refusal";
  readonly status: number;
  /** The service's own name for the fault, such as `NoSuchBucket`. */
  readonly code: string | undefined;
  /** The service's own words, less whatever looks like a secret. */
  readonly reason: string | undefined;
  readonly retryAfterMs: number | undefined;

  constructor(status: number, headers: HeaderReader, code?: string, said?: ServerMessage) {
    const name = /^[a-z.]{1,60}$/i.test(code ?? "") ? code : undefined;
    super(`HTTP ${status} ${name ?? STATUS_CODES[status] ?? ""}`.trim());
    this.status = status;
    this.code = name;
    this.reason = said && cleanReason(said);
    this.retryAfterMs = retryAfterMs(headers);
  }
}

/** Room for a policy's refusal, which names a user, an action and a resource. */
const MAX_REASON_LENGTH = 500;
/** An error's code and message come first in its body. */
const ERROR_HEAD_BYTES = 16_384;
const SIGNING_PART = /\?\S+=\S+|\b(?:Bearer\s+|(?:credential|signature|sig|token|key)=)[^\s,'"]+/gi;
/** Keys and tokens are long, and mix capitals with digits as words and names do not. */
const looksRandom = (word: string): boolean => /\d/.test(word) && (word.match(/[A-Z]/g)?.length ?? 0) > 5;

function cleanReason({ text, secrets }: ServerMessage): string | undefined {
  if (typeof text !== "string") return undefined;
  const [line = ""] = hideSecrets(text, secrets)
    .trim()
    .slice(0, ERROR_HEAD_BYTES)
    .split(/[\r\n]/, 1);
  const clean = line
    .replace(SIGNING_PART, "[secret]")
    .replace(/[\w+/=%-]{16,}/g, (word) => (looksRandom(word) ? "[secret]" : word))
    .replace(/\p{Cc}/gu, " ")
    .slice(0, MAX_REASON_LENGTH);
  return clean || undefined;
}

/** The start of an error's body, as text. */
export const readErrorBody = ({ body }: Reply): Promise<string> => readText(sliceStream(body, 0, ERROR_HEAD_BYTES));

/** Faults of a name or a protocol, which waiting does not mend. */
const LASTING_FAULT = /^ENOTFOUND$|^EPROTO$|^ERR_(?:TLS|SSL|INVALID)_/;
/** S3 tired of waiting for an upload, or found our clock wrong, which its SDK then makes up for. */
const PASSING_REFUSAL = /^RequestTime(?:out|TooSkewed)$/;
/** The names that the AWS SDK knows for too many requests. They may come with any status. */
const THROTTLING =
  /Throttl|^SlowDown|^TooManyRequests|^(?:Request|Bandwidth|rate|userRate)LimitExceeded$|^PriorRequestNotComplete$/;
/** What S3 and Azure say of an object that must be restored before it can be read. */
export const ARCHIVED = /^(?:InvalidObjectState|BlobArchived|BlobBeingRehydrated)$/;
/** The server has taken the request, and has no file to give yet. */
export const ACCEPTED = 202;

function mayPassLater({ status, code = "" }: Refusal): boolean {
  return isRetryableStatus(status) || status === ACCEPTED || PASSING_REFUSAL.test(code) || THROTTLING.test(code);
}

export function isTransient(failure: unknown): boolean {
  if (failure instanceof DocsluiceError) return false;
  if (failure instanceof Refusal) return mayPassLater(failure);
  const root = rootOf(failure);
  return !isCertificateFault(root) && !LASTING_FAULT.test(codeOf(root) ?? "");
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
    const said = failure.reason ? ` The server said: ${failure.reason}` : "";
    return new DocsluiceError(code, `${what} (${failure.message})${times}. ${advice}${said}`, {
      source,
      cause: failure,
    });
  }
  const cause = withoutSecrets(rootOf(failure));
  const trust = adviceOnTrust(cause);
  const detail = `the connection failed (${cause.message})${times}. Check the address and the network.${trust}`;
  return new DocsluiceError("NETWORK", detail, { source, cause });
}

function explain({ status, code }: Refusal): [ErrorCode, what: string, advice: string] {
  if (ARCHIVED.test(code ?? "")) {
    return ["ACCESS_DENIED", "is archived", "Restore it to a tier that can be read."];
  }
  if (code === "NoSuchBucket" || code === "ContainerNotFound") {
    return ["NOT_FOUND", "no such bucket or container", "Check its name, and the account or endpoint."];
  }
  if (status === ACCEPTED) {
    return ["NETWORK", "the server has no file ready", "It may still be making it, or may serve only browsers."];
  }
  if (status < 500 && THROTTLING.test(code ?? "")) {
    return ["NETWORK", "the server is limiting requests", "Try again later, or raise retries."];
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

/** A library may wrap the error that has the code, and a name with several addresses fails once for each. */
function rootOf(failure: unknown): unknown {
  const inner = failure instanceof Error ? failure.cause : undefined;
  const root = inner instanceof Error && !codeOf(failure) ? inner : failure;
  return root instanceof AggregateError ? (root.errors[0] ?? root) : root;
}

/** A library's error with its code and first line, less the parts of a URL and the quotations that may be secret. */
function withoutSecrets(failure: unknown): Error {
  const [line = ""] = messageOf(failure).slice(0, 300).split("\n", 1);
  const kept = line.replace(/\?\S+|(?<=\/\/)[^\s/]*@|".*/g, "").replace(/[\s.,]+$/, "");
  const code = codeOf(failure);
  return Object.assign(new Error(code && !kept.includes(code) ? `${code}: ${kept}` : kept), { code });
}
