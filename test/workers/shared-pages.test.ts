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
  ["the same file", bytes, 1],
  ["a file that has changed", makePdf(numbers.map(() => page(0))), 32],
])("pages that a helper reads from %s", async (_, helpersBytes, readItself) => {
  const first = numbers.slice(0, 32);
  // One loan at a time, as a worker has, and each is answered before its pages are wanted.
  let loan: Promise<unknown> = Promise.resolve();
  const { read, own, readByOwner } = await share((request) => {
    const answer = loan.then(() => lendPages(helpersBytes, request).catch(() => undefined));
    loan = answer;
    return answer;
  });
  for (const number of first) {
    expect(await read(number)).toEqual(await own(number));
    await loan;
  }
  expect(readByOwner.filter((number) => first.includes(number))).toHaveLength(readItself);
});

test("while a helper is slow, later pages are read, and one that fails does so in its turn", async () => {
  let answer = (_: undefined) => {};
  let isBusy = false;
  const { read, own, readByOwner } = await share(async () => {
    if (isBusy) return undefined;
    isBusy = true;
    return new Promise((resolve) => (answer = resolve));
  });
  await read(1);
  const second = read(2);
  await expect.poll(() => readByOwner.at(-1), { timeout: 30_000 }).toBe(66);
  expect(readByOwner).toEqual([1, ...numbers.slice(9, 66)]);
  answer(undefined);
  expect(await second).toEqual(await own(2));
  for (const number of numbers.slice(2)) {
    if (number === 40) await expect(read(number)).rejects.toThrow("missing or damaged");
    else expect(await read(number)).toEqual(await own(number));
  }
  expect(readByOwner.toSorted((a, b) => a - b)).toEqual(numbers);
});

test("asking for a missing page after later ones does not shift the pages that follow", async () => {
  const { own } = await share(undefined);
  await own(46);
  await expect(own(40)).rejects.toThrow("missing or damaged");
  expect((await own(52)).runs.map((run) => run.text).join(" ")).toContain("Lock 52");
});

async function share(borrow: Parameters<typeof pageReader>[3]) {
  const input = { bytes, source: "a.pdf", password: undefined };
  const file = await PdfiumFile.open(input);
  onTestFinished(() => file.close());
  const own = file.readPage.bind(file);
  const readByOwner: number[] = [];
  file.readPage = (number) => {
    readByOwner.push(number);
    return own(number);
  };
  return { read: pageReader(file, input, numbers, borrow), own, readByOwner };
}
