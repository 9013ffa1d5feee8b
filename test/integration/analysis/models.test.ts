import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { env } from "@huggingface/transformers";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { startNode } from "../../support/cli.js";
import { folderWith } from "../../support/files.js";
import { mockEndpoint } from "../../support/openai.js";
import { cosine } from "../../support/topics.js";
import { startBroker } from "../support/broker.js";
import { lacks, PYTHON } from "../support/needs.js";

env.allowRemoteModels = false;
const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

describe.skipIf(lacks("ffmpeg", "python3-onnx"))("through transformers.js and ffmpeg", () => {
  let root: string;
  let Blob: typeof import("../../../src/index.js").Blob;
  let embedders: typeof import("../../../src/embedders.js");
  const at = (name: string) => join(root, name);

  beforeAll(async () => {
    // The built package is copied to where it finds its optional peer, as it does in a user's project.
    root = mkdtempSync(join(tmpdir(), "docsluice-test-"));
    const installed = at("node_modules/docsluice");
    for (const name of ["dist", "package.json"])
      cpSync(here(`../../../${name}`), join(installed, name), { recursive: true });
    symlinkSync(here("../../../node_modules"), join(installed, "node_modules"));
    symlinkSync(here("../node_modules/@huggingface"), at("node_modules/@huggingface"));
    ({ Blob } = await import(join(installed, "dist/index.js")));
    embedders = await import(join(installed, "dist/embedders.js"));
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
    const embedder = new embedders.TransformersEmbedder({ model: at("bert") });
    const texts = ["tide", "", "word ".repeat(500), ...Array(20).fill("a much longer text")];
    const vectors = await embedder.embedDocuments(texts);
    expect(vectors.map((vector) => Math.hypot(...vector))).toEqual(texts.map(() => expect.closeTo(1, 5)));
    expect(cosine(vectors[0]!, await embedder.embedQuery("Tide"))).toBeCloseTo(1, 5);
    expect(cosine(vectors[0]!, vectors[3]!)).toBeLessThan(0.9);
    const first = new embedders.TransformersEmbedder({ model: at("bert"), pooling: "cls" });
    expect(await first.embedQuery("tide")).not.toEqual(vectors[0]);
    expect(first.modelId).not.toBe(embedder.modelId);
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
