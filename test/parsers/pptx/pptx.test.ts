import { expect, test } from "vitest";
import { chart, type Parts, related, xml, zip } from "../../kit/office/build.js";
import { failure, loadAs } from "../../support/load.js";

const p = (text: string, properties = "") => `<a:p>${properties}<a:r><a:t>${text}</a:t></a:r></a:p>`;
const at = (x: number, y: number, height = 10) =>
  `<a:xfrm><a:off x="${x}" y="${y}"/><a:ext cx="40" cy="${height}"/></a:xfrm>`;
const shape = (text: string, position = "", placeholder = "") =>
  `<p:sp><p:nvSpPr><p:cNvPr/><p:nvPr>${placeholder}</p:nvPr></p:nvSpPr><p:spPr>${position}</p:spPr><p:txBody>${text.startsWith("<") ? text : p(text)}</p:txBody></p:sp>`;
const frame = (content: string) =>
  `<p:graphicFrame><a:graphic><a:graphicData>${content}</a:graphicData></a:graphic></p:graphicFrame>`;
const page = (shapes: string, root = "p:sld", more = "") =>
  xml(root, `<p:cSld><p:spTree>${shapes}</p:spTree></p:cSld>${more}`);

/** The files are numbered against the deck's order. */
function deck(slides: string[], more: Parts = {}) {
  const file = (index: number) => `slide${slides.length - index}.xml`;
  return zip({
    "ppt/presentation.xml": xml(
      "p:presentation",
      `<p:sldIdLst>${slides.map((_, index) => `<p:sldId r:id="s${index}"/>`).join("")}</p:sldIdLst>`,
    ),
    "ppt/_rels/presentation.xml.rels": related({
      ...Object.fromEntries(slides.map((_, index) => [`s${index}`, `slide slides/${file(index)}`])),
      a: "commentAuthors authors.xml",
    }),
    ...Object.fromEntries(slides.map((shapes, index) => [`ppt/slides/${file(index)}`, page(shapes)])),
    ...more,
  });
}
const LINKS = "ppt/slides/_rels/slide1.xml.rels";
const blocksOf = async (shapes: string, more?: Parts) =>
  (await loadAs("a.pptx", deck([shapes], more))).texts[0]!.split("\n\n");

test("slides come in the deck's order, and an empty one keeps its number", async () => {
  const { documents, warnings } = await loadAs("a.ppsx", deck([shape("first"), "", shape("third")]));
  expect(documents.map(({ pageContent, metadata }) => [metadata.slide_number, pageContent])).toEqual([
    [1, "first"],
    [3, "third"],
  ]);
  expect(warnings).toMatchObject([{ code: "NO_TEXT", message: "a.ppsx: slide 2 has no text." }]);
});

test("the title is first, columns stay together, and shapes without a position are last", async () => {
  const shapes = [
    shape("nowhere"),
    shape("right body", at(60, 11, 50)),
    shape("left body", at(0, 11, 50)),
    shape("right head", at(60, 0)),
    shape("left head", at(0, 0)),
    shape("9", at(0, 90), '<p:ph type="sldNum"/>'),
    shape("Title", at(0, 99), '<p:ph type="ctrTitle"/>'),
  ];
  expect(await blocksOf(shapes.join(""))).toEqual([
    "# Title",
    "left head",
    "left body",
    "right head",
    "right body",
    "nowhere",
  ]);
});

test("a placeholder takes its position and bullets from the layout and the master", async () => {
  const numbered = (text: string) => p(text, '<a:pPr lvl="1"><a:buAutoNum type="alphaLcParenR"/></a:pPr>');
  const body = p("point") + numbered("x") + numbered("y") + p("plain", "<a:pPr><a:buNone/></a:pPr>");
  const blocks = await blocksOf(shape("below", at(0, 50)) + shape(body, "", '<p:ph idx="1"/>'), {
    [LINKS]: related({ l: "slideLayout ../layout.xml" }),
    "ppt/layout.xml": page(shape("Click to edit", at(0, 0), '<p:ph idx="1"/>'), "p:sldLayout"),
    "ppt/_rels/layout.xml.rels": related({ m: "slideMaster master.xml" }),
    "ppt/master.xml": page(
      "",
      "p:sldMaster",
      '<p:txStyles><p:bodyStyle><a:lvl1pPr><a:buChar char="•"/></a:lvl1pPr></p:bodyStyle></p:txStyles>',
    ),
  });
  expect(blocks).toEqual(["- point\n  - a) x\n  - b) y", "plain", "below"]);
});

