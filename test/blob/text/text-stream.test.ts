import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeText, TextStream, textAsUtf8 } from "../../../src/blob/text/text-stream.js";
import { resolveContext } from "../../../src/core/context.js";
import { Blob } from "../../../src/index.js";
import { bytesOf, decode, encode, SAVED } from "./samples.js";

const FAULTS: [encoding: string, before: string, bad: number[], after: string][] = [
  ["utf-8", "né😀", [0xff], "ü"],
  ["utf-8", "a real \uFFFD stays", [0xe2, 0x82], "x"],
  ["utf-8", "cut é", [0xf0, 0x9f, 0x98], ""],
  ["utf-16le", "a😀", [0x00, 0xd8], "b"],
  ["utf-16be", "a😀", [0xdc, 0x00], "b"],
  ["utf-16le", "odd", [0x41], ""],
  ["utf-32le", "a😀", [0, 0, 0x11, 0], "b"],
  ["utf-32be", "short", [0, 0], ""],
  ["windows-1252", "café au lait", [0x81], "é and more"],
  ["shift_jis", "東京と大阪", [0x81], " 札幌と福岡"],
  ["euc-jp", "東京", [0xb0], ""],
  ["gb18030", "北京😀", [0xff], "上海"],
  ["big5", "台北", [0xa4], "\n高雄"],
  ["euc-kr", "서울", [0xb0], " 부산"],
];

test.each(FAULTS)("bad bytes in %s after %j", async (encoding, before, bad, after) => {
  const start = encode(before, encoding);
  const bytes = bytesOf(start, bad, encode(after, encoding));
  expect(await decode(bytes, { encoding })).toMatchObject({
    text: before,
    code: "DECODE_FAILED",
    message: expect.stringMatching(
      `^a.txt: the byte at offset ${start.length} is not valid ${encoding}.*encodingErrors`,
    ),
  });
  expect((await decode(bytes, { encoding, encodingErrors: "replace" })).text).toBe(`${before}\uFFFD${after}`);
  expect((await decode(bytes, { encoding, encodingErrors: "ignore" })).text).toBe(before + after);
});

test.each([
  ["a byte-order mark", "\uFEFFabc"],
  ["much ASCII", `${"x".repeat(200_000)}éé`],
  ["much UTF-8", "日本語\n".repeat(20_000)],
])("the offset counts %s", async (_, before) => {
  const { message } = await decode(bytesOf(before, [0xff], "end"));
  expect(message).toContain(`offset ${Buffer.byteLength(before)} `);
});

test("replacing in UTF-8 agrees with the platform's decoder", async () => {
  const byte = fc.constantFrom(0x41, 0x80, 0x90, 0xa0, 0xbf, 0xc0, 0xc3, 0xe0, 0xe2, 0xed, 0xf0, 0xf4, 0xff);
  await fc.assert(
    fc.asyncProperty(fc.array(byte, { maxLength: 30 }), async (values) => {
      const bytes = Buffer.from(values);
      const expected = new TextDecoder().decode(bytes);
      const options = { encoding: "utf-8", sizes: [2] };
      expect((await decode(bytes, { ...options, encodingErrors: "replace" })).text).toBe(expected);
      expect((await decode(bytes, { ...options, encodingErrors: "ignore" })).text).toBe(
        expected.replaceAll("\uFFFD", ""),
      );
    }),
  );
});

const savedFile = fc
  .record({
    saved: fc.constantFrom(...SAVED),
    unicode: fc.option(fc.constantFrom("utf-8", "utf-16le", "utf-16be", "utf-32le"), { freq: 2 }),
    mark: fc.constantFrom("", "\uFEFF"),
    rowsBefore: fc.constantFrom(0, 0, 3, 700),
    damage: fc.option(fc.tuple(fc.nat(80), fc.nat(255)), { freq: 2 }),
  })
  .map(({ saved, unicode, mark, rowsBefore, damage }) => {
    const encoding = unicode ?? saved.encoding;
    const bytes = encode((unicode ? mark : "") + "plain\n".repeat(rowsBefore) + saved.text, encoding);
    if (damage) bytes[bytes.length - 1 - (damage[0] % bytes.length)] = damage[1];
    return { bytes, encoding };
  });
const cuts = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });

test("text, encoding, warnings and errors do not depend on where the bytes are cut", async () => {
  const errors = fc.constantFrom("strict", "replace", "ignore");
  await fc.assert(
    fc.asyncProperty(savedFile, cuts, errors, fc.boolean(), async (file, sizes, encodingErrors, isTold) => {
      const options = { encodingErrors, encoding: isTold ? file.encoding : undefined };
      expect(await decode(file.bytes, { ...options, sizes })).toEqual(await decode(file.bytes, options));
    }),
    { numRuns: 120 },
  );
});

test.each(["shift_jis", "euc-jp", "gb18030", "big5", "euc-kr", "utf-8", "utf-16be"])(
  "a fault far into %s is found at the same offset however it is cut",
  async (encoding) => {
    const clean = encode("日本中山大川a".repeat(600), encoding);
    await fc.assert(
      fc.asyncProperty(fc.uint8Array({ maxLength: 12 }), cuts, async (tail, sizes) => {
        const bytes = Buffer.concat([clean, tail]);
        expect(await decode(bytes, { encoding, sizes })).toEqual(await decode(bytes, { encoding }));
      }),
      { numRuns: 30 },
    );
  },
);

test("a whole file decodes as its stream does", async () => {
  await fc.assert(
    fc.asyncProperty(savedFile, async ({ bytes }) => {
      const blob = Blob.fromData(bytes, { encodingErrors: "replace" });
      const { text, encoding } = await decode(bytes, { encodingErrors: "replace" });
      expect(await decodeText(blob, resolveContext({ warn() {} }))).toEqual({ text, encoding });
      expect((await textAsUtf8(blob, resolveContext({ warn() {} }))).equals(Buffer.from(text))).toBe(true);
    }),
    { numRuns: 50 },
  );
});

test("ASCII goes out before the rest is read, and leaving early closes the source", async () => {
  let chunks = 0;
  let closed = false;
  const blob = new Blob({
    source: "endless.txt",
    async *open() {
      try {
        for (; ; chunks++) yield Buffer.alloc(8192, "a");
      } finally {
        closed = true;
      }
    },
  });
  for await (const _ of new TextStream(blob, resolveContext())) break;
  expect({ chunks, closed }).toEqual({ chunks: 0, closed: true });
});
