import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { env } from "@huggingface/transformers";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { collect } from "../../../src/core/iterables.js";
import { startProxy } from "../../loaders/company-network.js";
import { startNode } from "../../support/cli.js";
import { folderWith } from "../../support/files.js";
import { mockEndpoint } from "../../support/openai.js";
import { cosine } from "../../support/topics.js";
import { startBroker } from "../support/broker.js";
import { installWithTransformers } from "../support/installed.js";
import { lacks, PYTHON } from "../support/needs.js";

env.allowRemoteModels = false;
const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

describe.skipIf(lacks("ffmpeg", "python3-onnx"))("through transformers.js and ffmpeg", () => {
  let root: string;
  let Blob: typeof import("../../../src/index.js").Blob;
  let RecursiveSplitter: typeof import("../../../src/index.js").RecursiveSplitter;
  let embedders: typeof import("../../../src/embedders.js");
  const at = (name: string) => join(root, name);

  beforeAll(async () => {
    root = mkdtempSync(join(tmpdir(), "docsluice-test-"));
    const dist = installWithTransformers(root);
    ({ Blob, RecursiveSplitter } = await import(join(dist, "index.js")));
    embedders = await import(join(dist, "embedders.js"));
    execFileSync(PYTHON, [here("make-models.py"), root]);
    mkdirSync(at("media"));
  });
  afterAll(() => rmSync(root, { recursive: true, force: true }));

  function make(name: string, graph: string, ...args: string[]) {
    execFileSync("ffmpeg", ["-loglevel", "error", "-y", "-f", "lavfi", "-i", graph, ...args, at(name)]);
    return Blob.fromPath(at(name));
  }
  const colour = (name: string, seconds = 1) => `color=${name}:s=96x64:r=5:d=${seconds}`;
  const picture = (name: string, shade: string) => make(name, colour(shade), "-frames:v", "1");
  const tone = (hertz: number, seconds: number) => `sine=${hertz}:d=${seconds}`;
  const inTurn = (first: string, second: string, kind = "") => `${first}[a];${second}[b];[a][b]concat${kind}`;
  const sum = (a: number[], b: number[], weight = 1) => a.map((value, axis) => value + weight * b[axis]!);
  const clip = (options = {}) => new embedders.ClipEmbedder({ model: at("clip"), ...options });
  const clap = () => new embedders.ClapEmbedder({ model: at("clap") });

  test("a text's vector is of length 1, and the same alone or padded in a batch", async () => {
    const embedder = new embedders.TransformersEmbedder({ model: at("bert"), onWarning() {} });
    const texts = ["tide", "", "word ".repeat(500), ...Array(20).fill("a much longer text")];
    const vectors = await embedder.embedDocuments(texts);
    expect(vectors.map((vector) => Math.hypot(...vector))).toEqual(texts.map(() => expect.closeTo(1, 5)));
    expect(cosine(vectors[0]!, await embedder.embedQuery("Tide"))).toBeCloseTo(1, 5);
    expect(cosine(vectors[0]!, vectors[3]!)).toBeLessThan(0.9);
    const first = new embedders.TransformersEmbedder({ model: at("bert"), pooling: "cls" });
    expect(await first.embedQuery("tide")).not.toEqual(vectors[0]);
    expect(first.modelId).not.toBe(embedder.modelId);
  });

  const text = (model: string, options = {}) => new embedders.TransformersEmbedder({ model: at(model), ...options });
  const documentOf = (pageContent: string, source = "a.txt") => ({ pageContent, metadata: { source } });

  test("documents and queries get their own prefixes", async () => {
    const [plain, prefixed] = [text("bert"), text("bert", { documentPrefix: "passage ", queryPrefix: "query " })];
    expect(await prefixed.embedDocuments(["tide"])).toEqual([await plain.embedQuery("passage tide")]);
    expect(await prefixed.embedQuery("tide")).toEqual(await plain.embedQuery("query tide"));
    expect(prefixed.modelId).not.toBe(plain.modelId);
  });

  test("last-token pooling passes over the padding, on either side", async () => {
    const [ofB, ofLong] = await text("bert-left", { pooling: "last" }).embedDocuments(["a b", "a a a a z"]);
    expect([ofB, ofLong]).toEqual(await text("bert-left").embedDocuments(["b", "z"]));
    // Here the last token is the closing one.
    const [short, long] = await text("bert", { pooling: "last" }).embedDocuments(["a", "a long text"]);
    expect(short).toEqual(long);
  });

  test("a model's own sentence_embedding is used, and is not cached as its mean", async () => {
    const [own, mean] = [text("bert-pooled"), text("bert-pooled", { pooling: "mean" })];
    expect(await own.embedQuery("a a a b")).toEqual(await own.embedQuery("a b"));
    expect(await mean.embedQuery("a a a b")).not.toEqual(await mean.embedQuery("a b"));
    const cache = folderWith();
    for (const embedder of [mean, own]) {
      const [{ embedding }] = await collect(embedders.embed([documentOf("a b")], embedder, { cache }));
      expect(embedding).toEqual(await embedder.embedQuery("a b"));
    }
  });

  test("a text that is cut gives a warning with its file, and chunks of the model's length are not cut", async () => {
    const embedder = text("bert", { documentPrefix: "passage " });
    const documents = [documentOf("tide"), documentOf("word ".repeat(100), "long.txt")];
    const warnings: unknown[] = [];
    const onWarning = (warning: unknown) => warnings.push(warning);
    await collect(embedders.embed(documents, embedder, { onWarning }));
    const message = expect.stringContaining("has 409 tokens, and the model reads only the first 128");
    expect(warnings.splice(0)).toEqual([{ code: "TRUNCATED", source: "long.txt", message }]);

    const length = await embedder.length();
    const chunks = new RecursiveSplitter({ length, chunkSize: length.maxTokens }).transform(documents);
    expect(await collect(embedders.embed(chunks, embedder, { onWarning }))).toHaveLength(5);
    expect(warnings).toEqual([]);
  });

  test("a download goes through the proxy and its redirects, tells its progress, and names its failure", async () => {
    const { baseUrl, requests } = await mockEndpoint(({ url }, _, response) => {
      const file = url.split("/main/")[1]!;
      if (url.includes("/broken/")) response.destroy();
      else if (url.startsWith("/v1/")) response.writeHead(302, { location: `/files/main/${file}` }).end();
      else {
        const bytes = readFileSync(join(at("bert"), file));
        response.writeHead(200, { "content-length": bytes.length }).end(bytes);
      }
      return undefined;
    });
    const before = { remoteHost: env.remoteHost, cacheDir: env.cacheDir, allowRemoteModels: false, fetch: env.fetch };
    Object.assign(env, { remoteHost: `${baseUrl}/`, cacheDir: folderWith(), allowRemoteModels: true });
    onTestFinished(() => void Object.assign(env, before));
    const proxy = await startProxy();
    const onDownload = vi.fn();
    const embedOf = (model: string) =>
      new embedders.TransformersEmbedder({ model, proxy: proxy.url, onDownload }).embedQuery("tide");

    expect(await embedOf("someone/proxied")).toEqual(await text("bert").embedQuery("tide"));
    expect(proxy.seen).toHaveLength(requests.length);
    const size = readFileSync(at("bert/onnx/model.onnx")).length;
    expect(onDownload).toHaveBeenCalledWith({ file: "model.onnx", loadedBytes: size, totalBytes: size });
    await expect(embedOf("someone/broken")).rejects.toMatchObject({ code: "NETWORK", source: "someone/broken" });
    expect(env.fetch).toBe(before.fetch);
  });

  test("a hub id is fetched from the hub, here one on loopback", async () => {
    const { baseUrl, requests } = await mockEndpoint(({ url }, _, response) => {
      const bytes = readFileSync(join(at("bert"), url.split("/main/")[1]!));
      response.writeHead(200, { "content-length": bytes.length }).end(bytes);
      return undefined;
    });
    const before = { remoteHost: env.remoteHost, cacheDir: env.cacheDir, allowRemoteModels: false };
    Object.assign(env, { remoteHost: `${baseUrl}/`, cacheDir: folderWith(), allowRemoteModels: true });
    try {
      const embedOf = (model: string) => new embedders.TransformersEmbedder({ model }).embedQuery("tide");
      const local = await embedOf(at("bert"));
      expect(requests).toEqual([]);
      expect(await embedOf("someone/tiny")).toEqual(local);
      expect(requests.map(({ url }) => url)).toContain("/v1/someone/tiny/resolve/main/onnx/model.onnx");
    } finally {
      Object.assign(env, before);
    }
  });

  test("a folder without the model is named", async () => {
    const model = folderWith();
    await expect(new embedders.TransformersEmbedder({ model }).embedQuery("a")).rejects.toMatchObject({
      code: "NOT_FOUND",
      source: model,
    });
  });

  test.each(["jpg", "webp", "bmp", "tiff", "gif"])(
    "a picture saved as %s is near the same one as PNG",
    async (extension) => {
      const embedder = clip();
      const vector = await embedder.embedBlob(picture(`red.${extension}`, "red"));
      expect(cosine(vector, await embedder.embedBlob(picture("red.png", "red")))).toBeGreaterThan(0.99);
      expect(cosine(vector, await embedder.embedBlob(picture("blue.png", "blue")))).toBeLessThan(0.5);
    },
  );

  test.each(["mp4", "webm", "avi", "mkv", "mpg"])(
    "a video in %s is the mean of key frames from end to end",
    async (extension) => {
      const embedder = clip();
      const [red, blue] = [
        await embedder.embedBlob(picture("red.png", "red")),
        await embedder.embedBlob(picture("blue.png", "blue")),
      ];
      const name = `-film; $(x).${extension}`;
      make(name, inTurn("color=red:s=96x64:d=8", "color=blue:s=96x64:d=8"), "-g", "10");
      const nameless = Blob.fromData(readFileSync(at(name)));
      for (const blob of [nameless, Blob.fromPath(at(name))]) {
        expect(cosine(await embedder.embedBlob(blob), sum(red, blue))).toBeGreaterThan(0.98);
      }
    },
  );

  test("a sound is the mean of fixed windows, weighed by length, and the same each time", async () => {
    const embedder = clap();
    const low = await embedder.embedBlob(make("low.wav", tone(200, 10)));
    const high = await embedder.embedBlob(make("high.wav", tone(5000, 4)));
    const both = make("both.flac", inTurn(tone(200, 10), tone(5000, 4), "=v=0:a=1"));
    const vector = await embedder.embedBlob(both);
    expect(cosine(low, high)).toBeLessThan(0.9);
    expect(cosine(vector, sum(low, high, 0.4))).toBeGreaterThan(0.999);
    expect(await embedder.embedBlob(both)).toEqual(vector);
  });

  test.each(["mp3", "m4a", "ogg", "opus", "aiff"])("a short stereo sound in %s is embedded", async (extension) => {
    expect(await clap().embedBlob(make(`short.${extension}`, tone(440, 0.3), "-ac", "2"))).toHaveLength(16);
  });

  test("bad media get errors that name the file, and leave nothing behind", async () => {
    const film = make("film.mp4", colour("red"));
    const sound = make("sound.wav", tone(440, 1));
    const cut = (name: string, length: number) =>
      Blob.fromData(readFileSync(at(name)).subarray(0, length), { source: name });
    picture("red.png", "red");
    const stuck = join(folderWith(), "stuck");
    writeFileSync(stuck, "#!/bin/sh\nexec sleep 60\n", { mode: 0o755 });
    const temporary = folderWith();
    vi.stubEnv("TMPDIR", temporary);
    const cases: [() => Promise<unknown>, string, RegExp][] = [
      [() => clip().embedBlob(cut("film.mp4", 200)), "MALFORMED", /^film.mp4: ffmpeg could not read it/],
      [() => clip().embedBlob(cut("red.png", 60)), "MALFORMED", /^red.png: could not be read as an image/],
      [() => clap().embedBlob(cut("sound.wav", 0)), "MALFORMED", /^sound.wav: /],
      [() => clip().embedBlob(sound), "MALFORMED", /sound.wav: has no video track/],
      [() => clap().embedBlob(film), "MALFORMED", /film.mp4: has no audio track/],
      [() => clap().embedBlob(sound, { limits: { maxBlobBytes: 100 } as any }), "LIMIT_EXCEEDED", /maxBlobBytes/],
      [() => clip({ ffmpegPath: at("none") }).embedBlob(film), "MISSING_DEPENDENCY", /apt-get install ffmpeg/],
      [() => clip({ ffmpegPath: stuck, timeoutMs: 200 }).embedBlob(film), "TIMEOUT", /film.mp4: ffmpeg took over/],
    ];
    for (const [work, code, message] of cases) {
      await expect(work()).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
    }
    const aborted = clip({ ffmpegPath: stuck }).embedBlob(film, { signal: AbortSignal.timeout(1000) });
    await expect(aborted).rejects.toMatchObject({ name: "TimeoutError" });
    vi.unstubAllEnvs();
    expect(readdirSync(temporary)).toEqual([]);
  });

  test("a playlist that names another file is not followed", async () => {
    make("other.ts", tone(440, 1));
    const playlist = `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n${at("other.ts")}\n#EXT-X-ENDLIST\n`;
    for (const text of [playlist, "ffconcat version 1.0\nfile input\n"]) {
      await expect(clap().embedBlob(Blob.fromData(text, { source: "list.mp3" }))).rejects.toMatchObject({
        code: "UNSUPPORTED_TYPE",
      });
    }
  });

  test("the command clusters each media type of a folder", async () => {
    for (const shade of ["red", "0xe01010", "blue"]) {
      picture(`media/${shade}.png`, shade);
      make(`media/${shade}.mp4`, colour(shade));
    }
    for (const hertz of [200, 205, 5000]) make(`media/${hertz}.wav`, tone(hertz, 1));
    const others = { "a.txt": "aaa aaa", "b.txt": "aaa aaaa", "z.txt": "zzz zzz", "cut.mp4": "not a film" };
    for (const [name, text] of Object.entries(others)) writeFileSync(at(`media/${name}`), text);
    const models = [
      "--embedder",
      "transformers",
      "--model",
      at("bert"),
      "--clip-model",
      at("clip"),
      "--clap-model",
      at("clap"),
    ];
    const command = [at("node_modules/docsluice/dist/cli/main.js"), "cluster", ".", "--k", "2", ...models];
    const { stdout, status } = await startNode(command, { cwd: at("media") }).ended;
    expect(JSON.parse(stdout)).toMatchObject({
      clustering_results: [
        { "cluster 0": ["a.txt", "b.txt"], "cluster 1": ["z.txt"] },
        { "cluster 2": ["0xe01010.png", "red.png"], "cluster 3": ["blue.png"] },
        { "cluster 4": ["0xe01010.mp4", "red.mp4"], "cluster 5": ["blue.mp4"] },
        { "cluster 6": ["200.wav", "205.wav"], "cluster 7": ["5000.wav"] },
      ],
      failed: [{ id: "cut.mp4", code: "MALFORMED" }],
    });
    expect(status).toBe(1);
  });

  test.skipIf(lacks("rabbitmq-server"))("a queue worker clusters a manifest of video and audio", async () => {
    const items = [
      ...["red", "0xe01010", "blue"].map((id) => ({
        id,
        path: make(`${id}.mp4`, colour(id)).source,
        media_type: "video",
      })),
      { id: "tone", path: make("tone.wav", tone(200, 1)).source, media_type: "audio" },
    ];
    writeFileSync(at("manifest.json"), JSON.stringify(items.toReversed()));
    const { url, stop } = await startBroker();
    onTestFinished(stop);
    const { runClusterWorker, submitCluster } = await import(at("node_modules/docsluice/dist/queue.js"));
    const stopper = new AbortController();
    const models = { clipModel: at("clip"), clapModel: at("clap") };
    const working = runClusterWorker({ url, allow: root, ...models, signal: stopper.signal });
    const { report } = await submitCluster(
      { path: at("manifest.json"), video: { n_clusters: 2 } },
      { url, wait: true },
    );
    stopper.abort();
    await working;
    expect(report).toMatchObject({
      clustering_results: [{ "cluster 0": ["0xe01010", "red"], "cluster 1": ["blue"] }, { "cluster 2": ["tone"] }],
      failed: [],
    });
  });
});
