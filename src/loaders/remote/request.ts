import { request as plainRequest } from "node:http";
import { request as secureRequest } from "node:https";
import type { HeaderReader } from "./failures.js";
import { type Download, extentOf } from "./store.js";

export interface Reply {
  url: string;
  status: number;
  headers: HeaderReader;
  body: AsyncIterable<Uint8Array>;
  /** Lets go of a body that will not be read. */
  discard(): void;
}

/**
 * One request, whose body comes as it was sent. Downloads avoid fetch: it decompresses, so that a cut cannot be
 * resumed, and on Node 24 it ends the process when a server closes the connection while the reader is busy.
 */
export function requestRaw(
  url: URL,
  { method = "GET", headers, signal }: { method?: string; headers: Record<string, string>; signal: AbortSignal },
): Promise<Reply> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const send = url.protocol === "https:" ? secureRequest : plainRequest;
    const request = send(url, { method, headers }, (response) => {
      resolve({
        url: url.href,
        status: response.statusCode ?? 0,
        headers: { get: (name) => response.headers[name]?.toString() },
        body: response,
        // Reading what is already here keeps the connection; a body that may never end is cut.
        discard: () => (response.complete || method === "HEAD" ? response.resume() : response.destroy()),
      });
    });
    // Node's own `signal` option destroys the socket with an error, which nothing catches once all of the body has come.
    const hangUp = (): void => void request.destroy();
    signal.addEventListener("abort", hangUp);
    request.on("close", () => signal.removeEventListener("abort", hangUp));
    request.on("error", reject).end();
  });
}

/** A store's reply as a download. Each store has its own header for the version. */
export function downloadOf({ body, headers }: Reply, version: string | null | undefined): Download {
  return {
    body,
    ...extentOf(headers.get("content-range"), headers.get("content-length")),
    version: version || undefined,
    contentType: headers.get("content-type") || undefined,
    contentEncoding: headers.get("content-encoding") || undefined,
  };
}
