import { setTimeout as sleep } from "node:timers/promises";
import { createOpenAICompatible } from "@ai-sdk/openai-compatible";
import { expect, test } from "vitest";
import { collect } from "../../src/core/iterables.js";
import { embed } from "../../src/embedders.js";
import { folderWith } from "../support/files.js";
import { failure } from "../support/load.js";
import { embeddingsAnswer, mockEndpoint, refusal } from "../support/openai.js";

const documentsOf = (...texts: string[]) => texts.map((pageContent) => ({ pageContent, metadata: {} }));
const modelAt = (baseURL: string, name = "acme") => createOpenAICompatible({ name, baseURL }).embeddingModel("small");

test("a provider's model is taken as it is, tried again, and cached by provider and name", async () => {
  const { baseUrl, requests } = await mockEndpoint((request, number) =>
    number === 0 ? refusal(429, "Slow down") : embeddingsAnswer(request),
  );
  const cache = folderWith();
  for (const provider of ["acme", "acme", "other"]) {
    const embedded = await collect(embed(documentsOf("tide", ""), modelAt(baseUrl, provider), { cache }));
    expect(embedded.map(({ embedding }) => embedding[0])).toEqual([4, 1]);
  }
  expect(requests.map(({ json }) => json.input)).toEqual(Array(3).fill(["tide", " "]));
});

test("a lasting refusal is the provider's own error, and is not tried again", async () => {
  const { baseUrl, requests } = await mockEndpoint(() => refusal(401, "Wrong key"));
  await expect(collect(embed(documentsOf("tide"), modelAt(baseUrl)))).rejects.toMatchObject({ statusCode: 401 });
  expect(requests).toHaveLength(1);
});

test("a model's limits on texts and on calls at once are kept", async () => {
  const calls: string[] = [];
  const model = {
    provider: "acme",
    modelId: "small",
    maxEmbeddingsPerCall: Promise.resolve(2),
    supportsParallelCalls: false,
    async doEmbed({ values }: { values: string[] }) {
      calls.push(`start ${values.length}`);
      await sleep(2);
      calls.push("end");
      return { embeddings: values.map((value) => [Number(value)]) };
    },
  };
  const embedded = await collect(embed(documentsOf(..."123456"), model, { batchSize: 3 }));
  expect(embedded.flatMap(({ embedding }) => embedding)).toEqual([1, 2, 3, 4, 5, 6]);
  expect(calls.join()).toBe("start 2,end,start 2,end,start 1,end,start 1,end");
});

test("a model's name in place of the model is refused with advice", async () => {
  expect((await failure(() => embed([], "acme/small" as never))).message).toContain("gateway.embeddingModel(name)");
});
