import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { ENGINES, makePdf, SCAN, text } from "../../parsers/pdf/make-pdf.js";
import { docsluice, startNode } from "../../support/cli.js";
import { folderWith } from "../../support/files.js";
import { failure, load, loadAs } from "../../support/load.js";

const pathOf = (path: string) => fileURLToPath(new URL(path, import.meta.url));
const PNG = pathOf("../../fixtures/formats/notice.png");
const JPEG = pathOf("../../fixtures/formats/notice.jpg");
const TIFF = pathOf("../../fixtures/formats/notices.tif");
const ENGLISH = pathOf("../../../node_modules/@tesseract.js-data/eng/4.0.0_best_int/eng.traineddata.gz");
const NOTICE = /lock is closed for repairs.*boats must wait.*keeper returns/s;

describe("tesseract.js", { timeout: 120_000 }, () => {
  test.each([PNG, JPEG])("reads %s", async (path) => {
    const { documents } = await load(path, { ocr: true });
    expect(documents).toMatchObject([{ pageContent: expect.stringMatching(NOTICE), metadata: { ocr: true } }]);
    expect(documents[0]?.metadata.ocr_confidence).toBeGreaterThan(80);
  });

  test("reads every page of a TIFF file, whichever way up it is", async () => {
    const { documents } = await load(TIFF, { ocr: true });
    expect(documents.map(({ metadata }) => metadata.page_number)).toEqual([1, 2, 3, 4]);
    for (const { pageContent } of documents) expect(pageContent).toMatch(NOTICE);
  });

  test.each(ENGINES)("reads only the scanned pages of a PDF, with %s", async (engine) => {
    const scan = { content: "q 300 0 0 70 10 10 cm /Dark Do Q", entries: "/CropBox[0 0 320 90]" };
    const bytes = makePdf([text(50, 300, "typed"), scan], {
      jpeg: { data: readFileSync(JPEG), width: 600, height: 140 },
    });
    const { documents, texts } = await loadAs("a.pdf", bytes, { ocr: true, pdf: { engine } });
    expect(texts).toEqual(["typed", expect.stringMatching(NOTICE)]);
    expect(documents.map(({ metadata }) => metadata.ocr)).toEqual([undefined, true]);
  });

  test("a damaged image fails alone", async () => {
    expect(await failure(loadAs("a.png", readFileSync(PNG).subarray(0, 200), { ocr: true }))).toMatchObject({
      code: "MALFORMED",
    });
    expect((await load(PNG, { ocr: true })).texts[0]).toMatch(NOTICE);
  });

  test("takes several languages from a folder", async () => {
    const langPath = folderWith({
      "one.traineddata.gz": readFileSync(ENGLISH),
      "two.traineddata.gz": readFileSync(ENGLISH),
    });
    expect((await load(PNG, { ocr: { language: ["one", "two"], langPath } })).texts[0]).toMatch(NOTICE);
  });

  test("data that is missing or damaged is an error, and is not downloaded", async () => {
    const missing = await failure(load(PNG, { ocr: { language: "cym" } }));
    expect(missing).toMatchObject({
      code: "MISSING_DEPENDENCY",
      message: expect.stringContaining("npm install @tesseract.js-data/cym"),
    });
    const langPath = folderWith({ "eng.traineddata": "not a model" });
    expect(await failure(load(PNG, { ocr: { langPath } }))).toMatchObject({ code: "MISSING_DEPENDENCY" });
    expect(await failure(() => load(PNG, { ocr: { langPath: "http://127.0.0.1/data" } }))).toMatchObject({
      code: "INVALID_OPTION",
    });
  });

  test("the flags turn it on", async () => {
    const { stdout, stderr } = await docsluice(["load", PNG, "--ocr", "--ocr-language", "eng"]);
    expect(JSON.parse(stdout).pageContent).toMatch(NOTICE);
    expect(stderr).not.toContain("resolution");
  });

  test("an idle thread does not hold the process", async () => {
    const entry = new URL("../../../dist/index.js", import.meta.url);
    const script = `import { loadDocuments } from "${entry}";
      await loadDocuments(process.argv[1], { ocr: true });
      setTimeout(() => console.log("held"), 8000).unref();`;
    expect(await startNode(["--input-type=module", "-e", script, PNG]).ended).toMatchObject({
      status: 0,
      stdout: "",
      stderr: "",
    });
  });
});

test("without OCR an image is refused, and skipped in a folder", async () => {
  const error = await failure(load(PNG));
  expect(error.code).toBe("UNSUPPORTED_TYPE");
  expect(error.message.split("\n")[0]).toContain("ocr: true");
  const { texts, warnings } = await load(folderWith({ "a.png": readFileSync(PNG), "b.txt": "text" }));
  expect(texts).toEqual(["text"]);
  expect(warnings[0]?.message).toContain("ocr: true");
});

test("an engine of one's own gets a PNG of each scanned page", async () => {
  const seen: string[] = [];
  const ocr = {
    async recognize(image: Uint8Array, { mimeType }: { mimeType: string }) {
      seen.push(`${mimeType} ${Buffer.from(image).toString("latin1", 1, 4)}`);
      return { text: "blurred", confidence: 20 * seen.length };
    },
  };
  const { documents, warnings } = await loadAs("a.pdf", makePdf([SCAN, "", SCAN]), { ocr, pdf: { split: "file" } });
  expect(seen).toEqual(["image/png PNG", "image/png PNG"]);
  expect(documents).toMatchObject([{ pageContent: "blurred\n\nblurred", metadata: { ocr: true, ocr_confidence: 30 } }]);
  expect(warnings[0]?.code).toBe("LOW_OCR_CONFIDENCE");
});

test("an image that would fill the memory is refused", async () => {
  const huge = Buffer.from(readFileSync(PNG));
  huge.writeUInt32BE(5_000_000, 16);
  expect(await failure(loadAs("a.png", huge, { ocr: true }))).toMatchObject({ code: "LIMIT_EXCEEDED" });
});

test("words with places are laid out, and a typewriter's wide spaces part nothing", async () => {
  const lines = ["the lock is closed for the whole of this week", "and boats must wait"].map((line, row) => ({
    baseline: 100 + row * 24,
    size: 20,
    words: [...line.matchAll(/\w+/g)].map(({ 0: text, index }) => ({
      text,
      left: index * 16,
      right: (index + text.length) * 16 - 4,
    })),
  }));
  const ocr = { recognize: async () => ({ text: "unused", lines }) };
  expect((await load(PNG, { ocr })).texts).toEqual([
    "the lock is closed for the whole of this week and boats must wait",
  ]);
});
