import { codeOf, DocsluiceError, type ErrorCode, isWrongCall, messageOf, Stall } from "./errors.js";
import { collect } from "./iterables.js";
import { adviceOnTrust, isCertificateFault } from "./network/certificates.js";
import { headersRule, hideSecrets, lowerCased } from "./network/headers.js";
import { PROXY_RULES, type ProxyOptions } from "./network/proxy-option.js";
import type { Reply } from "./network/request.js";
import { invalidOption, isRecord, type Rules, rule } from "./options.js";
import { isRetryableStatus, retryAfterMs, waitToRetry } from "./retry.js";

/** How to reach OpenAI, or a server that speaks its API. */
export interface EndpointOptions extends ProxyOptions {
  /** Such as `http://localhost:11434/v1`. Default: `OPENAI_BASE_URL`, or else OpenAI's own. */
  baseUrl?: string;
  /** Default: `OPENAI_API_KEY`. A server of your own may need none. */
  apiKey?: string;
  /** Sent with each request, such as Azure OpenAI's `api-key`. */
  headers?: Record<string, string>;
  /** How often a request is sent again after a passing fault. Default: 5. */
  retries?: number;
  /** For one request, with its reply. Default: 5 minutes. */
  timeoutMs?: number;
}

export const ENDPOINT_RULES: Rules<EndpointOptions> = {
  baseUrl: rule.string(),
  apiKey: rule.string(),
  headers: headersRule(),
  retries: rule.integer(0),
  timeoutMs: rule.integer(1),
  ...PROXY_RULES,
};

const OPENAI_URL = "https://api.openai.com/v1";
/** A timer of more than this fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** Enough of a server's complaint to act on, and not a proxy's whole error page. */
const MAX_REASON_LENGTH = 400;
const INPUT_TOO_LARGE = /context.(length|window)|maximum (input|content)|too (long|large)|max\w* .{0,20}tokens/i;
/** With one of these, the environment's key is for another server. */
const KEY_HEADERS = ["authorization", "api-key", "x-api-key"];

interface Payload {
  type: string;
  bytes: Uint8Array;
}

interface EndpointFault {
  code: ErrorCode;
  detail: string;
  passing: boolean;
  waitMs?: number;
  cause?: unknown;
}

/** One route of an OpenAI-compatible API. */
export class Endpoint {
  /** The address without its query, which may hold a secret. */
  readonly address: string;
  readonly #url: URL;
  readonly #headers: Record<string, string>;
  readonly #proxy: ProxyOptions;
  readonly #retries: number;
  readonly #timeoutMs: number;

  constructor(route: string, options: EndpointOptions) {
    const base = options.baseUrl ?? (process.env.OPENAI_BASE_URL || OPENAI_URL);
    const url = /^https?:\/\//i.test(base) && URL.canParse(base) ? new URL(base) : undefined;
    if (!url || url.username || url.password) {
      throw invalidOption('The base URL must be an address without a password, such as "http://localhost:11434/v1".');
    }
    url.pathname = `${url.pathname.split("/").filter(Boolean).join("/")}/${route}`;
    this.#url = url;
    this.address = url.origin + url.pathname;
    const headers = lowerCased(options.headers);
    const hasKeyHeader = KEY_HEADERS.some((name) => name in headers);
    const apiKey = (options.apiKey ?? (hasKeyHeader ? "" : process.env.OPENAI_API_KEY))?.trim();
    this.#headers = { ...(apiKey && { authorization: `Bearer ${apiKey}` }), ...headers };
    this.#proxy = { proxy: options.proxy };
    this.#retries = options.retries ?? 5;
    this.#timeoutMs = Math.min(options.timeoutMs ?? 300_000, LONGEST_TIMER_MS);
    if (/[^ -~]/.test(apiKey ?? "")) throw invalidOption("The API key holds a character that no key has.");
    if (!apiKey && !hasKeyHeader && this.address.startsWith(OPENAI_URL)) {
      throw invalidOption("OpenAI needs a key. Set OPENAI_API_KEY, or give the base URL of another server.");
    }
  }

