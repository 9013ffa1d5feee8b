import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { LsaEmbedder } from "../../../src/embedders.js";
import { Blob } from "../../../src/index.js";
import { folderWith } from "../../support/files.js";
import { failure } from "../../support/load.js";
import { topicTexts } from "../../support/topics.js";

const V1 = new URL("../fixtures/lsa-v1.model", import.meta.url);
const open = (bytes: Uint8Array | string) => LsaEmbedder.load(Blob.fromData(bytes, { source: "my.model" }));

test("a version 1 model opens and gives the vectors that it gave when it was saved", async () => {
  const recorded = JSON.parse(readFileSync(new URL("../fixtures/lsa-v1.json", import.meta.url), "utf8"));
  const model = await LsaEmbedder.load(V1);
  expect(model.modelId).toBe(recorded.modelId);
  expect(await model.embedDocuments(recorded.queries)).toEqual(
    recorded.vectors.map((vector: number[]) => vector.map((value) => expect.closeTo(value, 12))),
  );
});

test("a saved model gives exactly the vectors of the fitted one", async () => {
  const texts = topicTexts(30).map(({ text }) => text);
  const fitted = await LsaEmbedder.fit(texts);
  const folder = join(folderWith(), "new");
  await fitted.save(join(folder, "topics.lsa"));
  const loaded = await LsaEmbedder.load(join(folder, "topics.lsa"));
  expect(await loaded.embedDocuments(texts)).toEqual(await fitted.embedDocuments(texts));
  expect(loaded.modelId).toBe(fitted.modelId);
  expect(readdirSync(folder)).toEqual(["topics.lsa"]);
});

test("a model that is cut or changed anywhere is refused by name", async () => {
  const bytes = readFileSync(V1);
  for (let at = 0; at < bytes.length; at += 7) {
    const changed = Buffer.from(bytes);
    changed[at]! ^= 1;
    for (const damaged of [bytes.subarray(0, at), changed]) {
      expect(await failure(open(damaged))).toMatchObject({ code: "MALFORMED", source: "my.model" });
    }
  }
});

test("a newer version, another file and a missing one each say what is wrong", async () => {
  expect((await failure(open('{"format":"docsluice-lsa","version":2}\n'))).message).toMatch(/version 2.*Upgrade/);
  expect((await failure(open("a,b\n"))).message).toMatch(/is not an LSA model/);
  expect((await failure(LsaEmbedder.load(join(folderWith(), "none")))).code).toBe("NOT_FOUND");
});
