import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { valueAsText } from "../../../src/parsers/json/values.js";
import { cutAfter, cuts, outcomeOf } from "../../kit/table/outcome.js";
import { cutBlob, failure, loadAs } from "../../support/load.js";

const whole = (name: string, content: string) => cutBlob(name, content, [1e6]);

test.each([
  [
    '{"a":{"b":1,"c":[true,{"d":"x"}]},"e":null,"f":"","g":0,"h":false}',
    ["a.b: 1, a.c.0: true, a.c.1.d: x, g: 0, h: false"],
  ],
  ['["plain", 7, false, "]\\"\\\\"]', ["plain", "7", "false", ']"\\']],
  ["[9007199254740993.0]", ["9007199254740993.0"]],
  ['{"a":NaN,"s":"NaN"}\n{"b":[-Infinity]}', ["a: NaN, s: NaN", "b.0: -Infinity"]],
  ['"alone"', ["alone"]],
  ["[]", []],
  ["", []],
  ['{"__proto__":{"x":1},"constructor":2}', ["__proto__.x: 1, constructor: 2"]],
  ['[9007199254740993, {"n":-123456789012345678901234}]', ["9007199254740993", "n: -123456789012345678901234"]],
  ['{"s":"\\" 9007199254740993","f":0.12345678901234567}', ['s: " 9007199254740993, f: 0.12345678901234567']],
  ['["a\\u0000b\\ud800"]', ["ab\uFFFD"]],
])("%s", async (content, texts) => {
  expect(await loadAs("a.json", content)).toMatchObject({ texts, warnings: [] });
});

test("an element without text keeps its number", async () => {
  expect((await loadAs("a.json", '[null, {}, "x"]')).documents).toMatchObject([{ metadata: { item_index: 2 } }]);
});

describe("as people save it", () => {
  const lines = '{"a":"é"}\n{"a":2}\n';
  test.each<[string, string | Buffer]>([
    ["a.jsonl", lines],
    ["a.NDJSON", lines.trimEnd()],
    ["a.json", lines],
    ["a.json", `\uFEFF\r\n${lines.replaceAll("\n", "\r\n \r\n")}`],
    ["a.jsonl", lines.replaceAll("\n", "\r")],
    ["a.jsonl", lines.replaceAll("{", "\uFEFF{")],
    ["a.json", Buffer.from(lines, "utf16le")],
    ["a.json", '{"a":"é"}{"a":2}'],
    ["a.jsonl", '{\n "a": "é"\n}\n{\n "a": 2\n}\n'],
    ["a.jsonl", '[{"a":"é"},{"a":2}]\n'],
    ["a.jsonl", '[\n{"a":"é"},\n{"a":2}\n]'],
  ])("%s: %j", async (name, content) => {
    const { documents, texts } = await loadAs(name, content);
    expect(texts).toEqual(["a: é", "a: 2"]);
    expect(documents.map(({ metadata }) => metadata.item_index)).toEqual([0, 1]);
  });
});

describe("textField", () => {
  test("the other fields are flat metadata, below our own keys", async () => {
    const record =
      '{"body":{"text":"Hi","lang":"en"},"source":"web","item_index":9,"tags":["a"],"id":9007199254740993,"__proto__":1}';
    const [document] = (await loadAs("a.jsonl", record, { json: { textField: "body.text" } })).documents;
    expect(document).toMatchObject({
      pageContent: "Hi",
      metadata: {
        source: "a.jsonl",
        item_index: 0,
        original_source: "web",
        original_item_index: 9,
        "body.lang": "en",
        tags: ["a"],
        id: "9007199254740993",
      },
    });
    expect(Object.entries(document!.metadata)).toContainEqual(["__proto__", 1]);
  });

  test("a record without it warns", async () => {
    const content = '[{"a":1},{"toString":0},"own text"]';
    expect(await loadAs("a.json", content, { json: { textField: "toString" } })).toMatchObject({
      texts: ["0", "own text"],
      warnings: [{ code: "MISSING_FIELD", message: expect.stringContaining("item 0") }],
    });
  });
});

describe("pointer", () => {
  const wrapper = '{"skip":[{"items":["]"]}],"a/b":[0,{"it~ems":["x",{"y":1}]}],"after":true}';

  test.each([
    ["/a~1b/1/it~0ems", ["x", "y: 1"]],
    ["/after", ["true"]],
  ])("%s", async (pointer, texts) => {
    expect((await loadAs("a.json", wrapper, { json: { pointer } })).texts).toEqual(texts);
  });

  test("one that leads nowhere says what is there", async () => {
    const { message } = await failure(loadAs("a.json", wrapper, { json: { pointer: "/data" } }));
    expect(message).toContain("skip, a/b, after");
  });

  test("what it passes over may be larger than a record", async () => {
    const content = `{"big":"${"x".repeat(500)}","data":[1]}`;
    const limits = { maxRecordBytes: 100 };
    expect((await loadAs("a.json", content, { limits, json: { pointer: "/data" } })).texts).toEqual(["1"]);
    expect((await failure(loadAs("a.json", content, { limits }))).message).toContain("json.pointer");
  });
});

