import { expect, test } from "vitest";
import { fixture } from "../../support/archives.js";
import { loadAs } from "../../support/load.js";

test("an XLSB file gives its values as shown, its merges, hidden rows and comments", async () => {
  const { documents, texts, warnings } = await loadAs("a", fixture("tolls.xlsb"));
  expect(texts).toEqual([
    "reach: Zürich, day: 1904-02-01, share: 12.5%",
    "reach: Zürich, day: 1904-02-02, share: 50.0%",
    "## Tolls\n\nComment on C2 by Ada: Too low",
  ]);
  expect(documents[1]?.metadata).toMatchObject({ sheet_name: "Tolls", hidden: true });
  expect(warnings).toMatchObject([{ code: "HIDDEN_SHEET" }]);
});