  /** Posts JSON or a form, and resolves to the reply's JSON object. `source` is the file that is sent, if any. */
  async post(
    body: object | FormData,
    { signal, source }: { signal?: AbortSignal; source?: string },
  ): Promise<Record<string, unknown>> {
    const payload = await payloadOf(body);
    for (let tries = 1; ; tries++) {
      signal?.throwIfAborted();
      const outcome = await this.#send(payload, signal);
      if ("reply" in outcome) return outcome.reply;
      if (!outcome.passing || tries > this.#retries) {
        const detail = `${this.address} ${outcome.detail}${tries > 1 ? ` (tried ${tries} times)` : ""}`;
        throw new DocsluiceError(outcome.code, detail, { source, cause: outcome.cause });
      }
      await waitToRetry(tries, outcome.waitMs, signal);
    }
  }

  async #send(
    { type, bytes }: Payload,
    signal?: AbortSignal,
  ): Promise<{ reply: Record<string, unknown> } | EndpointFault> {
    const { requestRaw } = await import("./network/request.js");
    signal?.throwIfAborted();
    const headers = { ...this.#headers, "content-type": type };
    const stopper = new AbortController();
    const stop = (): void => stopper.abort();
    const timer = setTimeout(stop, this.#timeoutMs);
    signal?.addEventListener("abort", stop);
    try {
      // A redirect is not followed, since it would take the user's text somewhere that they did not name.
      const response = await requestRaw(
        this.#url,
        { method: "POST", headers, body: bytes, signal: stopper.signal },
        this.#proxy,
      );
      const text = new TextDecoder().decode(Buffer.concat(await collect(response.body)));
      const reply = parseObject(text);
      if (response.status >= 300) return this.#refusal(response, reply, text);
      if (reply) return { reply };
      return {
        code: "NETWORK",
        detail: "answered with something other than JSON. Check the base URL.",
        passing: false,
      };
    } catch (cause) {
      signal?.throwIfAborted();
      if (stopper.signal.aborted) {
        const detail = `did not answer within ${this.#timeoutMs} ms.`;
        return { code: "TIMEOUT", detail, passing: true, cause: new Stall(detail) };
      }
      if (isWrongCall(cause)) throw cause;
      return faultOfConnection(cause);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", stop);
    }
  }

  #refusal({ status, headers }: Reply, reply: Record<string, unknown> | undefined, text: string): EndpointFault {
    const error = isRecord(reply?.error) ? reply.error : reply;
    const said = [error?.message, error?.error, error?.detail].find((each) => typeof each === "string") ?? text;
    const secrets = Object.values(this.#headers).map((value) => value.replace(/^(?:Bearer|Basic) /i, ""));
    const reason = hideSecrets(said, secrets, "[key]").slice(0, MAX_REASON_LENGTH);
    const detail = `answered ${status}${reason.trim() ? `: ${reason.replace(/\s+/g, " ").trim()}` : "."}`;
    // Waiting does not refill an account.
    if ([error?.code, error?.type].includes("insufficient_quota"))
      return { code: "ACCESS_DENIED", detail, passing: false };
    if (isRetryableStatus(status) || status === 409) {
      return { code: "NETWORK", detail, passing: true, waitMs: retryAfterMs(headers) };
    }
    return { code: codeOfRefusal(status, reason), detail, passing: false };
  }
}

function faultOfConnection(cause: unknown): EndpointFault {
  if (cause instanceof DocsluiceError) {
    return { code: cause.code, detail: `could not be reached: ${cause.message}`, passing: false };
  }
  // A proxy's fault is told in full, since its code alone would blame the server.
  const reason = (cause as Error).name === "ProxyFault" ? messageOf(cause) : (codeOf(cause) ?? messageOf(cause));
  const advice = adviceOnTrust(cause);
  const detail = `could not be reached: ${reason}${advice && `.${advice}`}`;
  return { code: "NETWORK", detail, passing: !isCertificateFault(cause), cause };
}

async function payloadOf(body: object | FormData): Promise<Payload> {
  if (!(body instanceof FormData)) return { type: "application/json", bytes: Buffer.from(JSON.stringify(body)) };
  const encoded = new Response(body);
  return { type: encoded.headers.get("content-type") ?? "", bytes: new Uint8Array(await encoded.arrayBuffer()) };
}

function codeOfRefusal(status: number, reason: string): ErrorCode {
  if (status === 401 || status === 402 || status === 403 || status === 407) return "ACCESS_DENIED";
  if (status === 404) return "NOT_FOUND";
  if (status === 413 || INPUT_TOO_LARGE.test(reason)) return "LIMIT_EXCEEDED";
  return status === 400 || status === 415 || status === 422 ? "MALFORMED" : "NETWORK";
}

function parseObject(text: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isRecord(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
