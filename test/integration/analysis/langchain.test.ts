import { MemoryVectorStore } from "@langchain/classic/vectorstores/memory";
import { SyntheticEmbeddings } from "@langchain/core/utils/testing";
import { OpenAIEmbeddings } from "@langchain/openai";
import { expect, test } from "vitest";
import { collect } from "../../../src/core/iterables.js";
import { embed, LsaEmbedder, OpenAiEmbedder } from "../../../src/embedders.js";
import { folderWith } from "../../support/files.js";
import { embeddingsAnswer, mockEndpoint } from "../../support/openai.js";
import { topicTexts } from "../../support/topics.js";

const DOCUMENTS = topicTexts(9).map(({ name, text }) => ({ id: name, pageContent: text, metadata: {} }));
const TEXTS = DOCUMENTS.map(({ pageContent }) => pageContent);

test("a LangChain.js embeddings object is an embedder", async () => {
  const theirs = new SyntheticEmbeddings({ vectorSize: 4 });
  const embedded = await collect(embed(DOCUMENTS, theirs, { batchSize: 2 }));
  expect(embedded.map(({ embedding }) => embedding)).toEqual(await theirs.embedDocuments(TEXTS));
});

test("its OpenAI client gives the vectors that ours does, and is cached by its model", async () => {
  const { baseUrl, requests } = await mockEndpoint((request) => embeddingsAnswer(request));
  const cache = folderWith();
  const vectorsBy = async (model: string) => {
    const theirs = new OpenAIEmbeddings({ model, apiKey: "none", configuration: { baseURL: baseUrl } });
    return (await collect(embed(DOCUMENTS, theirs, { cache }))).map(({ embedding }) => embedding);
  };
  const vectors = await vectorsBy("first");
  await vectorsBy("first");
  await vectorsBy("second");
  expect(requests.map(({ json }) => json.model)).toEqual(["first", "second"]);
  expect(await new OpenAiEmbedder({ baseUrl }).embedDocuments(TEXTS)).toEqual(vectors);
});

test("our embedders work in its vector store", async () => {
  const { baseUrl } = await mockEndpoint((request) =>
    embeddingsAnswer(request, (text) => (/comet|orbit|galaxy/.test(text) ? [1, 0] : [0, 1])),
  );
  for (const ours of [await LsaEmbedder.fit(DOCUMENTS), new OpenAiEmbedder({ baseUrl })]) {
    const store = await MemoryVectorStore.fromDocuments(DOCUMENTS, ours);
    const found = await store.similaritySearch("a comet in orbit round the galaxy", 3);
    expect(found.map(({ id }) => id).sort()).toEqual(["stars-2.txt", "stars-5.txt", "stars-8.txt"]);
  }
});
