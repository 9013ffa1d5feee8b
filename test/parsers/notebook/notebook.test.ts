import { expect, test } from "vitest";
import { fixture } from "../../support/archives.js";
import { failure, loadAs } from "../../support/load.js";

test("cells and their outputs come in order, without pictures or colours", async () => {
  const { documents } = await loadAs("a.ipynb", fixture("analysis.ipynb"));
  expect(documents).toMatchObject([
    { metadata: { title: "Lock traffic", author: "Zoë Müller", kernel_language: "python" } },
  ]);
  expect(documents[0]!.pageContent.split("\n\n")).toEqual([
    "# Lock traffic",
    "Counted at the café. ![chart]()",
    "```python\nprint(total)\nboats\n```",
    "```\n100%\n42\n```",
    "| day | boats |\n| --- | --- |\n| Mon | 42 |",
    "```\nKeyError: 'Tue'\n```",
  ]);
});

test("outputs and fences can be left out", async () => {
  const { texts } = await loadAs("a.ipynb", fixture("analysis.ipynb"), {
    notebook: { outputs: false, format: "text" },
  });
  expect(texts[0]).toMatch(/\n\nprint\(total\)\nboats$/);
});

test("version 3 is read", async () => {
  const cells = [
    { cell_type: "heading", level: 2, source: ["Old"] },
    { cell_type: "code", language: "r", input: ["1 + 1"], outputs: [{ output_type: "pyout", text: ["2"] }] },
  ];
  const { texts } = await loadAs("a.ipynb", JSON.stringify({ worksheets: [{ cells }] }));
  expect(texts).toEqual(["## Old\n\n```r\n1 + 1\n```\n\n```\n2\n```"]);
});

test("the NaN and Infinity that Python writes are read", async () => {
  const json = '{"cells": [{"source": "\\"NaN\\" stays", "metadata": {"y": [NaN, -Infinity]}}]}';
  expect((await loadAs("a.ipynb", json)).texts).toEqual(['"NaN" stays']);
});

test.each([
  ['{"cells": [', "not valid JSON"],
  ["null", "no list of cells"],
])("%s is MALFORMED", async (json, cause) => {
  expect(await failure(loadAs("a.ipynb", json))).toMatchObject({
    code: "MALFORMED",
    message: expect.stringContaining(cause),
  });
});
