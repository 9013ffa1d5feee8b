import { randomBytes } from "node:crypto";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { detectType } from "../../src/blob/detect.js";
import { ZipArchive } from "../../src/blob/zip.js";
import { resolveContext } from "../../src/core/context.js";
import { collect } from "../../src/core/iterables.js";
import { Blob } from "../../src/index.js";
import { zip } from "../kit/office/build.js";
import { failure } from "../support/load.js";

const open = (bytes: Buffer, limits = {}) =>
  ZipArchive.open(Blob.fromData(bytes, { source: "a.zip" }), resolveContext({ limits } as any));
const recordOf = (bytes: Buffer) => bytes.lastIndexOf("PK\x01\x02");

async function readFirst(bytes: Buffer, limits = {}) {
  const archive = await open(bytes, limits);
  return Buffer.concat(await collect(archive.stream(archive.entries[0]!)));
}

describe.each([
  ["small", 1000],
  ["large", 3_000_000],
])("a %s member", (_, size) => {
  const content = "lock ".repeat(size / 5);
  const changed = (offset: number, value: number) => {
    const bytes = zip({ "a.txt": content });
    bytes.writeUInt32LE(value, recordOf(bytes) + offset);
    return bytes;
  };

  test.each([0, 1] as const)("is read at level %i", async (level) => {
    expect((await readFirst(zip({ "a.txt": content }, level))).toString()).toBe(content);
  });

  test.each([
    ["a size too small", 24, size - 1, "MALFORMED", "declared size"],
    ["a size too large", 24, size + 1, "MALFORMED", "declared size"],
    ["a wrong checksum", 16, 1, "MALFORMED", "checksum"],
    ["data cut short", 20, 5, "MALFORMED", "a.txt"],
    ["data that overlaps", 20, 900_000, "MALFORMED", "runs into"],
    ["a password", 8, 0x80001, "ENCRYPTED", "password"],
    ["another method", 8, 0xc0000, "UNSUPPORTED_TYPE", "bzip2"],
  ])("with %s", async (_, offset, value, code, words) => {
    expect(await failure(readFirst(changed(offset, value)))).toMatchObject({
      code,
      message: expect.stringContaining(words),
    });
  });

  test("is refused by its declared size", async () => {
    expect((await failure(readFirst(zip({ a: content }), { maxExpandedBytes: size - 1 }))).code).toBe("LIMIT_EXCEEDED");
  });
});

test("entries say what they are", async () => {
  const bytes = zip({ "docs/": "", "Docs/A.txt": "a", link: "target" });
  bytes.writeUInt16LE(0o120777, recordOf(bytes) + 40);
  const archive = await open(bytes);
  expect(archive.entries).toMatchObject([{ isDirectory: true }, { size: 1, symlink: false }, { symlink: true }]);
  expect(archive.find("docs/a.TXT")).toBe(archive.entries[1]);
  expect((await failure(open(bytes, { maxMembers: 2 }))).code).toBe("LIMIT_EXCEEDED");
});

test("bytes before and after an archive do no harm", async () => {
  expect((await readFirst(Buffer.concat([Buffer.from("stub"), zip({ a: "text" }), Buffer.alloc(99)]))).toString()).toBe(
    "text",
  );
});

test("ZIP64", async () => {
  const plain = zip({ a: "text" });
  const [start, end] = [recordOf(plain), plain.length - 22];
  const record = Buffer.concat([plain.subarray(start, end), Buffer.from("010008000400000000000000", "hex")]);
  record.writeUInt32LE(0xffffffff, 24);
  record.writeUInt16LE(12, 30);
  const tail = Buffer.alloc(56 + 20 + 22, 0xff);
  tail.write("PK\x06\x06");
  for (const [at, value] of [1, record.length, start].entries()) tail.writeBigUInt64LE(BigInt(value), 32 + at * 8);
  tail.write("PK\x06\x07", 56);
  tail.write("PK\x05\x06", 76);
  expect((await readFirst(Buffer.concat([plain.subarray(0, start), record, tail]))).toString()).toBe("text");
});

test.each([
  ["cp437", "Größe der Schleuse.txt"],
  ["windows-1252", "résumé d'été.txt"],
  ["shift_jis", "運河の報告書と地図.txt"],
  ["cp866", "Отчёт о состоянии канала.txt"],
  ["gbk", "运河年度工作报告.txt"],
  ["utf8", "naïve 運河.txt"],
])("a name in %s", async (encoding, name) => {
  const raw = iconv.encode(name, encoding);
  const bytes = zip({ ["x".repeat(raw.length)]: "" });
  raw.copy(bytes, recordOf(bytes) + 46);
  expect((await open(bytes)).entries[0]?.name).toBe(name);
});

test("a large archive is read in ranges, and its directory once", async () => {
  const bytes = zip({ "word/document.xml": "text", "video.bin": randomBytes(300_000) }, 0);
  const ranges: number[] = [];
  const blob = new Blob({
    source: "a",
    size: bytes.length,
    seekable: true,
    async *open({ start, end }) {
      if (start !== undefined) ranges.push(end! - start);
      yield bytes.subarray(start, end ?? 10_000);
    },
  });
  const context = resolveContext({ limits: { maxBlobBytes: 100_000 } as any });
  const detected = await detectType(blob, context);
  const archive = await ZipArchive.open(detected.blob, context);
  expect((await archive.read(archive.entries[0]!)).toString()).toBe("text");
  expect(detected.blob.mimeType).toContain("wordprocessingml");
  expect(ranges).toHaveLength(2);
  expect(Math.max(...ranges)).toBeLessThan(70_000);
  await detected.close();
});
