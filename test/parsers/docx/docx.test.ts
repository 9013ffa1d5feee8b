import { fileURLToPath } from "node:url";
import mammoth from "mammoth";
import { describe, expect, test } from "vitest";
import { chart, docxParts, fixture, type Parts, zip } from "../../kit/office/build.js";
import { failure, load, loadAs } from "../../support/load.js";

const r = (text: string, properties = "") =>
  `<w:r><w:rPr>${properties}</w:rPr><w:t xml:space="preserve">${text}</w:t></w:r>`;
const p = (content: string, properties = "") =>
  `<w:p><w:pPr>${properties}</w:pPr>${content.startsWith("<") ? content : r(content)}</w:p>`;
const styled = (id: string, text: string) => p(text, `<w:pStyle w:val="${id}"/>`);
const style = (id: string, name: string, more = "") =>
  `<w:style w:styleId="${id}"><w:name w:val="${name}"/>${more}</w:style>`;
const inList = (id: number, level = 0) => `<w:numPr><w:ilvl w:val="${level}"/><w:numId w:val="${id}"/></w:numPr>`;
const level = (at: number, format: string, label: string, more = "") =>
  `<w:lvl w:ilvl="${at}"><w:start w:val="1"/><w:numFmt w:val="${format}"/><w:lvlText w:val="${label}"/>${more}</w:lvl>`;
const list = (id: number, definition: number, more = "") =>
  `<w:num w:numId="${id}"><w:abstractNumId w:val="${definition}"/>${more}</w:num>`;
const tc = (content: string, properties = "") =>
  `<w:tc><w:tcPr>${properties}</w:tcPr>${content.startsWith("<") ? content : p(content)}</w:tc>`;
const tbl = (...rows: string[]) => `<w:tbl>${rows.map((row) => `<w:tr>${row}</w:tr>`).join("")}</w:tbl>`;
const mark = (type: string, data = "") => `<w:r><w:fldChar w:fldCharType="${type}">${data}</w:fldChar></w:r>`;
const field = (code: string, result: string) =>
  `${mark("begin")}${code.startsWith("<") ? code : `<w:r><w:instrText>${code}</w:instrText></w:r>`}${mark("separate")}${r(result)}${mark("end")}`;
const math = (text: string) => `<m:r><m:t>${text}</m:t></m:r>`;
const textOf = async (parts: Parts) => (await loadAs("a.docx", zip(parts))).texts.join("\n");
const read = (...args: Parameters<typeof docxParts>) => textOf(docxParts(...args));

