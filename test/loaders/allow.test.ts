import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { Blob, FileSystemBlobLoader, GenericLoader } from "../../src/index.js";
import { folderWith } from "../support/files.js";
import { failure, load } from "../support/load.js";
import { serve } from "./web-server.js";

const DENIED = { code: "ACCESS_DENIED", message: expect.stringContaining("outside the roots that may be read") };

function site() {
  const root = folderWith({ "open/a.txt": "a", "open/sub/b.txt": "b", "open-not/c.txt": "c", "secret.txt": "s" });
  return { root, allow: join(root, "open") };
}

test("what is under a root loads as it does without one", async () => {
  const { allow } = site();
  for (const source of [allow, `${allow}/**/*.txt`, `${allow}/sub/../a.txt`, pathToFileURL(`${allow}/a.txt`)]) {
    expect(await load(source, { allow })).toEqual(await load(source));
  }
});

test.each(["secret.txt", "missing.txt", "open-not/c.txt", "open/../secret.txt", "", "*/*.txt", "open/*/../../*"])(
  "%j is refused, whether it exists or not",
  async (path) => {
    const { root, allow } = site();
    const source = `${root}/${path}`;
    for (const given of [source, pathToFileURL(source).href, new FileSystemBlobLoader(source)]) {
      expect(await failure(load(given, { allow }))).toMatchObject(DENIED);
    }
  },
);

test("a link that leads out is a failure, and nothing behind it is listed", async () => {
  const { root, allow } = site();
  symlinkSync(join(root, "secret.txt"), join(allow, "file.txt"));
  symlinkSync(join(root, "open-not"), join(allow, "folder"));
  symlinkSync(join(allow, "a.txt"), join(allow, "inside.txt"));
  const { texts, warnings } = await load(allow, { allow, onError: "skip" });
  expect(texts).toEqual(["a", "a", "b"]);
  expect(warnings).toMatchObject(["file.txt", "folder"].map((name) => ({ ...DENIED, source: join(allow, name) })));
  expect(await failure(load(join(allow, "folder/c.txt"), { allow }))).toMatchObject(DENIED);
});

test("a root may be a link itself", async () => {
  const { root, allow } = site();
  symlinkSync(allow, join(root, "current"));
  expect((await load(allow, { allow: join(root, "current") })).texts).toEqual(["a", "b"]);
});

test("bytes are always allowed, and a path in a Blob or from a plug-in is not", async () => {
  const { root, allow } = site();
  const secret = Blob.fromPath(join(root, "secret.txt"));
  const plugIn = {
    async *yieldBlobs() {
      yield secret;
    },
  };
  expect((await load(Buffer.from("given"), { allow: [] })).texts).toEqual(["given"]);
  expect(await failure(load(secret, { allow }))).toMatchObject(DENIED);
  expect(await failure(new GenericLoader(plugIn, undefined, { allow }).load())).toMatchObject(DENIED);
  expect(await failure(load(allow, { allow: [] }))).toMatchObject(DENIED);
});

test("no store is asked for what is outside its prefix", async () => {
  const { url, requests } = await serve((_, response) => response.end("text"));
  const store = { endpoint: url, anonymous: true };
  const options = { s3: store, azure: store, gcs: store, allow: ["s3://docs/open", "az://docs/open"] };
  const outside = ["s3://docs", "s3://docs/open*", "s3://docs2/open/a", "s3a://docs/open/../a", "gs://docs/open/a"];
  for (const source of [...outside, "az://docs/a?sv=1&sig=SECRET", site().allow]) {
    const error = await failure(load(source, options));
    expect(error).toMatchObject(DENIED);
    expect(error.message).not.toContain("SECRET");
  }
  expect(requests).toEqual([]);
  expect((await load("s3a://docs/open/a.txt", options)).texts).toEqual(["text"]);
});

test("a URL and each of its redirects must be under a root", async () => {
  const { url, requests } = await serve((request, response) => {
    if (request.url === "/open/away") response.writeHead(302, { location: "/secret.txt" });
    response.end("text");
  });
  const allow = `${url}/open`;
  expect((await load(`${url}/open/a.txt?page=2`, { allow })).texts).toEqual(["text"]);
  for (const path of ["/secret.txt", "/open/%2e%2e/secret.txt", "/open/..%2fsecret.txt"]) {
    expect(await failure(load(url + path, { allow }))).toMatchObject(DENIED);
  }
  expect((await failure(load(`${url}/open/away`, { allow }))).message).toContain("not an allowed address");
  expect(requests.filter((request) => request.url!.includes("secret"))).toEqual([]);
});

test("a root that names nothing is a wrong call", async () => {
  const { allow } = site();
  expect((await failure(load(allow, { allow: "ftp://host/a", onError: "skip" }))).code).toBe("INVALID_OPTION");
});
