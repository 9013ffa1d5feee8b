import { expect, test } from "vitest";
import { locate } from "../../../src/index.js";
import { loadAs } from "../../support/load.js";

const DATA = "data:image/png;base64,iVBORw0KGgo=";

test.each([
  [`See ![a weir](${DATA}).`, "See [Image: a weir]."],
  [`See ![](${DATA} "the gate").`, "See [Image: the gate]."],
  [`See <img alt="a weir" src="${DATA}">.`, "See [Image: a weir]."],
  [`See ![a weir][p1].\n\n[p1]: <${DATA}>`, "See [Image: a weir].\n\n"],
  [`\`\`\`\n![a](${DATA})\n\`\`\``, `\`\`\`\n![a](${DATA})\n\`\`\``],
  ["![a weir](weir.png)", "![a weir](weir.png)"],
])("pictures: %j", async (markdown, text) => {
  expect((await loadAs("a.md", markdown)).texts).toEqual([text]);
});

test("lines keep their numbers after a picture that was wrapped", async () => {
  const { documents } = await loadAs("a.md", `![a](${DATA}\nAAAA\nBBBB)\n\nThe end.`, { structure: true });
  expect(locate(documents[0]!, "The end")).toMatchObject([{ start: 5, end: 5 }]);
});

test("front matter alone gives a warning and no document", async () => {
  expect(await loadAs("a.md", "---\ntitle: Locks\n---\n")).toMatchObject({
    texts: [],
    warnings: [{ code: "NO_TEXT" }],
  });
});