test("charts, SmartArt, notes and comments", async () => {
  const point = (id: string) => `<dgm:pt modelId="${id}"><dgm:t>${p(id)}</dgm:t></dgm:pt>`;
  const join = (from: string, to: string, order: number) =>
    `<dgm:cxn srcId="${from}" destId="${to}" srcOrd="${order}"/>`;
  const points = `<dgm:ptLst><dgm:pt modelId="0" type="doc"/>${["Sail", "Hull", "Build"].map(point).join("")}</dgm:ptLst>`;
  const blocks = await blocksOf(frame('<c:chart r:id="c"/>') + frame('<dgm:relIds r:dm="d"/>'), {
    [LINKS]: related({
      c: "chart ../chart.xml",
      d: "diagramData ../art.xml",
      n: "notesSlide ../notes.xml",
      m: "comments ../comments.xml",
    }),
    "ppt/chart.xml": chart("Boats"),
    "ppt/art.xml": xml(
      "dgm:dataModel",
      `${points}<dgm:cxnLst>${join("0", "Sail", 1)}${join("0", "Build", 0)}${join("Build", "Hull", 0)}${join("Hull", "Build", 0)}</dgm:cxnLst>`,
    ),
    "ppt/notes.xml": page(
      shape("Say it.", "", '<p:ph type="body"/>') + shape("1", "", '<p:ph type="sldNum"/>'),
      "p:notes",
    ),
    "ppt/comments.xml": xml("p:cmLst", '<p:cm authorId="4"><p:text>Shorter?</p:text></p:cm>'),
    "ppt/authors.xml": xml("p:cmAuthorLst", '<p:cmAuthor id="4" name="Ben"/>'),
  });
  expect(blocks).toEqual([
    "Line chart: Boats",
    "|  | Up | Down |\n| --- | --- | --- |\n| Jan 2024 | 3 | 5 |\n| Feb 2024 | 0.3 |  |",
    "- Build\n  - Hull\n- Sail",
    "## Notes",
    "Say it.",
    "## Comments",
    "Ben: Shorter?",
  ]);
});

test("properties that matter survive the removal of formatting", async () => {
  const run = (text: string, properties: string) =>
    `<a:r><a:rPr lang="en-GB" ${properties}</a:rPr><a:t>${text}</a:t></a:r>`;
  const runs =
    run("10", 'baseline="0"><a:solidFill><a:srgbClr val="FF0000"/></a:solidFill>') +
    run("6", 'baseline="30000">') +
    run(" map", '><a:hlinkClick r:id="x"/>');
  const picture = (more: string) => `<p:pic><p:nvPicPr><p:cNvPr id="1" name="Picture" ${more}/></p:nvPicPr></p:pic>`;
  const shapes =
    shape(`<a:p>${runs}</a:p>`) +
    picture('descr="A lock"') +
    shape("unseen").replace("<p:cNvPr/>", '<p:cNvPr id="2" hidden="1"/>');
  expect(await blocksOf(shapes, { [LINKS]: related({ x: "hyperlink https://a.io/" }) })).toEqual([
    "10⁶ [map](https://a.io/)",
    "[Image: A lock]",
  ]);
});

test("a damaged slide is one failure", async () => {
  const bytes = deck([shape("lost"), shape("kept")], { "ppt/slides/slide2.xml": "<p:sld><p:cSld>" });
  expect((await failure(loadAs("a.pptx", bytes))).message).toMatch(/^a\.pptx: slide 1: /);
  const errors: unknown[] = [];
  expect((await loadAs("a.pptx", bytes, { onError: (error) => void errors.push(error) })).texts).toEqual(["kept"]);
  expect(errors).toMatchObject([{ code: "MALFORMED" }]);
});

test("plain text, by its own option", async () => {
  const bytes = deck([shape("Title", "", '<p:ph type="title"/>')]);
  expect((await loadAs("a.pptx", bytes, { pptx: { format: "text" } })).texts).toEqual(["Title"]);
});
