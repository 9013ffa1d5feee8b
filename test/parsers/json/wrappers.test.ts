import { describe, expect, test } from "vitest";
import { cutBlob, load, loadAs } from "../../support/load.js";

const people = [
  { id: 1, name: "Ada" },
  { id: 2, name: "Bo" },
  { id: 3, name: "Cy" },
];
const rows = ["id: 1, name: Ada", "id: 2, name: Bo", "id: 3, name: Cy"];
const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe("records inside a wrapper", () => {
  const wrapped = JSON.stringify({ total: 3, data: { "a/b": people } });

  test("stay one document, with a warning that names the pointer", async () => {
    const { texts, warnings } = await loadAs("a.json", wrapped);
    expect(texts).toHaveLength(1);
    expect(warnings).toMatchObject([{ code: "WRAPPED_RECORDS", message: expect.stringContaining('"/data/a~1b"') }]);
    expect((await loadAs("a.json", wrapped, { json: { pointer: "" } })).warnings).toEqual([]);
  });

  test.each([1, 7, 1e6])("are found by auto, in pieces of %i bytes", async (size) => {
    const loaded = await load(cutBlob("a.json", wrapped, [size]), { json: { pointer: "auto" } });
    expect(loaded).toMatchObject({ texts: rows, warnings: [] });
  });

  test("auto leaves a plain array, JSON Lines and a single record as they are", async () => {
    const auto = async (content: string) => (await loadAs("a.json", content, { json: { pointer: "auto" } })).texts;
    expect(await auto(JSON.stringify(people))).toEqual(rows);
    expect(await auto(people.map((one) => JSON.stringify(one)).join("\n"))).toEqual(rows);
    expect(await auto('{"name":"Ada Lovelace","city":"London","tags":["a"]}')).toHaveLength(1);
  });

  test("auto says so when it passes over a second list", async () => {
    const content = JSON.stringify({ users: [...people, ...people], orders: people });
    const { texts, warnings } = await loadAs("a.json", content, { json: { pointer: "auto" } });
    expect(texts).toHaveLength(6);
    expect(warnings).toMatchObject([{ code: "RECORDS_GUESSED", message: expect.stringContaining("/orders") }]);
  });

  test.each(["/users/*", "auto"])("keyed by id keep their key under %s", async (pointer) => {
    const users = { u1: { name: "Ada" }, u2: { name: "Bo" }, u3: { name: "Cy" } };
    const { texts, documents } = await loadAs("a.json", JSON.stringify({ users }), { json: { pointer } });
    expect(texts).toEqual(["key: u1, name: Ada", "key: u2, name: Bo", "key: u3, name: Cy"]);
    expect(documents[1]!.metadata).toMatchObject({ item_index: 1, item_key: "u2" });
  });

  test("a field that is really named * is still reached", async () => {
    const content = JSON.stringify({ paths: { "*": people, other: 1 } });
    expect((await loadAs("a.json", content, { json: { pointer: "/paths/*" } })).texts).toEqual(rows);
  });
});

test("a number stays as written in text, and is a number in metadata", async () => {
  const content = '{"body":1.10,"version":2.50,"size":1e3,"note":"1.0"}';
  expect((await loadAs("a.json", content)).texts).toEqual(["body: 1.10, version: 2.50, size: 1e3, note: 1.0"]);
  const { documents } = await loadAs("a.json", content, { json: { textField: "body" } });
  expect(documents).toMatchObject([{ pageContent: "1.10", metadata: { version: 2.5 } }]);
});

test.each([
  ['[{"a":1,},{"a":",}"},]', ["a: 1", "a: ,}"], "TRAILING_COMMA"],
  ['{"a":1},\n{"a":2},\n', ["a: 1", "a: 2"], "TRAILING_COMMA"],
  ['```json\n[{"a":"```"}]\n```\n', ["a: ```"], "FENCE_LEFT_OUT"],
])("%j is read with one warning", async (content, texts, code) => {
  const loaded = await loadAs("a.json", content);
  expect([loaded.texts, codes(loaded)]).toEqual([texts, [code]]);
});

test.each([5, 1e6])("an over-long line costs only itself, in pieces of %i bytes", async (size) => {
  const errors: string[] = [];
  const { documents } = await load(cutBlob("a.jsonl", `{"a":1}\n{"a":"${"x".repeat(500)}"}\n{"a":3}\n`, [size]), {
    limits: { maxRecordBytes: 100 },
    onError: (error) => void errors.push(error.code),
  });
  expect(documents.map(({ pageContent, metadata }) => [pageContent, metadata.item_index])).toEqual([
    ["a: 1", 0],
    ["a: 3", 2],
  ]);
  expect(errors).toEqual(["LIMIT_EXCEEDED"]);
});

test("the encoding is named where it is not UTF-8", async () => {
  const encodingOf = async (bytes: Buffer) => (await loadAs("a.json", bytes)).documents[0]!.metadata.encoding;
  expect(await encodingOf(Buffer.from('\uFEFF{"a":"é"}', "utf16le"))).toBe("utf-16le");
  expect(await encodingOf(Buffer.from('{"a":"é"}'))).toBeUndefined();
});