describe("runs", () => {
  const box = `<w:txbxContent>${p("Boxed")}</w:txbxContent>`;
  test.each([
    [
      "tabs and breaks",
      p(
        "<w:r><w:t>a</w:t><w:tab/><w:t>b</w:t><w:br/><w:t>c</w:t><w:noBreakHyphen/><w:t>d</w:t></w:r>",
        '<w:tabs><w:tab w:pos="1"/></w:tabs>',
      ),
      "a\tb\nc-d",
    ],
    [
      "tracked changes",
      p(
        `<w:ins>${r("new")}</w:ins><w:del><w:r><w:tab/><w:delText>old</w:delText></w:r></w:del><w:moveFrom>${r("away")}</w:moveFrom><w:moveTo>${r(" here")}</w:moveTo>`,
      ),
      "new here",
    ],
    ["a deleted paragraph mark", p("One ", "<w:rPr><w:del/></w:rPr>") + p("sentence"), "One sentence"],
    ["a dropped capital", p("O", '<w:framePr w:dropCap="drop"/>') + p("nce"), "Once"],
    ["hidden text", p(r("seen") + r("unseen", "<w:vanish/>") + r("!", '<w:vanish w:val="0"/>')), "seen!"],
    ["a field's result", p(field("DATE \\@ yyyy", "2024")), "2024"],
    ["a field within a code", p(field(field("PAGE", "7"), "odd")), "odd"],
    ["a field that never ends", p(mark("begin")) + p("kept"), "kept"],
    ["a link field", p(field('HYPERLINK "https://a.io/" \\l "top"', "site")), "[site](https://a.io/#top)"],
    [
      "content controls",
      `<w:sdt><w:sdtPr><w:alias w:val="x"/></w:sdtPr><w:sdtContent>${p(`<w:sdt><w:sdtContent>${r("Chosen")}</w:sdtContent></w:sdt>`)}</w:sdtContent></w:sdt>`,
      "Chosen",
    ],
    [
      "a check box",
      p(
        `<w:sdt><w:sdtPr><w14:checkbox><w14:checked w14:val="1"/></w14:checkbox></w:sdtPr><w:sdtContent>${r("x")}</w:sdtContent></w:sdt>${r(" Done")}`,
      ),
      "- [x] Done",
    ],
    [
      "an old check box",
      p(
        r("Paid ") +
          mark("begin", '<w:ffData><w:checkBox><w:default w:val="0"/></w:checkBox></w:ffData>') +
          mark("end"),
      ),
      "Paid ☐",
    ],
    [
      "symbols and powers",
      p(`${r("10")}${r("6", '<w:vertAlign w:val="superscript"/>')}<w:r><w:sym w:font="Symbol" w:char="F06D"/></w:r>`),
      "10⁶μ",
    ],
    [
      "a text box, once",
      p(
        `${r("Anchor")}<w:r><mc:AlternateContent><mc:Choice><w:drawing>${box}</w:drawing></mc:Choice><mc:Fallback><w:pict>${box}</w:pict></mc:Fallback></mc:AlternateContent></w:r>`,
      ),
      "Anchor\n\nBoxed",
    ],
    [
      "an image's description",
      p(
        '<w:r><w:drawing><wp:docPr descr="A lock"/><a:cNvPr descr="A lock"/><a:cNvPr descr="image1.png"/></w:drawing></w:r>',
      ),
      "[Image: A lock]",
    ],
    [
      "an equation",
      p(
        `${r("So ")}<m:oMath><m:f><m:num>${math("π")}</m:num><m:den><m:sSup><m:e>${math("r")}</m:e><m:sup>${math("2")}</m:sup></m:sSup></m:den></m:f></m:oMath>`,
      ),
      "So $\\frac{\\pi}{r^{2}}$",
    ],
    [
      "code by its font",
      ["f = 1", "  g"].map((line) => p(r(line, '<w:rFonts w:ascii="Consolas"/>'))).join(""),
      "```\nf = 1\n  g\n```",
    ],
    ["tags inside CDATA", p(r("<![CDATA[a <w:b/> b]]>")), "a \\<w:b/> b"],
    ["text that looks like Markdown", p("# 1 *and* 2"), "\\# 1 \\*and\\* 2"],
  ])("%s", async (_, body, expected) => expect(await read(body)).toBe(expected));

  test("the runs of a link make one link", async () => {
    const body = p(
      `<w:hyperlink r:id="x">${r("the ")}${r("map", "<w:b/>")}</w:hyperlink><w:hyperlink w:anchor="top">${r(" up")}</w:hyperlink>`,
    );
    expect(await read(body, {}, { x: "hyperlink https://a.io/?a=1&amp;b=2" })).toBe(
      "[the map](https://a.io/?a=1&b=2) up",
    );
  });
});

test("headings come through inherited and localised styles, and styles that loop do no harm", async () => {
  const styles = [
    style("berschrift1", "heading 1"),
    style("Mine", "Mine", '<w:basedOn w:val="berschrift1"/>'),
    style("T2", "Titre 2"),
    style("Deep", "Deep", '<w:pPr><w:outlineLvl w:val="2"/></w:pPr>'),
    style("Contents", "TOC Heading", '<w:basedOn w:val="berschrift1"/><w:pPr><w:outlineLvl w:val="9"/></w:pPr>'),
    style("Loop", "Loop", '<w:basedOn w:val="Loop"/>'),
  ].join("");
  const body = ["Mine", "T2", "Deep", "Contents", "Loop", "Heading4"].map((id) => styled(id, id)).join("");
  expect(await read(body, { styles })).toBe("# Mine\n\n## T2\n\n### Deep\n\nContents\n\nLoop\n\n#### Heading4");
});

