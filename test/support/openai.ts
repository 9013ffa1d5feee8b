import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";

export interface Received {
  url: string;
  headers: IncomingHttpHeaders;
  bytes: Buffer;
  json: any;
}
export type Answer = { status?: number; headers?: Record<string, string>; body: unknown } | undefined;

/** A server on loopback, closed when the test ends. A handler that returns nothing has dealt with the response. */
export async function mockEndpoint(handle: (request: Received, number: number, response: ServerResponse) => Answer) {
  const requests: Received[] = [];
  const server = createServer(async (request, response) => {
    const bytes = await buffer(request).catch(() => undefined);
    if (!bytes) return;
    const json = request.headers["content-type"] === "application/json" ? JSON.parse(bytes.toString()) : undefined;
    const received = { url: request.url!, headers: request.headers, bytes, json };
    const answer = handle(received, requests.push(received) - 1, response);
    if (!answer) return;
    response.writeHead(answer.status ?? 200, { "content-type": "application/json", ...answer.headers });
    response.end(typeof answer.body === "string" ? answer.body : JSON.stringify(answer.body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => server.close().closeAllConnections();
  onTestFinished(close);
  return { baseUrl: `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`, requests, close };
}

/** Answers as OpenAI does, in the encoding that was asked for. */
export function embeddingsAnswer({ json }: Received, vectorOf = (text: string) => [text.length, 0.5]) {
  const encode = (vector: number[]) =>
    json.encoding_format === "base64" ? Buffer.from(new Float32Array(vector).buffer).toString("base64") : vector;
  const inputs: string[] = [json.input].flat();
  return { body: { data: inputs.map((text, index) => ({ index, embedding: encode(vectorOf(text)) })) } };
}

export const refusal = (status: number, message: string, code?: string) => ({
  status,
  headers: { "retry-after-ms": "1" },
  body: { error: { message, code } },
});
