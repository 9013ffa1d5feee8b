import { createHash } from "node:crypto";
import { createServer, type RequestListener } from "node:http";
import { onTestFinished } from "vitest";
import { startFaultProxy } from "../integration/support/fault-proxy.js";
import { onLoopback } from "../integration/support/loopback.js";

/** A server on loopback, which stops when the test ends. */
export async function serveDirectly(listener: RequestListener) {
  const server = await onLoopback(createServer(listener));
  onTestFinished(server.stop);
  return server;
}

/** The same behind the fault proxy. */
export async function serve(listener: RequestListener) {
  const proxy = await startFaultProxy((await serveDirectly(listener)).url);
  onTestFinished(proxy.stop);
  return proxy;
}

export interface Served {
  body: string | Uint8Array;
  headers?: Record<string, string>;
  /** Default: an etag. */
  validator?: "etag" | "none";
  /** Default: true. */
  ranges?: boolean;
}

/** Answers every path with the file, as it is at the time. */
export const fileServer =
  (file: Served): RequestListener =>
  (request, response) => {
    const body = Buffer.from(file.body);
    const etag = `"${createHash("sha256").update(body).digest("hex").slice(0, 12)}"`;
    const headers: Record<string, string> = {
      ...(file.validator !== "none" && { etag }),
      ...(file.ranges !== false && { "accept-ranges": "bytes" }),
      ...file.headers,
    };
    const condition = request.headers["if-range"];
    const isSame = !condition || condition === (headers.etag ?? headers["last-modified"]);
    const range = file.ranges !== false && isSame && /bytes=(\d+)-(\d*)/.exec(request.headers.range ?? "");
    if (!range) return response.writeHead(200, { ...headers, "content-length": body.length }).end(body);
    const start = Number(range[1]);
    if (start >= body.length) return response.writeHead(416).end();
    const part = body.subarray(start, range[2] ? Number(range[2]) + 1 : undefined);
    const extent = `bytes ${start}-${start + part.length - 1}/${body.length}`;
    response.writeHead(206, { ...headers, "content-range": extent, "content-length": part.length }).end(part);
  };
