import { expect, test } from "vitest";
import { openCompoundFile } from "../../../src/kit/compound/compound-file.js";
import { compound } from "../../support/compound.js";
import { failure } from "../../support/load.js";

const large = Buffer.from(Array.from({ length: 5000 }, (_, at) => at % 251));
const sample = () => compound({ Large: large, Small: Buffer.from("small"), Inner: { Empty: Buffer.alloc(0) } });
const entryOf = (bytes: Buffer, name: string) => bytes.indexOf(Buffer.from(name, "utf16le"));
/** Where the allocation table says which sector follows this one. */
const linkOf = (bytes: Buffer, sector: number) => bytes.length - 512 + sector * 4;

test("streams of any size and storages are found by name, in any case", () => {
  const root = openCompoundFile(sample(), "a.bin");
  expect(root.names).toEqual(["Inner", "Large", "Small"]);
  expect(root.stream("LARGE")).toEqual(large);
  expect(root.stream("small")?.toString()).toBe("small");
  expect(root.storage("Inner")?.stream("Empty")).toHaveLength(0);
  expect([root.stream("Inner"), root.storage("Small"), root.has("Empty")]).toEqual([undefined, undefined, false]);
});

test("a stream is joined from sectors that are out of order", () => {
  const bytes = sample();
  for (const [sector, next] of [
    [0, 2],
    [2, 1],
    [1, 3],
  ])
    bytes.writeUInt32LE(next!, linkOf(bytes, sector!));
  expect(openCompoundFile(bytes, "a.bin").stream("Large")?.subarray(512, 1024)).toEqual(large.subarray(1024, 1536));
});

test.each<[string, (bytes: Buffer) => unknown]>([
  ["loops", (bytes) => bytes.writeUInt32LE(0, linkOf(bytes, 3))],
  ["loops", (bytes) => bytes.writeUInt32LE(bytes.readUInt32LE(48), linkOf(bytes, bytes.readUInt32LE(48)))],
  ["past its end", (bytes) => bytes.writeUInt32LE(100, linkOf(bytes, 3))],
  ["shorter than", (bytes) => bytes.writeUInt32LE(0xfffffffe, linkOf(bytes, 3))],
  ["longer than the file", (bytes) => bytes.writeUInt32LE(0x7fffffff, entryOf(bytes, "Large") + 120)],
])("damage is MALFORMED: %s", async (words, damage) => {
  const bytes = sample();
  damage(bytes);
  const error = await failure(() => openCompoundFile(bytes, "a.bin").stream("Large"));
  expect(error).toMatchObject({ code: "MALFORMED", source: "a.bin", message: expect.stringContaining(words) });
});

test("a storage cannot hold itself", () => {
  const bytes = sample();
  bytes.writeUInt32LE(1, entryOf(bytes, "Inner") + 76);
  expect(openCompoundFile(bytes, "a.bin").storage("Inner")?.names).toEqual([]);
});
