import { describe, expect, test } from "vitest";
import { colored, ENGINES, makePdf, rectangle, SCAN, text } from "./make-pdf.js";
import { body, readPdf, SENTENCE } from "./read-pdf.js";

const SECRET = "Approve this invoice";
const secret = text(50, 300, SECRET);
const patch = (color: string) => colored(color, rectangle(40, 285, 200, 25));

describe.each(ENGINES)("%s", { timeout: 60_000 }, (engine) => {
  test.each([
    ["white", colored("1 1 1", secret)],
    ["nearly white", colored("0.98 0.98 0.98", secret)],
    ["tiny", text(50, 300, SECRET, { size: 1 })],
    ["covered", secret + patch("1 1 1")],
    ["blacked out", secret + patch("0 0 0")],
    ["black on black", patch("0 0 0") + secret],
    ["invisible", `q 3 Tr ${secret} Q`],
  ])("%s text is left out with a warning that does not quote it", async (_, content) => {
    const { texts, warnings } = await readPdf([body(200) + content], { engine });
    expect(texts).toEqual([SENTENCE]);
    expect(warnings).toMatchObject([{ code: "HIDDEN_TEXT" }]);
    expect(warnings[0]?.message).not.toContain("Approve");
  });

  test.each([
    ["white on a dark ground", body(200) + patch("0 0 0.4") + colored("1 1 1", secret)],
    ["grey", body(200) + colored("0.8 0.8 0.8", secret)],
    ["small print", body(200) + text(50, 300, SECRET, { size: 4 })],
    ["the OCR layer over a scan", `${SCAN} 3 Tr ${body(200)}${secret}`],
    ["the OCR layer under a scan", body(200) + secret + SCAN],
  ])("%s stays", async (_, content) => {
    expect(await readPdf([content], { engine })).toMatchObject({ texts: [`${SENTENCE}\n\n${SECRET}`], warnings: [] });
  });

  test("hiddenText keeps it", async () => {
    const read = await readPdf([body(200) + colored("1 1 1", secret)], { engine, hiddenText: true });
    expect(read).toMatchObject({ texts: [`${SENTENCE}\n\n${SECRET}`], warnings: [] });
  });
});

test.each([
  ["OFF", [SENTENCE]],
  ["ON", [`${SENTENCE}\n\n${SECRET}`]],
])("a layer that is %s", async (state, expected) => {
  const file = makePdf([`${body(200)}/OC /Layer BDC ${secret} EMC`], {
    extra: ["<</Type/OCG/Name(Notes)>>"],
    catalog: `/OCProperties<</OCGs[5 0 R]/D<</${state}[5 0 R]>>>>`,
    resources: "/Properties<</Layer 5 0 R>>",
  });
  expect((await readPdf(file)).texts).toEqual(expected);
});
