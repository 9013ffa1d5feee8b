import { inspect } from "node:util";
import { afterEach, expect, test, vi } from "vitest";
import { OpenAiEmbedder } from "../../src/embedders.js";
import { failure } from "../support/load.js";
import { embeddingsAnswer, mockEndpoint, refusal } from "../support/openai.js";

afterEach(() => vi.unstubAllEnvs());

test("it sends the model, the key and no empty string, and decodes base64", async () => {
  const { baseUrl, requests } = await mockEndpoint((request) => embeddingsAnswer(request));
  const embedder = new OpenAiEmbedder({
    baseUrl: `${baseUrl}/?api-version=1`,
    apiKey: "secret\n",
    model: "m",
    dimensions: 2,
  });
  expect(await embedder.embedDocuments(["abc", ""])).toEqual([
    [3, 0.5],
    [1, 0.5],
  ]);
  expect(await embedder.embedDocuments([])).toEqual([]);
  expect(requests).toMatchObject([
    {
      url: "/v1/embeddings?api-version=1",
      headers: { authorization: "Bearer secret" },
      json: { model: "m", dimensions: 2, input: ["abc", " "], encoding_format: "base64" },
    },
  ]);
  expect(inspect(embedder)).not.toMatch(/secret|api-version/);
});

test("a server of one's own needs no key, and may answer with arrays in any order", async () => {
  const data = [
    { index: 1, embedding: [2] },
    { index: 0, embedding: [1] },
  ];
  const { baseUrl, requests } = await mockEndpoint(() => ({ body: { data } }));
  vi.stubEnv("OPENAI_API_KEY", "").stubEnv("OPENAI_BASE_URL", baseUrl);
  expect(await new OpenAiEmbedder().embedDocuments(["a", "b"])).toEqual([[1], [2]]);
  expect(requests[0]!.headers.authorization).toBeUndefined();
});

test("requests keep within 2,048 inputs and 300,000 tokens", async () => {
  const { baseUrl, requests } = await mockEndpoint((request) => embeddingsAnswer(request));
  const embedder = new OpenAiEmbedder({ baseUrl });
  expect(await embedder.embedDocuments(Array(2050).fill("a"))).toHaveLength(2050);
  expect(await embedder.embedDocuments(Array(60).fill("語".repeat(2000)))).toHaveLength(60);
  expect(requests.map(({ json }) => json.input.length)).toEqual([2048, 2, 50, 10]);
});

test("passing faults are tried again, after the wait that is asked for", async () => {
  const times: number[] = [];
  const { baseUrl } = await mockEndpoint((request, number, response) => {
    times.push(performance.now());
    if (number === 0) return void response.destroy();
    if (number === 1) return { ...refusal(429, "slow down"), headers: { "retry-after": "1" } };
    return number < 5 ? refusal([408, 409, 503][number - 2]!, "later") : embeddingsAnswer(request);
  });
  expect(await new OpenAiEmbedder({ baseUrl }).embedQuery("ab")).toEqual([2, 0.5]);
  expect(times[2]! - times[1]!).toBeGreaterThan(950);
});

test.each([
  [refusal(500, "oops"), "NETWORK", /500: oops \(tried 3 times\)/, 3],
  [refusal(429, "no credit", "insufficient_quota"), "ACCESS_DENIED", /no credit/, 1],
  [refusal(401, "Incorrect key: secret"), "ACCESS_DENIED", /Incorrect key: \[key\]/, 1],
  [{ status: 404, body: { error: 'model "m" not found' } }, "NOT_FOUND", /model "m" not found/, 1],
  [refusal(400, "This model's maximum context length is 8192 tokens"), "LIMIT_EXCEEDED", /Split long/, 1],
  [{ status: 307, headers: { location: "/elsewhere" }, body: "" }, "NETWORK", /answered 307/, 1],
  [{ body: "<html>" }, "NETWORK", /other than JSON/, 1],
  [{ body: { data: [] } }, "MALFORMED", /one embedding for each/, 1],
  [{ body: { data: [{ embedding: "AAA" }] } }, "MALFORMED", /other than a vector/, 1],
])("the answer %j is a clear error", async (answer, code, message, tries) => {
  const { baseUrl, requests } = await mockEndpoint(() => answer);
  const error = await failure(new OpenAiEmbedder({ baseUrl, apiKey: "secret", retries: 2 }).embedQuery("a"));
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
  expect(requests).toHaveLength(tries);
});

test("a reply that stalls times out, or ends at an abort", async () => {
  const { baseUrl } = await mockEndpoint((_request, _number, response) => void response.write("{"));
  expect((await failure(new OpenAiEmbedder({ baseUrl, timeoutMs: 50, retries: 0 }).embedQuery("a"))).code).toBe(
    "TIMEOUT",
  );
  const stopper = new AbortController();
  const work = new OpenAiEmbedder({ baseUrl }).embedDocuments(["a"], { signal: stopper.signal });
  stopper.abort(new Error("enough"));
  await expect(work).rejects.toThrow("enough");
});

test("wrong settings are refused before any request", async () => {
  vi.stubEnv("OPENAI_API_KEY", "").stubEnv("OPENAI_BASE_URL", "");
  expect((await failure(() => new OpenAiEmbedder())).message).toMatch(/OPENAI_API_KEY/);
  for (const options of [
    { baseUrl: "localhost:11434" },
    { baseUrl: "http://me:secret@localhost" },
    { apiKey: "sec\nret" },
  ]) {
    expect(await failure(() => new OpenAiEmbedder(options))).toMatchObject({
      code: "INVALID_OPTION",
      message: expect.not.stringMatching(/sec/),
    });
  }
});
