import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import next from "next";

const app = next({ dev: false });
await app.prepare();
const server = createServer(app.getRequestHandler());
await once(server.listen(0, "127.0.0.1"), "listening");
const documents = await (await fetch(`http://127.0.0.1:${server.address().port}/api/load`)).json();
assert.ok(documents.some(({ metadata }) => metadata.page_number === 1));
assert.ok(documents.some(({ metadata }) => metadata.content_type === "functions_classes"));
process.exit(0);
