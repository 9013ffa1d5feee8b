import { expect, onTestFinished, test } from "vitest";
// Workers run the built files.
import { loadDocuments, WorkerPool } from "../../dist/index.js";
import { PdfiumFile } from "../../src/parsers/pdf/engines/pdfium/pdfium.js";
import { lendPages, pageReader } from "../../src/parsers/pdf/shared-pages.js";
import { lines, makePdf, PROSE, text } from "../parsers/pdf/make-pdf.js";

const numbers = Array.from({ length: 100 }, (_, at) => at + 1);
const page = (number: number) =>
  text(50, 40, "Canal report") + text(50, 200, `Lock ${number}`, { size: 16 }) + lines(50, 230, PROSE);
const bytes = makePdf(numbers.map((number) => (number === 40 ? { missing: true as const } : page(number))));

test("a long PDF gives the same documents and errors when two workers share its pages", async () => {
  const pool = new WorkerPool({ workers: 2 });
  onTestFinished(() => pool.close());
  async function read(options: object) {
    const errors: string[] = [];
    const onError = (error: Error) => errors.push(error.message);
    return {
      documents: await loadDocuments(new File([bytes], "a.pdf"), { ...options, structure: true, onError }),
      errors,
    };
  }
  const alone = await read({});
  expect([alone.documents.length, alone.errors.length]).toEqual([99, 1]);
  expect(await read({ pool })).toEqual(alone);
  expect(await read({ pool })).toEqual(alone);
});

test.each([
  ["the same file", bytes, 16],
  ["a file that has changed", makePdf(numbers.map(() => page(0))), 32],
])("pages that a helper reads from %s", async (_, helpersBytes, readItself) => {
  const input = { bytes, source: "a.pdf", password: undefined };
  const file = await PdfiumFile.open(input);
  onTestFinished(() => file.close());
  const own = file.readPage.bind(file);
  let count = 0;
  file.readPage = (number) => {
    count++;
    return own(number);
  };
  const read = pageReader(file, input, numbers, (request) => lendPages(helpersBytes, request).catch(() => undefined));
  for (const number of numbers.slice(0, 32)) expect(await read(number)).toEqual(await own(number));
  expect(count).toBe(readItself);
});
