import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { cuts, outcomeOf } from "../../kit/table/outcome.js";
import { cutBlob, failure, loadAs } from "../../support/load.js";

test("a text file is one document, with its encoding and plain line ends", async () => {
  const { documents } = await loadAs("A.TXT", Buffer.from("\uFEFFone\r\ntwo\rthree\n", "utf16le"));
  expect(documents).toMatchObject([{ pageContent: "one\ntwo\nthree\n", metadata: { encoding: "utf-16le" } }]);
});

test("a blank file has no document", async () => {
  expect((await loadAs("a.txt", " \n\0\0")).documents).toEqual([]);
});

test("a file past maxBlobBytes is refused", async () => {
  expect((await failure(loadAs("a.txt", "12345", { limits: { maxBlobBytes: 4 } }))).code).toBe("LIMIT_EXCEEDED");
});

describe("front matter", () => {
  const metadataOf = async (yaml: string) => (await loadAs("a.md", `---\n${yaml}\n---\nText`)).documents[0]!.metadata;

  test("goes to metadata, flat and below our own keys", async () => {
    const content =
      "\uFEFF---\r\ntitle: Hi\r\nsource: web\r\nby:\r\n  name: Ada\r\ntags: [a, 1]\r\n---\r\n\r\n# Hi\r\n";
    expect((await loadAs("a.md", content)).documents).toMatchObject([
      {
        pageContent: "# Hi\n",
        metadata: { title: "Hi", source: "a.md", original_source: "web", "by.name": "Ada", tags: ["a", 1] },
      },
    ]);
  });

  test.each(["00501", "1.10", "+15550100", "1234e56", "9007199254740993", "2024-03-05", "no", "12:30"])(
    "%s stays as typed",
    async (typed) => {
      expect((await metadataOf(`value: ${typed}`)).value).toBe(typed);
    },
  );

  test.each(["0", "10", "100", "-3", "+3", "0.5", "0.50", "19.90", "100.00", "1.0", "1.1", "1e3", "51.500"])(
    "%s is a number",
    async (typed) => {
      expect((await metadataOf(`value: ${typed}`)).value).toBe(Number(typed));
    },
  );

  test("a version keeps its zeros", async () => {
    const metadata = await metadataOf("version: 2.0\nnode_versions: [18.20, 22]");
    expect(metadata).toMatchObject({ version: "2.0", node_versions: ["18.20", 22] });
  });

  test.each([
    "---\nJust prose.\n---\nMore",
    "---\n# Heading\n---\n",
    "---\ntitle: never closed\n",
    "Text\n---\na: 1\n---\n",
  ])("%j has none", async (content) => {
    expect(await loadAs("a.md", content)).toMatchObject({ texts: [content], warnings: [] });
  });

  test.each([
    ["a: 1\ntitle: Locks: a guide", "line 3"],
    ["a: 1\na: 2", "unique"],
    ["a: &a [*a]", "itself"],
  ])("%j stays in the text, with a warning", async (yaml, cause) => {
    const content = `---\n${yaml}\n---\nText`;
    expect(await loadAs("a.md", content)).toMatchObject({
      texts: [content],
      warnings: [{ code: "BAD_FRONT_MATTER", message: expect.stringContaining(cause) }],
    });
  });

  test("nesting past maxDepth is refused", async () => {
    const error = await failure(loadAs("a.md", "---\na: [[[1]]]\n---\n", { limits: { maxDepth: 3 } }));
    expect(error.code).toBe("LIMIT_EXCEEDED");
  });
});

test.each(["notes.txt", "guide.md", "orders.csv", "locks.tsv", "boats.json", "passages.jsonl"])(
  "%s, cut short and with a byte changed, gives the same in any chunks and no raw error",
  async (name) => {
    const clean = readFileSync(new URL(`../../fixtures/formats/${name}`, import.meta.url));
    expect((await outcomeOf(cutBlob(name, clean, [1]))).messages).toEqual([]);
    await fc.assert(
      fc.asyncProperty(fc.nat(clean.length), fc.nat(clean.length), fc.nat(255), cuts, async (end, at, byte, sizes) => {
        const damaged = Buffer.from(clean.subarray(0, end));
        damaged[at] = byte;
        const outcome = await outcomeOf(cutBlob(name, damaged, sizes));
        expect(outcome).toEqual(await outcomeOf(cutBlob(name, damaged, [1e6])));
        expect(outcome.messages.join()).not.toContain("could not be parsed");
      }),
      { numRuns: 50 },
    );
  },
);
