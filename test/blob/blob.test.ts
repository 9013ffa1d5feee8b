import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/core/limits.js";
import { Blob } from "../../src/index.js";
import { folderWith } from "../support/files.js";
import { cutBlob, failure } from "../support/load.js";

async function textOf(chunks: AsyncIterable<Uint8Array>) {
  let text = "";
  for await (const chunk of chunks) text += Buffer.from(chunk).toString();
  return text;
}

describe.each([
  ["a file", () => Blob.fromPath(join(folderWith({ "a.txt": "0123456789" }), "a.txt"))],
  ["a file URL", () => Blob.fromPath(pathToFileURL(join(folderWith({ "a.txt": "0123456789" }), "a.txt")))],
  ["a file that grew", () => Blob.fromPath(join(folderWith({ "a.txt": "0123456789" }), "a.txt"), { size: 3 })],
  ["bytes", () => Blob.fromData("0123456789", { source: "a.txt" })],
  ["a stream that cannot seek", () => cutBlob("a.txt", "0123456789", [3])],
])("a blob of %s", (_, make) => {
  test("can be read again, in each way", async () => {
    const blob = make();
    expect(await blob.text()).toBe("0123456789");
    expect(Buffer.from(await blob.bytes()).toString()).toBe("0123456789");
    expect(await textOf(blob.stream())).toBe("0123456789");
    expect(blob).toMatchObject({ name: "a.txt", mimeType: "text/plain" });
  });

  test("gives a range", async () => {
    expect(await textOf(make().stream({ start: 2, end: 7 }))).toBe("23456");
    expect(await textOf(make().stream({ start: 8 }))).toBe("89");
  });

  test("refuses to hold more than the limit", async () => {
    const error = await failure(make().bytes({ limits: { ...DEFAULT_LIMITS, maxBlobBytes: 9 } }));
    expect(error.code).toBe("LIMIT_EXCEEDED");
    expect(error.message).toMatch(/a\.txt.*maxBlobBytes/);
  });
});

test("a missing file fails when it is read, not before", async () => {
  const path = join(folderWith(), "gone.txt");
  const blob = Blob.fromPath(path);
  expect(await failure(blob.bytes())).toMatchObject({ code: "NOT_FOUND", source: path });
});

test("bytes without a name are named by their content", () => {
  expect(Blob.fromData("a").source).toBe(Blob.fromData(Buffer.from("a")).source);
  expect(Blob.fromData("a").source).not.toBe(Blob.fromData("b").source);
  expect(Blob.fromData("a").name).toBeUndefined();
});

test("an unknown option is refused", async () => {
  expect((await failure(() => Blob.fromData("a", { mimetype: "text/csv" } as any))).code).toBe("INVALID_OPTION");
});
