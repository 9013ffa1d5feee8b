import { randomBytes } from "node:crypto";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { Blob, DocsluiceError, type Document, GenericLoader } from "../../../src/index.js";
import { fixture, tar, tarEntry, tarOf, zip } from "../../support/archives.js";
import { cutBlob, failure, load, loadAs } from "../../support/load.js";

const sourcesOf = (documents: Document[]) => documents.map((document) => document.metadata.source);
const LONG_NAME = `surveys/${"very-long-".repeat(11)}café.txt`;
const PACKERS = { zip, tar, tgz: (files: Parameters<typeof tar>[0]) => gzipSync(tar(files)) };
const rows = (count: number) =>
  `id,code\n${Array.from({ length: count }, (_, id) => `${id},${(id * 2654435761) % 2 ** 32}\n`).join("")}`;

/** A blob that tells how much of it has been read, and whether it is open. */
function watched(source: string, bytes: Buffer) {
  const state = { read: 0, open: 0 };
  const blob = new Blob({
    source,
    async *open() {
      state.open++;
      try {
        for (let at = 0; at < bytes.length; at += 16_384) {
          state.read += 16_384;
          yield bytes.subarray(at, at + 16_384);
        }
      } finally {
        state.open--;
      }
    },
  });
  return { blob, state };
}

test.each(["bundle.tar", "bundle.tgz"])("%s gives its members, with long names and archives in it", async (name) => {
  const { documents, texts, warnings } = await load(cutBlob(name, fixture(name), [7, 600]));
  expect(texts).toEqual(["lock: Crofton, toll: 5", "A survey.", "A note."]);
  expect(sourcesOf(documents)).toEqual([
    `${name}!/tolls.csv`,
    `${name}!/${LONG_NAME}`,
    `${name}!/inner.zip!/deep/note.txt`,
  ]);
  expect(warnings).toEqual([]);
});

test("a member has its own keys, and the run's metadata", async () => {
  const { documents, warnings } = await loadAs("bundle.zip", fixture("bundle.zip"), { metadata: { team: "a" } });
  expect(documents).toHaveLength(4);
  expect(documents[1]!.metadata).toEqual({
    source: "bundle.zip!/data/bundle.tgz!/tolls.csv",
    file_path: "bundle.zip!/data/bundle.tgz!/tolls.csv",
    file_name: "tolls.csv",
    mime_type: "text/csv",
    row_index: 0,
    team: "a",
  });
  expect(warnings).toEqual([]);
});

describe.each(Object.entries(PACKERS))("%s", (extension, pack) => {
  const name = `a.${extension}`;

  test("one bad member is one failure, and the rest load", async () => {
    const bytes = pack({ "a.txt": "one", "bad.ipynb": "{", "c.txt": "two" });
    const errors: DocsluiceError[] = [];
    const { texts } = await loadAs(name, bytes, { onError: (error) => void errors.push(error) });
    expect(texts).toEqual(["one", "two"]);
    expect(errors).toMatchObject([{ code: "MALFORMED", source: `${name}!/bad.ipynb` }]);
    expect((await failure(loadAs(name, bytes))).source).toBe(`${name}!/bad.ipynb`);
  });

  test("a member that nothing parses is a warning, and system files are passed over", async () => {
    const files = { "a.xyz123": "\0\x01\x02", "__MACOSX/._b.txt": "x", "d/.DS_Store": "x", "d/": "", "b.txt": "one" };
    const { texts, warnings } = await loadAs(name, pack(files));
    expect(texts).toEqual(["one"]);
    expect(warnings).toMatchObject([{ code: "UNSUPPORTED_TYPE", source: `${name}!/a.xyz123` }]);
  });

  test("a custom parser gets a large member, and can read it twice", async () => {
    const content = randomBytes(1_500_000).toString("hex");
    const twice = {
      async *lazyParse(blob: Blob) {
        yield { pageContent: String((await blob.text()) === content && (await blob.text()) === content), metadata: {} };
      },
    };
    const bytes = pack({ "a.txt": "one", "big.own": content, "c.txt": "two" });
    expect((await loadAs(name, bytes, { parsers: { ".own": twice } })).texts).toEqual(["one", "true", "two"]);
  });

  test("members take the encoding options", async () => {
    const bytes = pack({ "a.txt": Buffer.from([0xc4, 0xe0]) });
    expect((await loadAs(name, bytes, { encoding: "windows-1251" })).texts).toEqual(["Да"]);
  });

  test("a file that is cut short is one MALFORMED failure", async () => {
    const bytes = pack({ "big.txt": randomBytes(1_500_000).toString("hex") });
    const errors: DocsluiceError[] = [];
    await loadAs(name, bytes.subarray(0, bytes.length >> 1), { onError: (error) => void errors.push(error) });
    expect(errors).toMatchObject([{ code: "MALFORMED", source: name }]);
  });

  test.each([
    ["maxMembers", { maxMembers: 5 }],
    ["maxExpandedBytes", { maxExpandedBytes: 50_000 }],
    ["maxNesting", { maxNesting: 1 }],
  ])("%s holds for the whole file, and ends it", async (limit, limits) => {
    const inner = zip({ "a.txt": "a".repeat(15_000), "b.txt": "b".repeat(15_000) });
    const errors: DocsluiceError[] = [];
    const bytes = pack({ "1.zip": inner, "2.zip": inner, "3.zip": inner, "last.txt": "last" });
    const { texts } = await loadAs(name, bytes, { limits, onError: (error) => void errors.push(error) });
    expect(errors).toMatchObject([{ code: "LIMIT_EXCEEDED", message: expect.stringContaining(limit) }]);
    expect(texts).not.toContain("last");
  });
});

