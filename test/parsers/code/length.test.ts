import { expect, test } from "vitest";
import { failure, loadAs } from "../../support/load.js";

const words = (text) => text.split(/\s+/).filter(Boolean).length;
const method = (name) => `    def ${name}(self):\n        return self.a_very_long_name_of_an_attribute + 1\n`;
const SOURCE = `class Cart:\n${["add", "remove", "total"].map(method).join("")}`;

test("maxChunkSize is measured by code.length", async () => {
  const { texts } = await loadAs("a.py", SOURCE, { code: { maxChunkSize: 9, length: words } });
  expect(texts.slice(0, 3).map(words)).toEqual([8, 6, 6]);
});

test("code.length without a size is refused", async () => {
  expect((await failure(() => loadAs("a.py", SOURCE, { code: { length: words } }))).code).toBe("INVALID_OPTION");
});
