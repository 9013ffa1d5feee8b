import { describe, expect, test } from "vitest";
import { renderPage } from "../../../src/index.js";
import { failure } from "../../support/load.js";
import { cells, colored, ENGINES, grid, makePdf, rectangle, rule, stream, text } from "./make-pdf.js";
import { body, readPdf, SENTENCE, textOf } from "./read-pdf.js";

const image = (x: number, y: number, width: number, height: number, name = "Dark") =>
  `q ${width} 0 0 ${height} ${x} ${800 - y - height} cm /${name} Do Q\n`;
const label = (x: number, y: number, words: string) => text(x, y, words, { size: 8 });
const CHART =
  rule(80, 300, 80, 400) +
  rule(80, 400, 260, 400) +
  colored("0 0 1", rectangle(100, 360, 30, 40) + rectangle(150, 330, 30, 70) + rectangle(200, 310, 30, 90)) +
  ["Mill", "Abbey", "Weir"].map((name, at) => label(104 + at * 50, 410, name)).join("") +
  label(65, 312, "90");

async function picturesOf(pages: Parameters<typeof readPdf>[0], engine: "pdfium" | "pdfjs" = "pdfium") {
  const { documents } = await readPdf(pages, { engine }, { images: true, structure: true });
  return documents.flatMap(({ structure }) => structure?.blocks.filter(({ type }) => type === "image") ?? []);
}

describe.each(ENGINES)("%s", { timeout: 60_000 }, (engine) => {
  test("a chart is one picture in its place, with its caption, and its labels are out of the prose", async () => {
    const page = body(220) + CHART + text(80, 435, "Figure 1. Boats a day") + body(480);
    const { documents } = await readPdf([page], { engine }, { images: true, structure: true });
    expect(documents[0]?.structure?.blocks).toMatchObject([
      { type: "paragraph", text: SENTENCE },
      { type: "image", caption: "Figure 1. Boats a day", description: "90; Mill Abbey Weir" },
      { type: "paragraph", text: SENTENCE },
    ]);
    expect(await textOf([page], { engine })).not.toContain("Image");
  });

  test("strips are one picture", async () => {
    const strips = [200, 230, 260].map((y) => image(100, y, 200, 30)).join("");
    expect(await picturesOf([strips + body(400)], engine)).toMatchObject([
      { locations: [{ page: 1, box: [100, 200, 300, 290] }] },
    ]);
  });
});

test("a cropped image has the box that shows", async () => {
  const page = `q 100 500 80 60 re W n ${image(50, 200, 300, 300)} Q ${body(600)}`;
  expect(await picturesOf([page])).toMatchObject([{ locations: [{ box: [100, 240, 180, 300] }] }]);
});

test.each([
  ["a bullet", [image(40, 293, 8, 8) + body(300)]],
  ["a background", [image(0, 0, 600, 800) + colored("1 1 1", body(300))]],
  ["a logo on every page", [1, 2, 3].map(() => image(450, 200, 80, 60) + body(300))],
  ["a shaded panel", [colored(".9 .9 .9", rectangle(40, 280, 300, 60)) + body(300)]],
  [
    "a table",
    [
      grid([50, 150, 250], [286, 306, 326, 346]) +
        cells([55, 155], 300, [
          ["Lock", "Rise"],
          ["Mill", "2"],
          ["Weir", "3"],
        ]),
    ],
  ],
])("%s is no picture", async (_, pages) => {
  expect(await picturesOf(pages)).toEqual([]);
});

test("describe gets the picture as a PNG, and one past the pixel limit is a warning", async () => {
  const huge = stream("0", "/Subtype/Image/ColorSpace/DeviceGray/BitsPerComponent 8/Width 20000/Height 20000");
  const file = makePdf([image(100, 200, 100, 50) + body(300) + image(100, 400, 100, 100, "Huge")], {
    extra: [huge],
    resources: "/XObject<</Dark 4 0 R/Huge 5 0 R>>",
  });
  const describe = async (blob: any) => `${Buffer.from(await blob.bytes()).readUInt32BE(16)} pixels wide`;
  const { texts, warnings } = await readPdf(file, {}, { images: { describe } });
  expect(texts[0]).toContain("200 pixels wide");
  expect(warnings).toMatchObject([{ code: "LIMIT_EXCEEDED", message: expect.stringContaining("page 1") }]);
});

test("renderPage gives a page as a viewer shows it", async () => {
  const file = makePdf([{ content: body(100), entries: "/Rotate 90" }]);
  const png = Buffer.from(await renderPage(file, 1, { dpi: 36 }));
  expect([png.toString("latin1", 1, 4), png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual(["PNG", 400, 300]);
  expect((await failure(renderPage(file, 2))).code).toBe("NOT_FOUND");
  expect((await failure(renderPage(file, 1, { dpi: 5000 }))).code).toBe("LIMIT_EXCEEDED");
});
