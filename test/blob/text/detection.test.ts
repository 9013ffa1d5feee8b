import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { unicodeEncodingOf } from "../../../src/blob/text/unicode.js";
import { startNode } from "../../support/cli.js";
import { folderWith } from "../../support/files.js";
import { bytesOf, decode, encode, SAVED, TABLES, tableOf } from "./samples.js";

const WIDE = ["utf-16le", "utf-16be", "utf-32le", "utf-32be"];
const RUSSIAN = "Шлюз открыт с восьми утра до девяти вечера, кроме воскресенья.\n";
const noise = (seed: number, blocks: number) =>
  Buffer.concat(Array.from({ length: blocks }, (_, at) => createHash("sha256").update(`${seed} ${at}`).digest()));

describe("legacy encodings", () => {
  test.each(SAVED)("three rows in $encoding: $rows", async ({ encoding, text }) => {
    expect(await decode(encode(text, encoding))).toMatchObject({ text, warnings: [] });
  });

  test.each(["a naïve plan", "don’t wait", "Zoë", "20 °C", "£5", "Acme™", "pages 3–7", "John\u00a0Smith"])(
    "English with one sign or accent: %s",
    async (phrase) => {
      const text = `Notes from the meeting\n${phrase}\nThat was all.\n`;
      expect(await decode(encode(text, "windows-1252"))).toMatchObject({ text, encoding: "windows-1252" });
    },
  );

  test.each([
    ["cp437", "╔══════╗\n║ menu ║\n╚══════╝\n"],
    ["shift_jis", "1,ﾀﾅｶ ﾀﾛｳ\n2,ｽｽﾞｷ ﾊﾅｺ\n"],
    ["windows-1255", "שָׁלוֹם עוֹלָם, בֹּקֶר טוֹב\n"],
    ["windows-1255", "תיבת דו־שיח של בית־הספר\n"],
    ["windows-1251", "ИВАНОВ ПЕТР\nСИДОРОВА АННА\n"],
  ])("%s: %j", async (encoding, text) => {
    expect((await decode(encode(text, encoding))).text).toBe(text);
  });

  test("the euro of Mac Roman", async () => {
    expect((await decode(bytesOf([0xdb], "5"), { encoding: "macintosh" })).text).toBe("€5");
  });

  test("ISO-2022-JP", async () => {
    expect(await decode(bytesOf("To: \x1b$BEl5~\x1b(B\n"))).toMatchObject({
      text: "To: 東京\n",
      encoding: "iso-2022-jp",
    });
  });

  test.each(["utf-8", "windows-1251"])("the first accent after 5 MB of ASCII, in %s", async (encoding) => {
    const text = "1,plain row\n".repeat(450_000) + RUSSIAN;
    const result = await decode(encode(text, encoding));
    expect(result.text === text).toBe(true);
    expect(result).toMatchObject({ encoding, warnings: [] });
  });

  test("accents far apart are judged together", async () => {
    const text = ["Mač", "Dvořák", "Plzeň", "Budějovice"].join("\nplain row".repeat(20_000));
    expect((await decode(encode(text, "windows-1250"))).encoding).toBe("windows-1250");
  });

  test("one late letter tells two code pages apart", async () => {
    const text = `${Array.from({ length: 200 }, (_, at) => `καλημέρα${at}`).join("\n")}\nΆνοιξη\n`;
    for (const encoding of ["windows-1253", "iso-8859-7"])
      expect((await decode(encode(text, encoding))).text).toBe(text);
  });

  test("a doubtful guess warns, and names the other reading", async () => {
    const { warnings } = await decode(bytesOf("1,Mu", [0xf0], "la\n"));
    expect(warnings).toMatchObject([
      { code: "ENCODING_GUESSED", message: expect.stringMatching(/could also be .*Set/) },
    ]);
  });

  test("bytes that are no language warn", async () => {
    const { warnings } = await decode(Buffer.from(noise(1, 20).map((byte) => byte | 0x80)));
    expect(warnings).toMatchObject([{ code: "ENCODING_GUESSED" }]);
  });
});