describe("bad input", () => {
  test.each([
    ['[\n"ok",\n{"a":\n1', /line 3 never ends/],
    ['[\n"ok"\n"b"]', /expected "," or "]" at line 3/],
    ['["ok",\r\n,]', /expected a value at line 2/],
    ['["ok",\n{"a":1,\n\nb:2}]', /at line 4/],
    ['["ok",\n{"a":nope}]', /line 2/],
    ['["ok"', /cut short/],
  ])("%j", async (content, message) => {
    const { texts, messages } = await outcomeOf(whole("a.json", content));
    expect(texts).toEqual(["ok"]);
    expect(messages).toEqual([expect.stringMatching(/^MALFORMED a.json: invalid JSON/)]);
    expect(messages[0]).toMatch(message);
  });

  test("a bad line costs only itself", async () => {
    expect(await outcomeOf(whole("a.jsonl", '"a"\n\n{"cut\n"b"\n'))).toMatchObject({
      texts: ["a", "b"],
      messages: [expect.stringMatching(/^MALFORMED .*line 3/)],
    });
  });

  test.each([
    ["a.json", `[1,\n${"[".repeat(100_000)}`, "maxDepth"],
    ["a.jsonl", `1\n${"[".repeat(600)}${"]".repeat(600)}`, "maxDepth"],
    ["a.json", `[1,\n"${"x".repeat(200_000)}"]`, "maxRecordBytes"],
    ["a.jsonl", `1\n"${"x".repeat(200_000)}"\n`, "maxRecordBytes"],
  ])("past a limit in %s (%#)", async (name, content, limit) => {
    expect(await outcomeOf(whole(name, content), { limits: { maxRecordBytes: 150_000 } })).toMatchObject({
      texts: ["1"],
      messages: [expect.stringMatching(`^LIMIT_EXCEEDED .*line 2.*${limit}`)],
    });
  });
});

describe("properties", () => {
  const text = fc.string({ unit: fc.constantFrom(...'a"\\\\é😀[]{},\n'), maxLength: 6 });
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, text, fc.integer(), fc.constantFrom(null, true), tie("list"), tie("map")),
    list: fc.array(tie("value"), { maxLength: 3 }),
    map: fc.dictionary(text, tie("value"), { maxKeys: 3 }),
  }));
  const first = "é".repeat(70_000);
  const layouts = {
    "compact.json": (values: unknown[]) => JSON.stringify(values),
    "indented.json": (values: unknown[]) => JSON.stringify(values, null, 1).replaceAll("\n", "\r\n"),
    "lines.jsonl": (values: unknown[]) => values.map((item) => `${JSON.stringify(item)}\r\n`).join(""),
  };
  const files = fc
    .tuple(fc.constantFrom(...Object.entries(layouts)), fc.array(value, { maxLength: 5 }))
    .map(([[name, write], values]) => ({ name, values, content: write([first, ...values]) }));

  test("streaming finds the elements that JSON.parse does, wherever the bytes are cut", async () => {
    await fc.assert(
      fc.asyncProperty(files, cuts, async ({ name, values, content }, sizes) => {
        const { texts, messages } = await outcomeOf(cutBlob(name, content, cutAfter(first, sizes)));
        expect([texts.slice(1), messages]).toEqual([values.map(valueAsText).filter(Boolean), []]);
      }),
    );
  });

  test("a damaged file gives the same documents and message, wherever the bytes are cut", async () => {
    const signs = fc.constantFrom("", ...'"\\[]{},\n');
    await fc.assert(
      fc.asyncProperty(files, fc.nat(40), signs, cuts, async ({ name, content }, back, sign, sizes) => {
        const at = content.length - 1 - back;
        const damaged = content.slice(0, at) + sign + content.slice(at + 1);
        const options = { limits: { maxDepth: 3 } };
        expect(await outcomeOf(cutBlob(name, damaged, cutAfter(first, sizes)), options)).toEqual(
          await outcomeOf(whole(name, damaged), options),
        );
      }),
    );
  });
});

describe("comments", () => {
  test("are left out with a warning, as are the trailing commas beside them", async () => {
    const text = '// a "quote\n{"glob": "src/**/*", /* ] */\n"list": ["a // b", ",]", ], // last\n}';
    const { documents, warnings } = await loadAs("tsconfig.json", text);
    expect(documents).toMatchObject([{ pageContent: "glob: src/**/*, list.0: a // b, list.1: ,]" }]);
    expect(warnings).toMatchObject([{ code: "COMMENTS_LEFT_OUT" }]);
  });

  test("are not seen inside strings", async () => {
    expect((await loadAs("a.json", '["a /* b */", "// c"]')).warnings).toEqual([]);
  });

  test.each(['/* one\ntwo */ {"a":1}\n/* never closed\n{"a":2}', '// one\n\n{"a":[,]}'])(
    "hide no fault in %j",
    async (text) => {
      expect((await failure(loadAs("a.json", text))).message).toContain("line 3");
    },
  );
});