describe("numbering", () => {
  const numbering = `<w:abstractNum w:abstractNumId="0">${level(0, "decimal", "%1.")}${level(1, "lowerRoman", "(%2)")}${level(2, "bullet", "o")}</w:abstractNum>
    <w:abstractNum w:abstractNumId="1">${level(0, "upperRoman", "Part %1")}${level(1, "decimal", "%1.%2", '<w:isLgl/><w:pStyle w:val="H2"/>')}</w:abstractNum>
    <w:abstractNum w:abstractNumId="2"><w:numStyleLink w:val="Steps"/></w:abstractNum>
    ${list(1, 0)}${list(2, 0, '<w:lvlOverride w:ilvl="0"><w:startOverride w:val="7"/></w:lvlOverride>')}${list(3, 1)}${list(4, 2)}`;
  const numbered = (id: number) => `<w:pPr><w:numPr><w:numId w:val="${id}"/></w:numPr></w:pPr>`;
  const styles =
    style("H1", "heading 1", numbered(3)) +
    style("H2", "heading 2", numbered(3)) +
    style("Steps", "Steps", numbered(1));

  test("lists nest, go on after a paragraph and start again", async () => {
    const body = [
      p("a", inList(1)),
      p("b", inList(1, 1)),
      p("c", inList(1, 1)),
      p("d", inList(1, 2)),
      p("pause"),
      p("e", inList(4)),
      p("f", inList(1, 1)),
      p("g", inList(2)),
      p("h", inList(2)),
    ];
    expect(await read(body.join(""), { numbering, styles })).toBe(
      "1. a\n   - (i) b\n   - (ii) c\n     - d\n\npause\n\n2. e\n   - (i) f\n7. g\n8. h",
    );
  });

  test("headings have their numbers", async () => {
    const body =
      styled("H1", "a") + styled("H1", "b") + styled("H2", "c") + p("d", `<w:pStyle w:val="H1"/>${inList(0)}`);
    expect(await read(body, { numbering, styles })).toBe("# Part I a\n\n# Part II b\n\n## 2.1 c\n\n# d");
  });
});

describe("tables", () => {
  test("merged, nested and deleted cells", async () => {
    const body = tbl(
      tc("a") + tc("b", '<w:gridSpan w:val="2"/>'),
      tc("c", '<w:vMerge w:val="restart"/>') + tc(p("x|y") + p("z")) + tc(tbl(tc("1") + tc("2"), tc("3") + tc("4"))),
      `${tc("", "<w:vMerge/>")}<w:sdt><w:sdtContent>${tc("d")}</w:sdtContent></w:sdt>${tc("e")}`,
      `<w:trPr><w:del/></w:trPr>${tc("gone")}`,
      `<w:trPr><w:gridBefore w:val="2"/></w:trPr>${tc("f")}`,
    );
    expect((await read(body)).split("\n")).toEqual([
      "| a | b | b |",
      "| --- | --- | --- |",
      "| c | x\\|y<br>z | 1; 2<br>3; 4 |",
      "| c | d | e |",
      "|  |  | f |",
    ]);
  });

  test("all the tables of a file share the limit on spans", async () => {
    const table = tbl(tc("a", '<w:gridSpan w:val="60"/>') + tc("b"));
    const options = { limits: { maxTableCells: 100 } };
    expect((await loadAs("a.docx", zip(docxParts(table)), options)).texts).toHaveLength(1);
    expect((await failure(loadAs("a.docx", zip(docxParts(table + table)), options))).code).toBe("LIMIT_EXCEEDED");
  });
});

test("headers and footers come once, and notes in the order of their marks", async () => {
  const note = (kind: string, id: number, text: string) => `<w:${kind} w:id="${id}">${p(text)}</w:${kind}>`;
  const refer = (kind: string, id: number) => `<w:r><w:${kind}Reference w:id="${id}"/></w:r>`;
  const text = await read(
    p(r("Body") + refer("footnote", 5) + refer("footnote", 2) + refer("endnote", 2) + refer("comment", 0)),
    {
      header1: p("Top"),
      header2: p("Top"),
      footer1: p("Foot") + p(field("PAGE", "2")),
      footnotes: note("footnote", 2, "second") + note("footnote", 5, "first") + note("footnote", 9, "orphan"),
      endnotes: note("endnote", 2, "last"),
      comments: `<w:comment w:id="0" w:author="Ben">${p("Why?")}</w:comment>`,
    },
  );
  expect(text.split("\n\n")).toEqual([
    "Top",
    "Body[^1][^2][^i][^comment-1]",
    "Foot",
    "[^1]: first",
    "[^2]: second",
    "[^i]: last",
    "[^comment-1]: Ben: Why?",
  ]);
});

