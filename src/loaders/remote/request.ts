import { request as plainRequest } from "node:http";
import { request as secureRequest } from "node:https";
import type { HeaderReader } from "./failures.js";

/** The part of a fetch `Response` that downloads need. */
export interface Reply {
  url: string;
  status: number;
  headers: HeaderReader;
  body: AsyncIterable<Uint8Array> | null;
}

/**
 * One request, whose body comes as it was sent. fetch would decompress it, and then a cut
 * could not be resumed and a truncated gzip stream would pass for a whole one.
 */
export function requestRaw(
  url: URL,
  { method = "GET", headers, signal }: { method?: string; headers: Record<string, string>; signal: AbortSignal },
): Promise<Reply & { discard(): void }> {
  return new Promise((resolve, reject) => {
    const send = url.protocol === "https:" ? secureRequest : plainRequest;
    const request = send(url, { method, headers, signal }, (response) => {
      resolve({
        url: url.href,
        status: response.statusCode ?? 0,
        headers: { get: (name) => response.headers[name]?.toString() },
        body: response,
        // Reading what is already here keeps the connection; a body that may never end is cut.
        discard: () => (response.complete || method === "HEAD" ? response.resume() : response.destroy()),
      });
    });
    request.on("error", reject).end();
  });
}

export async function* noBytes(): AsyncGenerator<Uint8Array> {}