describe("Unicode", () => {
  const texts = [
    "plain ASCII\n",
    "hi",
    "Привет",
    "😀 smile 😀\n",
    "我们的船在早上八点通过了第三个水闸，天气很好。",
    "こんにちは、今日はいい天気ですね。",
    "오늘은날씨가좋습니다",
    ...TABLES.map(([rows]) => tableOf(rows)),
  ];

  test.each(["utf-8", ...WIDE])("%s with and without a byte-order mark", async (encoding) => {
    for (const text of texts) {
      for (const mark of ["\uFEFF", ""]) {
        expect(await decode(encode(mark + text, encoding))).toMatchObject({ text, encoding, warnings: [] });
      }
    }
  });

  test("stray NULs, padding and separators do not make text wide or binary", async () => {
    for (const text of ["a\0b\n", "hello\0world\n", `log line\n${"\0".repeat(999)}`, "a\x01b\x01c\n", "0a0b0c0d0e0f"]) {
      expect(await decode(bytesOf(text))).toMatchObject({ text, encoding: "utf-8" });
    }
  });

  test("random bytes are binary data", async () => {
    for (let seed = 0; seed < 100; seed++) {
      const bytes = noise(seed, 4 + seed);
      expect(unicodeEncodingOf(bytes)).toBeUndefined();
      expect(await decode(bytes)).toMatchObject({ code: "DECODE_FAILED", message: expect.stringContaining("binary") });
    }
  });

  test("UTF-8 with one damaged byte is never read as a code page", async () => {
    for (const [rows] of TABLES) {
      const clean = Buffer.from(tableOf(rows));
      for (let at = 0; at < clean.length; at += 7) {
        const damaged = Buffer.from(clean).fill(0xff, at, at + 1);
        expect(await decode(damaged)).toMatchObject({ code: "DECODE_FAILED", encoding: "utf-8" });
      }
    }
  });

  test("one good character is enough to show that it is UTF-8", async () => {
    const { message } = await decode(bytesOf("caf", [0xe9], " and José\n"));
    expect(message).toContain("offset 3 is not valid utf-8");
  });
});

describe("what a file is said to be", () => {
  const quoted = "a “quoted” café\n";
  const russian = encode(RUSSIAN, "koi8-r");

  test("a byte-order mark beats the option, which beats the store, which beats the file", async () => {
    const all = { encoding: "windows-1257", contentType: 'text/plain; Charset="windows-1250"', declared: "latin1" };
    const bytes = bytesOf("la", [0xe8], "o");
    expect((await decode(bytesOf("\uFEFFé"), all)).text).toBe("é");
    expect((await decode(bytes, all)).encoding).toBe("windows-1257");
    expect((await decode(bytes, { ...all, encoding: undefined })).encoding).toBe("windows-1250");
    expect(await decode(bytes, { declared: "latin1" })).toMatchObject({ text: "laèo", warnings: [] });
  });

  test.each(["iso-8859-1", "US-ASCII", "latin1"])(
    "a declared %s is windows-1252, as in a browser",
    async (declared) => {
      expect(await decode(encode(quoted, "windows-1252"), { declared })).toMatchObject({ text: quoted, warnings: [] });
    },
  );

  test.each(["iso-8859-1", "utf-16", "shift_jis", "no-such"])("UTF-8 that declares %s is UTF-8", async (declared) => {
    for (const text of [quoted, "José\n", RUSSIAN]) {
      expect(await decode(bytesOf(text), { declared })).toMatchObject({ text, warnings: [] });
    }
  });

  test.each(["utf-8", "iso-8859-1", "shift_jis"])("a false %s is overruled with a warning", async (declared) => {
    const { text, warnings } = await decode(russian, { declared });
    expect(text).toBe(RUSSIAN);
    expect(warnings).toMatchObject([{ code: "ENCODING_GUESSED", message: expect.stringContaining("declared") }]);
  });

  test("a server's default gives way to a true declaration", async () => {
    const options = { contentType: "text/html; charset=ISO-8859-1", declared: "koi8-r" };
    expect(await decode(russian, options)).toMatchObject({ text: RUSSIAN, warnings: [] });
  });

  test.each(SAVED)("a true $encoding is believed: $rows", async ({ encoding, text }) => {
    expect(await decode(encode(text, encoding), { declared: encoding })).toMatchObject({ text, warnings: [] });
  });

  test.each([
    ["UTF8", "utf-8"],
    ["utf-8-sig", "utf-8"],
    ["utf-16", "utf-16be"],
    ["UCS-2", "utf-16le"],
    ["cp1251", "windows-1251"],
    ["x-mac-cyrillic", "maccyrillic"],
  ])("the option %s", async (encoding, real) => {
    expect((await decode(encode(RUSSIAN, real), { encoding })).text).toBe(RUSSIAN);
  });

  test.each(["klingon", "base64", "__proto__", "constructor"])("%s is no encoding", async (encoding) => {
    expect(await decode(bytesOf("abc"), { encoding })).toMatchObject({
      code: "INVALID_OPTION",
      message: expect.stringContaining(encoding),
    });
  });
});

test("plain UTF-8 loads no detector and no code pages", async () => {
  const folder = folderWith({ "a.txt": "café", "b.csv": "a,b\né,2\n", "c.json": '["é"]' });
  const dist = new URL("../../../dist/index.js", import.meta.url);
  const script = `
    import { createRequire } from "node:module";
    const { loadDocuments, Blob } = await import("${dist}");
    const loaded = () => Object.keys(createRequire("${dist}").cache).some((path) => /iconv-lite|chardet/.test(path));
    console.log((await loadDocuments(${JSON.stringify(folder)})).length, loaded());
    await Blob.fromData(Buffer.from("caf\\xe9 noir", "latin1")).text();
    console.log(loaded());`;
  expect((await startNode(["--input-type=module", "-e", script]).ended).stdout).toBe("3 false\ntrue\n");
});
