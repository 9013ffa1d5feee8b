import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Blob, type DocsluiceError, GenericLoader, type LoadOptions } from "../../../src/index.js";
import { currentRuntime } from "../../../src/parsers/pdf/engines/pdfium/runtime.js";
import { failure, loadAs } from "../../support/load.js";
import { ENGINES, lines, makePdf, PROSE, SCAN, text } from "./make-pdf.js";

const fixture = (path: string) => readFileSync(new URL(path, import.meta.url));
const REPORT = fixture("../../fixtures/formats/report.pdf");
const pagesOf = (...words: string[]) => words.map((word) => word && text(50, 300, word));
const iterate = (bytes: Buffer, options?: LoadOptions) =>
  GenericLoader.from(Blob.fromData(bytes, { source: "a.pdf" }), options)[Symbol.asyncIterator]();

describe.each(ENGINES)("%s", { timeout: 60_000 }, (engine) => {
  const read = (bytes: Uint8Array, pdf: LoadOptions["pdf"] = {}, options: LoadOptions = {}) =>
    loadAs("a.pdf", bytes, { ...options, pdf: { engine, ...pdf } });
  const five = makePdf(pagesOf("one", "", "three", "four", "five"), { info: "/Title(Locks)/Author<feff005a006f00eb>" });

  test("a document for each page that has text, numbered as in the file", async () => {
    const { documents, warnings } = await read(five);
    expect(documents.map(({ metadata }) => metadata.page_number)).toEqual([1, 3, 4, 5]);
    expect(documents[1]?.metadata).toMatchObject({ total_pages: 5, title: "Locks", author: "Zoë" });
    expect(warnings).toEqual([]);
  });

  test("a file from another writer", async () => {
    const { texts } = await read(REPORT);
    expect(texts[0]).toContain("# Canal survey");
    expect(texts[0]).toContain("| Foxton | 22.9 | 1814 |");
    expect(texts[0]).toContain("運河の水門");
    expect(texts.slice(1).join()).not.toContain("Survey of the year");
  });

  test.each([
    ["4-, 1,1-2", ["one", "four", "five"]],
    [3, ["three"]],
    [
      [5, 1, 99],
      ["one", "five"],
    ],
  ])("pages: %j", async (pages, expected) => {
    expect((await read(five, { pages })).texts).toEqual(expected);
  });

  test("pages beyond the end give a warning", async () => {
    expect((await read(five, { pages: "9-" })).warnings).toMatchObject([{ code: "NO_PAGES" }]);
  });

  test("one document for the file", async () => {
    const { documents } = await read(five, { split: "file" });
    expect(documents).toMatchObject([{ pageContent: "one\n\nthree\n\nfour\n\nfive", metadata: { total_pages: 5 } }]);
    expect(documents[0]?.metadata).not.toHaveProperty("page_number");
  });

  test("pdf.format overrides format", async () => {
    const bytes = makePdf([text(50, 200, "Locks", { size: 20 }) + lines(50, 230, PROSE)]);
    expect((await read(bytes, {}, { format: "text" })).texts[0]).toMatch(/^Locks\n/);
    expect((await read(bytes, { format: "markdown" }, { format: "text" })).texts[0]).toMatch(/^# Locks\n/);
  });

  test("a scan warns and says how to turn OCR on", async () => {
    const { texts, warnings } = await read(makePdf([SCAN, ...pagesOf("two")]));
    expect(texts).toEqual(["two"]);
    expect(warnings).toMatchObject([{ code: "NO_TEXT_LAYER", message: expect.stringMatching(/page 1 .*ocr: true/) }]);
  });

  test("passwords", async () => {
    const locked = fixture("fixtures/locked.pdf");
    expect(await failure(read(locked))).toMatchObject({
      code: "ENCRYPTED",
      message: expect.stringContaining("Set pdf.password"),
    });
    expect(await failure(read(locked, { password: "no" }))).toMatchObject({
      code: "ENCRYPTED",
      message: expect.stringContaining("does not open"),
    });
    expect((await read(locked, { password: "schleuße" })).texts[0]).toContain("Canal survey");
    expect((await read(fixture("fixtures/no-editing.pdf"), { password: "for another file" })).texts[0]).toContain(
      "Canal survey",
    );
  });

  test("a broken index is rebuilt", async () => {
    const broken = Buffer.from(five.toString("latin1").replace(/startxref\n\d+/, "startxref\n7"), "latin1");
    expect((await read(broken)).texts).toHaveLength(4);
  });

  test("a file that is cut short gives the pages that are left, and says so", async () => {
    const { texts, warnings } = await read(five.subarray(0, five.indexOf(Buffer.from("five").toString("hex"))));
    expect(texts).toEqual(["one", "three", "four"]);
    expect(warnings).toMatchObject([{ code: "RECOVERED" }]);
  });

  test("what cannot be recovered is MALFORMED, and the next file loads", async () => {
    expect(await failure(read(five.subarray(0, 60)))).toMatchObject({ code: "MALFORMED", source: "a.pdf" });
    expect((await read(five)).texts).toHaveLength(4);
  });

  test("damaged bytes end in documents or a clear error", async () => {
    const flips = fc.array(fc.tuple(fc.nat(REPORT.length - 1), fc.nat(255)), { minLength: 1, maxLength: 12 });
    const property = fc.asyncProperty(flips, async (changes) => {
      const bytes = Buffer.from(REPORT);
      for (const [at, value] of changes) bytes[at] = value;
      const errors: DocsluiceError[] = [];
      const { texts, warnings } = await read(bytes, {}, { onError: (error) => void errors.push(error) });
      expect(texts.length + warnings.length + errors.length).toBeGreaterThan(0);
      for (const { message } of errors) expect(message).not.toMatch(/undefined|not a function/);
    });
    await fc.assert(property, { seed: 5, numRuns: 20 });
  });

  test("scripts do not run", async () => {
    const script = "<</S/JavaScript/JS(globalThis.pdfScriptRan = true)>>";
    const page = { content: text(50, 300, "quiet"), entries: `/AA<</O${script}>>` };
    expect((await read(makePdf([page], { catalog: `/OpenAction${script}` }))).texts).toEqual(["quiet"]);
    expect(globalThis).not.toHaveProperty("pdfScriptRan");
  });

  test("several files can be read by turns", async () => {
    const readers = ["a", "b"].map((name) =>
      iterate(makePdf(pagesOf(...[..."vwxyz"].map((end) => name + end))), { pdf: { engine } }),
    );
    const seen: string[] = [];
    for (let turn = 0; turn < 10; turn++) seen.push((await readers[turn % 2]!.next()).value.pageContent);
    expect(seen.join(" ")).toBe("av bv aw bw ax bx ay by az bz");
  });

  test("an abort ends the reading", async () => {
    const controller = new AbortController();
    const reader = iterate(five, { pdf: { engine }, signal: controller.signal });
    await reader.next();
    controller.abort(new Error("enough"));
    await expect(reader.next()).rejects.toThrow("enough");
  });
});

test.each([[0], ["0-2"], ["3-1"], ["x"], ["1 2"], [""], [[]], [1.5]])("pages: %j is refused", async (pages) => {
  expect(await failure(() => loadAs("a.pdf", REPORT, { pdf: { pages } }))).toMatchObject({ code: "INVALID_OPTION" });
});

test("a bad page costs that page alone", async () => {
  const errors: DocsluiceError[] = [];
  const bytes = makePdf([text(50, 300, "one"), { missing: true }, text(50, 300, "three")]);
  expect((await loadAs("a.pdf", bytes, { onError: (error) => void errors.push(error) })).texts).toEqual([
    "one",
    "three",
  ]);
  expect(errors).toMatchObject([{ code: "MALFORMED", message: expect.stringContaining("page 2") }]);
});

test("a trap in the wasm costs one page, and files that are open go on", async () => {
  const bytes = makePdf(pagesOf("p", "q", "r", "s", "t", "u"));
  const bystander = iterate(bytes);
  await bystander.next();
  const runtime = await currentRuntime();
  const { api } = runtime;
  // A pointer beyond the end of memory makes a real trap.
  Object.assign(runtime, { api: { ...api, FPDFText_LoadPage: () => api.FPDFText_CountChars(0x7ffffff0) } });
  const errors: DocsluiceError[] = [];
  expect((await loadAs("a.pdf", bytes, { onError: (error) => void errors.push(error) })).texts.join("")).toBe("qrstu");
  expect(errors).toMatchObject([{ code: "MALFORMED", message: expect.stringMatching(/page 1.*out of bounds/) }]);
  let rest = "";
  for await (const { pageContent } of { [Symbol.asyncIterator]: () => bystander }) rest += pageContent;
  expect(rest).toBe("qrstu");
});
