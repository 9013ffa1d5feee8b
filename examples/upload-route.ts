// A route that turns an uploaded file into Markdown, in a server that a bad file cannot stop.
// Usage: npx tsx examples/upload-route.ts, then curl -F file=@FILE http://127.0.0.1:3000
import { createServer } from "node:http";
import { convert, DocsluiceError, WorkerPool } from "docsluice";

const MAX_UPLOAD_BYTES = 50 * 2 ** 20;
// Make one pool for the whole server. A file that loops or crashes fails its own request and no other.
const pool = new WorkerPool({ workers: 2, timeoutMs: 30_000, maxMemoryMb: 512 });

// This function is the route, as Next.js, Hono, Bun and Deno take it.
export async function POST(request: Request): Promise<Response> {
  const size = Number(request.headers.get("content-length") ?? Infinity);
  if (size > MAX_UPLOAD_BYTES) return new Response("Send at most 50 MiB, with its length.\n", { status: 413 });
  const file = (await request.formData().catch(() => undefined))?.get("file");
  // A string would be taken for a path on this machine.
  if (!(file instanceof File)) return new Response('Send a form with a "file".\n', { status: 400 });
  try {
    return new Response(await convert(file, { pool, signal: request.signal }));
  } catch (error) {
    if (!(error instanceof DocsluiceError)) throw error;
    return new Response(`${error.code} ${error.message}\n`, { status: 422 });
  }
}

// Without a framework, these lines serve it.
const server = createServer(async (body, reply) => {
  const headers = body.headers as Record<string, string>;
  const response = await POST(new Request("http://localhost", { method: "POST", headers, body, duplex: "half" }));
  reply.writeHead(response.status, { "content-type": "text/plain; charset=utf-8" }).end(await response.text());
});
server.listen(Number(process.env.PORT ?? 3000), "127.0.0.1", () => console.log(JSON.stringify(server.address())));
