import { request as plainRequest } from "node:http";
import { request as secureRequest } from "node:https";
import { agentFor, type ConnectOptions } from "./agents.js";

export interface HeaderReader {
  get(name: string): string | null | undefined;
}

export interface Reply {
  url: string;
  status: number;
  headers: HeaderReader;
  /** Each `Set-Cookie` header. They cannot be joined as others are. */
  cookies: string[];
  body: AsyncIterable<Uint8Array>;
  /** Resolves when the body has been read, or never will be. */
  closed: Promise<void>;
  /** Lets go of a body that will not be read. */
  discard(): void;
}

export interface RawRequest {
  method?: string;
  /** With names in lower case. */
  headers: Record<string, string>;
  body?: Uint8Array;
  signal?: AbortSignal;
}

export const REDIRECT_STATUSES = [301, 302, 303, 307, 308];
/** As many as browsers follow. */
export const MAX_REDIRECTS = 20;

/** Compression on the way would cost the size, the ranges and the strong etag. */
const DEFAULT_HEADERS = { "user-agent": "docsluice", accept: "*/*", "accept-encoding": "identity" };

/**
 * One request, whose body comes as it was sent. We avoid fetch: it decompresses, so that a cut cannot be resumed,
 * it knows no proxy, it waits five minutes at most, and on Node 24 it ends the process when a server closes the
 * connection while the reader is busy.
 */
export function requestRaw(
  url: URL,
  { method = "GET", headers, body, signal }: RawRequest,
  options: ConnectOptions,
): Promise<Reply> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const send = url.protocol === "https:" ? secureRequest : plainRequest;
    const settings = { method, headers: { ...DEFAULT_HEADERS, ...headers }, agent: agentFor(url, options) };
    const request = send(url, settings, (response) => {
      resolve({
        url: url.href,
        status: response.statusCode ?? 0,
        headers: { get: (name) => response.headers[name]?.toString() },
        cookies: response.headers["set-cookie"] ?? [],
        body: response,
        closed: new Promise((done) => request.on("close", done)),
        // Reading what is already here keeps the connection; a body that may never end is cut.
        discard: () => (response.complete || method === "HEAD" ? response.resume() : response.destroy()),
      });
    });
    // Node's own `signal` option destroys the socket with an error, which nothing catches once all of the body has come.
    const hangUp = (): void => {
      request.destroy();
      reject(signal?.reason);
    };
    signal?.addEventListener("abort", hangUp);
    request.on("close", () => signal?.removeEventListener("abort", hangUp));
    request.on("error", reject).end(body);
  });
}
