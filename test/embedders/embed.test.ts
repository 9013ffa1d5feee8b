import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { collect } from "../../src/core/iterables.js";
import { EvenPieces } from "../../src/embedders/ffmpeg.js";
import { ClipEmbedder, embed } from "../../src/embedders.js";
import { failure } from "../support/load.js";

const documentOf = (pageContent: string) => ({
  id: pageContent,
  pageContent,
  metadata: { source: `${pageContent}.txt` },
});
const embedderOf = (embedDocuments: (texts: string[], options?: any) => any) => ({
  embedDocuments,
  embedQuery: async () => [],
});
const lengths = (texts: string[]) => texts.map(({ length }) => [length]);

test("documents come out in order, within every bound, however the calls finish", async () => {
  const bounds = fc.record({
    batchSize: fc.integer({ min: 1, max: 5 }),
    batchCharacters: fc.integer({ min: 1, max: 20 }),
    concurrency: fc.integer({ min: 1, max: 4 }),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(fc.string(), { maxLength: 25, size: "max" }), bounds, async (texts, options) => {
      let running = 0;
      const embedder = embedderOf(async (batch) => {
        expect(++running).toBeLessThanOrEqual(options.concurrency);
        expect(batch.length).toBeLessThanOrEqual(options.batchSize);
        if (batch.length > 1) expect(batch.join("").length).toBeLessThanOrEqual(options.batchCharacters);
        await sleep(batch.join("").length % 3);
        running--;
        return lengths(batch);
      });
      expect(await collect(embed(texts.map(documentOf), embedder, options))).toEqual(
        texts.map((text) => ({ ...documentOf(text), embedding: [text.length] })),
      );
    }),
    { numRuns: 40 },
  );
});

test("it reads only as far as the calls under way, and leaving closes the source and aborts them", async () => {
  const seen = { read: 0, closed: false, signals: [] as AbortSignal[] };
  function* endless() {
    try {
      for (;;) yield documentOf(String(seen.read++));
    } finally {
      seen.closed = true;
    }
  }
  const embedder = embedderOf((texts, { signal }) => seen.signals.push(signal) && lengths(texts));
  for await (const _ of embed(endless(), embedder, { batchSize: 10, concurrency: 3 })) break;
  expect(seen).toMatchObject({ read: 30, closed: true, signals: Array(3).fill({ aborted: true }) });
});

test.each(["source", "embedder"])("all that came before a failure of the %s is delivered", async (culprit) => {
  function* source() {
    yield* ["a", "b", "c", "d"].map(documentOf);
    if (culprit === "source") throw new Error("broken");
    yield documentOf("bad");
  }
  const embedder = embedderOf(async (texts) =>
    texts.includes("bad") ? Promise.reject(new Error("broken")) : sleep(5, lengths(texts)),
  );
  const ids: unknown[] = [];
  const reading = async () => {
    for await (const { id } of embed(source(), embedder, { batchSize: culprit === "source" ? 3 : 2 })) ids.push(id);
  };
  await expect(reading()).rejects.toThrow("broken");
  expect(ids).toEqual(["a", "b", "c", "d"]);
});

test.each<[unknown, RegExp]>([
  [[[1]], /gave 1 vector for 2 texts/],
  [undefined, /no array of vectors/],
  [[[1], [1, 2]], /^b.txt: .*2 dimensions after one of 1/],
  [[[1], [Number.NaN]], /^b.txt: .*finite number at index 0/],
  [[[], []], /^a.txt: .*other than a vector/],
  [[null, [1]], /^a.txt: .*other than a vector/],
])("the answer %j is refused", async (answer, message) => {
  const work = collect(
    embed(
      ["a", "b"].map(documentOf),
      embedderOf(() => answer),
    ),
  );
  expect(await failure(work)).toMatchObject({ code: "MALFORMED", message: expect.stringMatching(message) });
});

test("the dimension must hold from call to call, and typed arrays become plain ones", async () => {
  const embedder = embedderOf((texts) => texts.map(({ length }) => new Float32Array(length)));
  expect((await collect(embed([documentOf("a")], embedder)))[0]!.embedding).toEqual([0]);
  const error = await failure(collect(embed(["a", "bb"].map(documentOf), embedder, { batchSize: 1 })));
  expect(error.source).toBe("bb.txt");
});

test("an abort does not wait for an embedder that ignores it", async () => {
  const stuck = embedderOf(() => new Promise(() => {}));
  await expect(collect(embed([documentOf("a")], stuck, { signal: AbortSignal.timeout(20) }))).rejects.toMatchObject({
    name: "TimeoutError",
  });
});

test("a wrong call is refused", async () => {
  expect((await failure(() => embed([], Promise.resolve() as any))).message).toMatch(/Await/);
  expect((await failure(() => embed([], embedderOf(lengths), { batchSize: 0 }))).code).toBe("INVALID_OPTION");
  expect((await failure(collect(embed(["text"] as any, embedderOf(lengths))))).message).toMatch(/takes documents/);
});

test("a model's folder that is missing is named before any work", async () => {
  expect((await failure(() => new ClipEmbedder({ model: "./no-such-model" }))).message).toMatch(
    /no-such-model: no such folder/,
  );
});

test("the pieces kept of a stream are evenly spaced and bounded, however it is cut", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 250 }), fc.integer({ min: 1, max: 9 }), (length, cut) => {
      const bytes = Buffer.from(Array.from({ length }, (_, at) => at));
      const pieces = new EvenPieces(3, 8);
      for (let at = 0; at < length; at += cut) pieces.write(bytes.subarray(at, at + cut));
      const stride = [1, 2, 4, 8, 16].find((each) => length <= 3 * 8 * each)!;
      const starts = [...bytes].filter((at) => at % (3 * stride) === 0);
      expect(pieces.finish()).toEqual(starts.map((at) => bytes.subarray(at, at + 3)));
    }),
  );
});
