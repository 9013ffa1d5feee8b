import { describe, expect, test } from "vitest";
import { annotation, ENGINES, field, makePdf, rule, stream, text } from "./make-pdf.js";
import { body, readPdf, SENTENCE, textOf } from "./read-pdf.js";

// In this font a character is 6 points wide.
const typed = (x: number, y: number, words: string) => text(x, y, words, { font: "mono" });
const TERM = typed(50, 200, "Pay within 30 45 days.");
const LINK = "/Subtype/Link/A<</S/URI/URI(https://example.com/terms)>>";

describe.each(ENGINES)("%s", { timeout: 60_000 }, (engine) => {
  const annotated = (...annotations: string[]) => textOf([{ content: TERM, annotations }], { engine });

  test("a line through a word strikes it, and one under it does not", async () => {
    const content = TERM + rule(116, 197, 128, 197) + rule(134, 201.5, 146, 201.5);
    expect(await textOf([content], { engine })).toBe("Pay within ~~30~~ 45 days.");
    expect(await textOf([content], { engine, format: "text" })).toBe("Pay within 45 days.");
  });

  test("a strike can end inside a word, and can be an annotation", async () => {
    expect(await textOf([typed(50, 200, "Pay 3045") + rule(74, 197, 86, 197)], { engine })).toBe("Pay ~~30~~45");
    expect(await annotated(annotation(116, 200, 12, "/Subtype/StrikeOut"))).toBe("Pay within ~~30~~ 45 days.");
  });

  test("a link has its address, unless it leads to a page", async () => {
    expect(await annotated(annotation(133, 200, 43, LINK))).toBe("Pay within 30 [45 days](https://example.com/terms).");
    expect(await annotated(annotation(133, 200, 43, "/Subtype/Link/Dest[@1/Fit]"))).toBe("Pay within 30 45 days.");
  });

  test("a comment is a note on its words", async () => {
    expect(await annotated(annotation(116, 200, 12, "/Subtype/Highlight/T(Ada)/Contents(Too short)"))).toBe(
      "Pay within 30[^comment-1] 45 days.\n\n[^comment-1]: Ada: Too short",
    );
  });

  test("bold and italics are written only when asked for", async () => {
    const page =
      text(50, 200, "It is") + text(69, 200, "not", { font: "bold" }) + text(88, 200, "due.", { font: "italic" });
    expect(await textOf([page], { engine })).toBe("It is not due.");
    expect(await textOf([page], { engine }, { emphasis: true })).toBe("It is **not** *due.*");
  });

  test("a box stays with its label, and a value with the caption over it", async () => {
    const box = (x: number, state: string) =>
      field(x, 200, `/FT/Btn/T(b${x})/V/${state}/AS/${state}/AP<</N<</Yes 3 0 R/Off 3 0 R>>>>`, 10);
    const content =
      text(65, 200, "Single") + text(165, 200, "Married") + text(50, 300, "First name") + text(250, 300, "Last name");
    const fields = [
      box(50, "Off"),
      box(150, "Yes"),
      field(50, 314, "/FT/Tx/T(a)/V(Ada)"),
      field(250, 314, "/FT/Tx/T(b)/V(King)"),
    ];
    expect(await textOf([{ content, fields }], { engine })).toMatch(
      /^☐ Single\s+☑ Married\s+First name: Ada\s+Last name: King$/,
    );
  });

  test("page labels", async () => {
    const catalog = "/PageLabels<</Nums[0<</S/r/St 4>>1<</S/D/P(A-)>>]>>";
    const { documents } = await readPdf(makePdf([body(200), body(200)], { catalog }), { engine });
    expect(documents.map(({ metadata }) => metadata.page_label)).toEqual(["iv", "A-1"]);
  });

  test("attachments load when asked for, and are otherwise named in a warning", async () => {
    const spec = (name: string, data: number) => `<</Type/Filespec/F(${name})/UF(${name})/EF<</F ${data} 0 R>>>>`;
    const pinned = annotation(300, 300, 10, `/Subtype/FileAttachment/FS${spec("note.txt", 6)}`);
    const file = makePdf([{ content: body(200), annotations: [pinned] }], {
      extra: [stream("lock,rise\nFoxton,23"), stream("Pinned")],
      catalog: `/Names<</EmbeddedFiles<</Names[(locks.csv)${spec("locks.csv", 5)}]>>>>`,
    });
    const { texts, documents } = await readPdf(file, { engine, attachments: true });
    expect(texts).toEqual([SENTENCE, "lock: Foxton, rise: 23", "Pinned"]);
    expect(documents[1]?.metadata.source).toMatch(/^a\.pdf.+locks\.csv$/);
    expect(await readPdf(file, { engine })).toMatchObject({
      texts: [SENTENCE],
      warnings: [{ code: "ATTACHMENTS_SKIPPED" }],
    });
    expect((await readPdf(file, { engine, attachments: false })).warnings).toEqual([]);
  });

  test("an XFA form gives its data, or a warning", async () => {
    const form = (data: string) => {
      const caption = (words: string) => `<caption><value><text>${words}</text></value></caption>`;
      const fields = `<field name="n">${caption("Boat name")}</field><field name="paid"><ui><checkButton/></ui>${caption("Fee paid")}</field>`;
      const xml = `<xdp:xdp xmlns:xdp="http://ns.adobe.com/xdp/"><template><subform name="form">${fields}</subform></template><xfa:datasets xmlns:xfa="http://www.xfa.org/schema/xfa-data/1.0/"><xfa:data><form>${data}</form></xfa:data></xfa:datasets></xdp:xdp>`;
      const catalog = "/NeedsRendering true/AcroForm<</Fields[]/XFA 5 0 R>>";
      return readPdf(makePdf([text(50, 200, "Please wait...")], { extra: [stream(xml)], catalog }), { engine });
    };
    expect((await form("<n>Heron</n><paid>1</paid><HomePort>Bath</HomePort>")).texts).toEqual([
      "Boat name: Heron\n☑ Fee paid\nHome Port: Bath",
    ]);
    expect(await form("<n/>")).toMatchObject({ texts: [], warnings: [{ code: "NO_TEXT_LAYER" }] });
  });
});
