import { once } from "node:events";
import { DocsluiceError } from "../core/errors.js";
import { needs } from "../core/optional.js";
import type { AllowedFiles } from "./allowed-files.js";
import { TOOLS, type ToolInput } from "./tools.js";

const needsSdk = needs("@modelcontextprotocol/server", "docsluice mcp");

/** Serves the tools on standard input and output, until the client closes its end or the signal aborts. */
export async function serveMcp(allowed: AllowedFiles, version: string, signal: AbortSignal): Promise<void> {
  const { McpServer, fromJsonSchema } = await import("@modelcontextprotocol/server").catch(needsSdk);
  const { serveStdio } = await import("@modelcontextprotocol/server/stdio").catch(needsSdk);
  const roots = `Files can be read under: ${allowed.roots.join(", ")}`;

  const connection = serveStdio(() => {
    const server = new McpServer({ name: "docsluice", version }, { instructions: roots });
    for (const [name, { title, description, properties, required, run }] of Object.entries(TOOLS)) {
      const schema = { type: "object", properties, required, additionalProperties: false };
      const config = {
        title,
        // Not every client shows the server's instructions to its model.
        description: `${description} ${roots}`,
        inputSchema: fromJsonSchema<ToolInput>(schema as Parameters<typeof fromJsonSchema>[0]),
        annotations: { readOnlyHint: true },
      };
      server.registerTool(name, config, async (input, { mcpReq }) => {
        try {
          return { content: (await run(allowed, input, mcpReq.signal)).map(textContent) };
        } catch (error) {
          if (!(error instanceof DocsluiceError)) throw error;
          return { content: [textContent(`${error.code} ${error.message}`)], isError: true };
        }
      });
    }
    return server;
  });
  try {
    await once(process.stdin, "end", { signal });
  } finally {
    await connection.close();
  }
}

const textContent = (text: string): { type: "text"; text: string } => ({ type: "text", text });
