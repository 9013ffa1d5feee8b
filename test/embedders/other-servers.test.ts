import { afterEach, expect, test, vi } from "vitest";
import { OpenAiEmbedder } from "../../src/embedders.js";
import { failure } from "../support/load.js";
import { embeddingsAnswer, mockEndpoint, refusal } from "../support/openai.js";

afterEach(() => {
  vi.unstubAllEnvs();
  vi.useRealTimers();
});

const endpoint = () => mockEndpoint((request) => embeddingsAnswer(request));

test("documents and queries get their prefixes, in requests of batchSize", async () => {
  const { baseUrl, requests } = await endpoint();
  const embedder = new OpenAiEmbedder({ baseUrl, documentPrefix: "passage: ", queryPrefix: "query: ", batchSize: 2 });
  expect(await embedder.embedDocuments(["a", "b", "c"])).toHaveLength(3);
  await embedder.embedQuery("d");
  expect(requests.map(({ json }) => json.input)).toEqual([["passage: a", "passage: b"], ["passage: c"], ["query: d"]]);
});

test("what changes a document's vector changes the model's id, and nothing else does", () => {
  const idOf = (options = {}) => new OpenAiEmbedder({ baseUrl: "http://127.0.0.1/v1", ...options }).modelId;
  expect(idOf()).toBe("openai http://127.0.0.1/v1/embeddings text-embedding-3-small");
  expect(idOf({ queryPrefix: "q", batchSize: 1, headers: { a: "b" }, documentPrefix: "" })).toBe(idOf());
  const changed = [idOf(), idOf({ documentPrefix: "p" }), idOf({ body: { a: "SECRET" } }), idOf({ body: { a: 2 } })];
  expect(new Set(changed).size).toBe(4);
  expect(changed.join()).not.toContain("SECRET");
});

test("Azure OpenAI gets its key header, its query and more fields, and not the environment's key", async () => {
  vi.stubEnv("OPENAI_API_KEY", "for another server");
  const { baseUrl, requests } = await endpoint();
  const options = { headers: { "Api-Key": "mine" }, body: { user: "ada", encoding_format: "float" } };
  await new OpenAiEmbedder({ baseUrl: `${baseUrl}/deployments/small?api-version=1`, ...options }).embedQuery("a");
  expect(requests).toMatchObject([
    { url: "/v1/deployments/small/embeddings?api-version=1", headers: { "api-key": "mine" }, json: options.body },
  ]);
  expect(requests[0]!.headers.authorization).toBeUndefined();
});

test("a header's value is hidden where a server quotes it", async () => {
  const { baseUrl } = await mockEndpoint(() => refusal(401, "No such key: SECRET"));
  const error = await failure(new OpenAiEmbedder({ baseUrl, headers: { "api-key": "SECRET" } }).embedQuery("a"));
  expect(error.message).toMatch(/No such key: \[key\]$/);
});

test.each([{ body: { input: "a" } }, { headers: { a: "b\nc" } }, { headers: new Headers() }, { proxy: "socks5://a" }])(
  "%j is refused",
  async (options) => {
    expect((await failure(() => new OpenAiEmbedder({ apiKey: "a", ...(options as object) }))).code).toBe(
      "INVALID_OPTION",
    );
  },
);

test.each([3_600_000, Infinity])("a timeoutMs of %d waits for longer than five minutes", async (timeoutMs) => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  const { baseUrl } = await mockEndpoint((request) => {
    vi.advanceTimersByTime(3_000_000);
    return embeddingsAnswer(request);
  });
  // The limit of five minutes is fetch's own, on a clock that a test cannot move.
  const fetch = vi.spyOn(globalThis, "fetch");
  expect(await new OpenAiEmbedder({ baseUrl, timeoutMs, retries: 0 }).embedQuery("a")).toEqual([1, 0.5]);
  expect(fetch).not.toHaveBeenCalled();
});
