import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { openCompoundFile } from "../../../src/kit/compound/compound-file.js";
import { fixture } from "../../kit/office/build.js";
import { compound } from "../../support/compound.js";
import { failure, load, loadAs } from "../../support/load.js";

const report = readFileSync(fixture("report.doc"));

/** The report, with a change to its main stream. */
function changed(change: (main: Buffer) => unknown) {
  const root = openCompoundFile(Buffer.from(report), "a.doc");
  change(root.stream("WordDocument")!);
  return compound(Object.fromEntries(root.names.map((name) => [name, root.stream(name) ?? {}])));
}
/** Where the file says that one of its tables is. */
const table = (index: number) => 0x9a + index * 8;

/** A file of Word 6 or 95 that has only text. */
function word95(hex: string, locale: number, isWide = false) {
  const [main, text] = [Buffer.alloc(1024), Buffer.from(hex, "hex")];
  main.write("dca56800", "hex");
  main.writeUInt16LE(locale, 6);
  main.writeUInt16LE(isWide ? 0x1000 : 0, 10);
  main.writeUInt32LE(main.length, 0x18);
  main.writeUInt32LE(text.length / (isWide ? 2 : 1), 0x34);
  return compound({ WordDocument: Buffer.concat([main, text]) });
}

test.each(["a.docx", "a.xls", "a"])("it is known by its content as %s", async (name) => {
  const { documents } = await loadAs(name, report);
  expect(documents).toMatchObject([{ metadata: { mime_type: "application/msword", title: "Canal report" } }]);
});

test("it takes the options of DOCX, and has the same structure", async () => {
  const read = async (name: string) =>
    (await load(fixture(name), { docx: { format: "text" }, structure: true })).documents[0];
  const [old, modern] = [await read("report.doc"), await read("report.docx")];
  expect(old?.structure).toEqual(modern?.structure);
  expect(old?.pageContent).not.toContain("#");
});

test("Word 95's text is in the code page of its language", async () => {
  expect((await loadAs("a.doc", word95("cce8f00d410d", 0x419))).texts).toEqual(["Мир\n\nA"]);
  expect((await loadAs("a.doc", word95("859041000d00", 0x411, true))).texts).toEqual(["水A"]);
});

test("a locked file is ENCRYPTED", async () => {
  expect(
    (
      await failure(
        loadAs(
          "a.doc",
          changed((main) => (main[11]! |= 1)),
        ),
      )
    ).code,
  ).toBe("ENCRYPTED");
});

test.each<[string, (main: Buffer) => unknown]>([
  ["the length of its text", (main) => main.writeUInt32LE(0x7fffffff, 0x4c)],
  ["the place of its pieces", (main) => main.writeUInt32LE(0x7fffffff, table(33))],
  ["its first bytes", (main) => main.fill(0, 0, 2)],
])("damage to %s is MALFORMED", async (_, damage) => {
  expect((await failure(loadAs("a.doc", changed(damage)))).code).toBe("MALFORMED");
});

test("damage to its lists is a warning", async () => {
  const { texts, warnings } = await loadAs(
    "a.doc",
    changed((main) => main.writeUInt32LE(0x7fffffff, table(74))),
  );
  expect(texts[0]).toContain("Close the gates");
  expect(warnings).toMatchObject([{ code: "MALFORMED", message: expect.stringContaining("its lists") }]);
});