test.each([
  ["rows.csv.gz", (csv: string) => gzipSync(csv, { level: 1 })],
  ["rows.tar", (csv: string) => tar({ "rows.csv": csv })],
  ["rows.tgz", (csv: string) => gzipSync(tar({ "rows.csv": csv }), { level: 1 })],
])("%s streams, and leaving early closes it", async (name, pack) => {
  const bytes = pack(rows(300_000));
  const { blob, state } = watched(name, bytes);
  for await (const document of GenericLoader.from(blob)) {
    expect(document.metadata.source).toBe(`${name}!/rows.csv`);
    break;
  }
  expect(state.read).toBeGreaterThan(0);
  expect(state.read).toBeLessThan(bytes.length / 2);
  expect(state.open).toBe(0);
});

test("gzip data under the name of what is in it, or under none, is read", async () => {
  expect((await loadAs("a.csv", fixture("tolls.csv.gz"))).texts).toEqual(["lock: Crofton, toll: 5"]);
  expect((await load(gzipSync("Plain words."))).texts).toEqual(["Plain words."]);
});

test("a wrong gzip checksum is found after the tar's end", async () => {
  const bytes = gzipSync(tar({ "a.txt": "a".repeat(300_000) }));
  bytes[bytes.length - 6]! ^= 1;
  expect((await failure(loadAs("a.tgz", bytes))).message).toMatch(/^a\.tgz: the gzip data is damaged/);
});

test("a gzip bomb stops at the limit", async () => {
  const bytes = gzipSync("a,b\n".repeat(2_000_000));
  const error = await failure(loadAs("a.txt.gz", bytes, { limits: { maxExpandedBytes: 100_000 } }));
  expect(error).toMatchObject({ code: "LIMIT_EXCEEDED", source: "a.txt.gz" });
});

test("a tar member that declares too much is refused before it is read", async () => {
  const bytes = gzipSync(tarOf(tarEntry("a.txt", "a", "0", 5 * 2 ** 30)));
  expect((await failure(loadAs("a.tgz", bytes))).code).toBe("LIMIT_EXCEEDED");
});

test("a tar that stops between members is MALFORMED", async () => {
  expect((await failure(loadAs("a.tar", tarEntry("a.txt", "one")))).message).toContain("end mark is missing");
});

test("tar names are decoded, kept inside the archive and made unique, and links are not followed", async () => {
  const bytes = tarOf(
    tarEntry(Buffer.from("café.txt", "latin1"), "1"),
    tarEntry("/../../a.txt", "2"),
    tarEntry("a.txt", "3"),
    tarEntry("link.txt", "", "2"),
  );
  const { documents, warnings } = await loadAs("a.tar", bytes);
  expect(sourcesOf(documents)).toEqual(["a.tar!/café.txt", "a.tar!/a.txt", "a.tar!/a (2).txt"]);
  expect(warnings).toMatchObject([{ message: "a.tar!/link.txt: skipped: it is a link." }]);
});

test("a ZIP name in a DOS code page is decoded", async () => {
  const bytes = Buffer.from(zip({ "caf#.txt": "one" }).toString("latin1").replaceAll("caf#", "caf\x82"), "latin1");
  expect(sourcesOf((await loadAs("a.zip", bytes)).documents)).toEqual(["a.zip!/café.txt"]);
});

test("a damaged ZIP member fails alone", async () => {
  const bytes = zip({ "a.txt": "first", "b.txt": "second" }, 0);
  bytes.write("F", bytes.indexOf("first"));
  const { texts, warnings } = await loadAs("a.zip", bytes, { onError: "skip" });
  expect(texts).toEqual(["second"]);
  expect(warnings).toMatchObject([{ code: "MALFORMED", source: "a.zip!/a.txt" }]);
});

test("a ZIP with a password is ENCRYPTED", async () => {
  const bytes = zip({ "a.txt": "one" });
  bytes[bytes.indexOf("PK\x01\x02") + 8]! |= 1;
  expect(await failure(loadAs("a.zip", bytes))).toMatchObject({ code: "ENCRYPTED", source: "a.zip" });
});

test("a fault of the store is the outer file's, and is told once", async () => {
  const bytes = tar({ "big.txt": "a".repeat(3_000_000) });
  const blob = new Blob({
    source: "a.tar",
    async *open() {
      yield bytes.subarray(0, 2_000_000);
      throw new DocsluiceError("NETWORK", "the connection broke.", { source: "a.tar" });
    },
  });
  expect((await load(blob, { onError: "skip" })).warnings).toMatchObject([{ message: "a.tar: the connection broke." }]);
});

test.each([true, false])(
  "a ZIP with a signed directory is read, whether or not its size counts that (%s)",
  async (counts) => {
    const bytes = Buffer.from(zip({ "a.txt": "one", "b.txt": "two" }));
    const end = bytes.subarray(-22);
    const signature = Buffer.from("PK\x05\x05\x04\0sign", "latin1");
    if (counts) end.writeUInt32LE(end.readUInt32LE(12) + signature.length, 12);
    expect((await loadAs("a.zip", Buffer.concat([bytes.subarray(0, -22), signature, end]))).texts).toEqual([
      "one",
      "two",
    ]);
  },
);
