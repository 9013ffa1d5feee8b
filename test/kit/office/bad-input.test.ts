import { readFileSync } from "node:fs";
import fc from "fast-check";
import { unzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { DocsluiceError } from "../../../src/index.js";
import { compound } from "../../support/compound.js";
import { failure, load, loadAs } from "../../support/load.js";
import { docxParts, fixture, odfParts, zip } from "./build.js";

/** A compound file with these streams at its top, and a Word file embedded in it. */
const compoundFile = (...names: string[]) =>
  compound({
    ...Object.fromEntries(names.map((name) => [name, Buffer.alloc(8)])),
    ObjectPool: { WordDocument: Buffer.alloc(8) },
  });

describe("passwords", () => {
  test.each([["a.docx"], ["a.xlsx"], ["a.pptx"], ["a"], ["a.bin", "docx"]])(
    "%s",
    async (name, fileType = undefined as any) => {
      const error = await failure(loadAs(name, compoundFile("EncryptionInfo", "EncryptedPackage"), { fileType }));
      expect(error).toMatchObject({ code: "ENCRYPTED", source: name });
    },
  );

  test.each(["text", "spreadsheet", "presentation"])("an OpenDocument %s", async (kind) => {
    const manifest =
      "<manifest:manifest><manifest:file-entry><manifest:encryption-data/></manifest:file-entry></manifest:manifest>";
    const bytes = zip({ ...odfParts(kind, ""), "content.xml": "\u0001\u0002", "META-INF/manifest.xml": manifest });
    expect((await failure(loadAs("a", bytes))).code).toBe("ENCRYPTED");
  });
});

describe("old formats", () => {
  test.each(["book.xls", "deck.ppt", "report.doc", "report.fodt"])("%s is known by its content", async (name) => {
    const { texts } = await load(fixture(name));
    expect((await loadAs("renamed.docx", readFileSync(fixture(name)))).texts).toEqual(texts);
  });

  test("a table or a web page under an old name is read", async () => {
    expect((await loadAs("a.xls", "a\tb\n1\t2\n")).texts).toEqual(["a: 1, b: 2"]);
    expect((await loadAs("a.doc", "<html><h1>Hi</h1></html>")).texts).toEqual(["# Hi"]);
  });

  test("Office's lock file is no document", async () => {
    expect((await failure(loadAs("~$port.docx", `\u0003Ada${"\0".repeat(158)}`))).code).toBe("UNSUPPORTED_TYPE");
  });
});

describe("limits", () => {
  test.each([
    ["maxExpandedBytes", `<w:p/>${" ".repeat(2_000_000)}`, 100_000],
    ["maxRecordBytes", `<w:p>${"<w:r/>".repeat(100_000)}</w:p>`, 100_000],
    ["maxDepth", "<w:sdt>".repeat(10_000), 512],
  ])("%s", async (limit, body, value) => {
    const error = await failure(loadAs("a.docx", zip(docxParts(body)), { limits: { [limit]: value } }));
    expect(error).toMatchObject({ code: "LIMIT_EXCEEDED", message: expect.stringContaining(limit) });
  });

  test("an entity is never expanded", async () => {
    const parts = docxParts("<w:p><w:r><w:t>&x;</w:t></w:r></w:p>");
    parts["word/document.xml"] = `<!DOCTYPE d [<!ENTITY x "expanded">]>${parts["word/document.xml"]}`;
    expect((await loadAs("a.docx", zip(parts), { format: "text" })).texts).toEqual(["&x;"]);
  });
});

describe.each(["report.docx", "report.odt", "deck.pptx", "deck.odp", "book.xlsx", "book.ods"])(
  "damage to %s",
  (name) => {
    const bytes = readFileSync(fixture(name));
    const runs = { numRuns: Number(process.env.RUNS ?? 40) };
    async function expectClearEnd(content: Uint8Array) {
      const error = await loadAs(name, content).then(
        () => undefined,
        (thrown) => thrown,
      );
      if (!error) return;
      expect(error).toBeInstanceOf(DocsluiceError);
      expect(error.message).not.toContain("could not be parsed");
    }

    test("a cut is MALFORMED", async () => {
      for (const length of [0, 3, 100, bytes.length >> 1, bytes.length - 1]) {
        expect((await failure(loadAs(name, bytes.subarray(0, length)))).code).toBe("MALFORMED");
      }
    });

    test("a changed byte ends in documents or a clear error", async () => {
      const change = (at: number, value: number) => expectClearEnd(Buffer.from(bytes).fill(value, at, at + 1));
      await fc.assert(fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(255), change), runs);
    });

    test("so do wild numbers and missing tags in its XML", async () => {
      const parts = Object.entries(unzipSync(bytes)).map(
        ([path, content]) => [path, Buffer.from(content).toString()] as const,
      );
      const wild = fc.constantFrom('"-1"', '"0"', '"99999999999"', '"1e309"', '""', '"__proto__"');
      const mangle = (step: number, value: string) => {
        let count = 0;
        const change = (found: string) => (++count % step !== 0 ? found : found.startsWith("<") ? "" : value);
        return expectClearEnd(
          zip(Object.fromEntries(parts.map(([path, xml]) => [path, xml.replace(/"\w+"|<[\w:]+\/>/g, change)])), 0),
        );
      };
      await fc.assert(fc.asyncProperty(fc.integer({ min: 1, max: 60 }), wild, mangle), runs);
    });
  },
);
