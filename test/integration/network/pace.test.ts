import { expect, test, vi } from "vitest";
// Workers run the built files.
import { loadDocuments } from "../../../dist/index.js";
import { serveDirectly } from "../../loaders/web-server.js";
import { load } from "../../support/load.js";

const urlsAt = (url: string, count: number) => Array.from({ length: count }, (_, index) => `${url}/${index}.txt`);

test.each([undefined, 2])("one host gets a bounded number of requests at once (%s)", async (maxRequestsPerHost) => {
  let [open, most] = [0, 0];
  const agents = new Set<unknown>();
  const { url } = await serveDirectly(({ headers }, response) => {
    agents.add(headers["user-agent"]);
    most = Math.max(most, ++open);
    setTimeout(() => {
      open--;
      response.end("text");
    }, 50);
  });
  expect((await load(urlsAt(url, 20), { http: { maxRequestsPerHost } })).texts).toHaveLength(20);
  expect(most).toBe(maxRequestsPerHost ?? 6);
  expect([...agents]).toEqual(["docsluice"]);
});

test.each([{}, { "retry-after": "1" }])("all of 30 URLs load under a limit of 10 a second (%j)", async (headers) => {
  const served: number[] = [];
  let refused = 0;
  const { url } = await serveDirectly((request, response) => {
    if (served.filter((at) => at > Date.now() - 1000).length < 10) {
      served.push(Date.now());
      response.end(request.url);
    } else {
      refused++;
      response.writeHead(429, headers).end();
    }
  });
  const { texts } = await load(urlsAt(url, 30));
  expect(texts).toEqual(urlsAt("", 30));
  expect(refused).toBeLessThan(served.length);
});

test("a 429 holds back the other requests to its host, and none to another", async () => {
  const order: string[] = [];
  const limited = await serveDirectly((_, response) => {
    const isFirst = !order.includes("refused");
    order.push(isFirst ? "refused" : "limited");
    response.writeHead(isFirst ? 429 : 200, { "retry-after": "2" }).end("text");
  });
  const free = await serveDirectly(({ method }, response) => {
    if (method === "HEAD") order.push("free");
    response.end("text");
  });
  await load([...urlsAt(limited.url, 3), ...urlsAt(free.url, 3)], { http: { maxRequestsPerHost: 1 } });
  expect(order.lastIndexOf("free")).toBeLessThan(order.indexOf("limited"));
});

test("a host that refuses everything is given up", async () => {
  const { url } = await serveDirectly((_, response) => response.writeHead(429, { "retry-after": "0" }).end());
  const { warnings } = await load(urlsAt(url, 2), { onError: "skip", http: { retries: 1 } });
  expect(warnings).toMatchObject(Array(2).fill({ code: "NETWORK", message: expect.stringContaining("429") }));
});

test("timeoutMs ends downloads that were started ahead", async () => {
  const dripping = new Set<unknown>();
  const { url } = await serveDirectly((request, response) => {
    if (request.method === "HEAD" || request.url === "/2.txt") return void response.end("text");
    const timer = setInterval(() => response.write("drip "), 50);
    dripping.add(timer);
    response.on("close", () => dripping.delete(timer) && clearInterval(timer));
  });
  const codes: string[] = [];
  const documents = await loadDocuments(urlsAt(url, 3), { timeoutMs: 1500, onError: ({ code }) => codes.push(code) });
  expect(codes).toEqual(["TIMEOUT", "TIMEOUT"]);
  expect(documents).toMatchObject([{ pageContent: "text" }]);
  await vi.waitFor(() => expect(dripping.size).toBe(0));
});
