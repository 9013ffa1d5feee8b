import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { failure, load, loadAs } from "../../support/load.js";
import { fixture } from "../office/build.js";
import { lockAgile, lockStandard } from "./lock.js";

const plain = (name: string) => readFileSync(fixture(name));

test.each(["report.docx", "deck.pptx", "book.xlsx"])("%s under a password gives the same documents", async (name) => {
  const [open, locked] = [
    await load(fixture(name)),
    await loadAs("a", lockAgile(plain(name), "Schlüssel"), { password: "Schlüssel" }),
  ];
  expect(locked.texts).toEqual(open.texts);
  expect(locked.documents[0]?.metadata.mime_type).toBe(open.documents[0]?.metadata.mime_type);
});

test("a file of Office 2007 opens, also when its type is given", async () => {
  const { texts } = await loadAs("a", lockStandard(plain("report.docx"), "key"), { password: "key", fileType: "docx" });
  expect(texts[0]).toContain("# 1 Locks");
});

test.each([undefined, "for another file"])("Excel's own password is tried, with the option %s", async (password) => {
  expect((await loadAs("a.xlsx", lockAgile(plain("book.xlsx"), "VelvetSweatshop"), { password })).texts).toHaveLength(
    2,
  );
});

test.each([
  [undefined, "Set password"],
  ["wrong", "does not open it"],
])("the password %s is ENCRYPTED", async (password, advice) => {
  const error = await failure(loadAs("a.docx", lockAgile(plain("report.docx"), "key"), { password }));
  expect(error).toMatchObject({ code: "ENCRYPTED", message: expect.stringContaining(advice) });
});

test("a file cannot ask for endless hashing", async () => {
  const bytes = lockAgile(plain("report.docx"), "key", 4e9);
  expect((await failure(loadAs("a.docx", bytes, { password: "key" }))).code).toBe("ENCRYPTED");
});