test("a chart gives its data, and a missing one a warning", async () => {
  const parts = docxParts(
    p(`${r("See")}<w:r><w:drawing><c:chart r:id="c"/></w:drawing></w:r>`),
    {},
    { c: "chart chart.xml" },
  );
  expect(await textOf({ ...parts, "word/chart.xml": chart("Boats") })).toContain(
    "Line chart: Boats\n\n|  | Up | Down |",
  );
  expect(await loadAs("a.docx", zip(parts))).toMatchObject({ texts: ["See"], warnings: [{ code: "MALFORMED" }] });
});

test("an inserted web page is a document of its own", async () => {
  const parts = {
    ...docxParts('<w:altChunk r:id="x"/>', {}, { x: "aFChunk page.html" }),
    "word/page.html": "<h1>Inserted</h1>",
  };
  expect(await loadAs("a.docx", zip(parts))).toMatchObject({ texts: ["# Inserted"], warnings: [] });
});

describe("the same document, saved in other ways", () => {
  const parts = docxParts(styled("X", "Größe") + p("one", inList(1)), {
    styles: style("X", "heading 2"),
    numbering: `<w:abstractNum w:abstractNumId="0">${level(0, "decimal", "%1)")}</w:abstractNum>${list(1, 0)}`,
  });
  const each = (change: (xml: string) => string | Buffer) =>
    Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, change(xml as string)]));
  test.each<[string, Parts]>([
    [
      "strict",
      each((xml) =>
        xml.replace(/schemas\.openxmlformats\.org\/(wordprocessingml|officeDocument)\/2006/g, "purl.oclc.org/ooxml/$1"),
      ),
    ],
    ["another prefix", each((xml) => xml.replace(/\bw:/g, "ns0:").replace("xmlns:w=", "xmlns:ns0="))],
    ["single quotes and indents", each((xml) => xml.replaceAll('"', "'").replaceAll("><", ">\r\n  <"))],
    ["UTF-16", each((xml) => Buffer.from(`\uFEFF${xml}`, "utf16le"))],
    ["a byte-order mark", each((xml) => `\uFEFF${xml}`)],
    [
      "backslashes in names",
      Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name.replaceAll("/", "\\"), xml])),
    ],
  ])("%s", async (_, variant) => expect(await textOf(variant)).toBe("## Größe\n\n1) one"));

  test.each(["a.docm", "a.dotx", "a.dotm", "a.doc", "a.zip", "a"])("named %s", async (name) => {
    expect((await loadAs(name, zip(parts))).texts).toEqual(["## Größe\n\n1) one"]);
  });

  test("its own format overrides the general one", async () => {
    expect((await loadAs("a.docx", zip(parts), { format: "text" })).texts).toEqual(["Größe\n\n1) one"]);
    expect((await loadAs("a.docx", zip(parts), { format: "text", docx: { format: "markdown" } })).texts[0]).toMatch(
      /^## /,
    );
  });
});

describe("mammoth", () => {
  const words = (text: string) => text.match(/\p{L}+/gu) ?? [];

  test("finds no word that the native engine lacks", async () => {
    const { value } = await mammoth.extractRawText({ path: fileURLToPath(fixture("report.docx")) });
    expect(words(value).length).toBeGreaterThan(20);
    expect(words((await load(fixture("report.docx"))).texts[0]!)).toEqual(expect.arrayContaining(words(value)));
  });

  test("as an engine, follows a style map", async () => {
    const styles = '<w:style w:type="paragraph" w:styleId="L"><w:name w:val="Lead"/></w:style>';
    const docx = { engine: "mammoth", styleMap: ["p[style-name='Lead'] => h3:fresh"] } as any;
    expect(
      (await loadAs("a.docx", zip(docxParts(styled("L", "Big") + p("small"), { styles })), { docx })).texts,
    ).toEqual(["### Big\n\nsmall"]);
  });

  test("as an engine, is held to the budget", async () => {
    const bytes = zip({ ...docxParts(p("a")), "word/styles.xml": " ".repeat(50_000) });
    const error = await failure(
      loadAs("a.docx", bytes, { docx: { engine: "mammoth" }, limits: { maxExpandedBytes: 20_000 } }),
    );
    expect(error.code).toBe("LIMIT_EXCEEDED");
  });

  test("a style map without it is an error", async () => {
    expect((await failure(() => loadAs("a.docx", "", { docx: { styleMap: "p => h1" } }))).code).toBe("INVALID_OPTION");
  });
});
