/** Writes small PDFs. Places are in points from the top left of a 600 by 800 page. */

const HEIGHT = 800;

const standard = (name: string) => `<</Type/Font/Subtype/Type1/BaseFont/${name}/Encoding/WinAnsiEncoding>>`;
const FONTS = {
  regular: standard("Helvetica"),
  bold: standard("Helvetica-Bold"),
  italic: standard("Helvetica-Oblique"),
  mono: standard("Courier"),
  // Not embedded, and readable only through a predefined CMap.
  japanese: cjk("UniJIS-UCS2-H"),
  vertical: cjk("UniJIS-UCS2-V"),
  /** A is the ligature fi, B the ligature fl and C a diaeresis. */
  special: "<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding<</Differences[65/fi/fl/dieresis]>>>>",
  /** Its letters are those of `MAPPED`, each half an em wide. */
  mapped: `<</Type/Font/Subtype/Type1/BaseFont/Helvetica/FirstChar 65/LastChar 90/Widths[${"500 ".repeat(26)}]/ToUnicode 3 0 R>>`,
};

/** What A, B, C and so on stand for in the font `mapped`. */
export const MAPPED = ["ש", "ל", "ו", "ם", "ע", "س", "لا", "م", "क", "ि", "त", "ा", "ब", "ก", "น", "(", ")"];

function cjk(encoding: string) {
  const descriptor =
    "<</Type/FontDescriptor/FontName/HeiseiMin-W3/Flags 6/FontBBox[0 -200 1000 900]/Ascent 800/Descent -200>>";
  const system = "<</Registry(Adobe)/Ordering(Japan1)/Supplement 2>>";
  const font = `<</Type/Font/Subtype/CIDFontType0/BaseFont/HeiseiMin-W3/CIDSystemInfo${system}/FontDescriptor${descriptor}/DW 1000>>`;
  return `<</Type/Font/Subtype/Type0/BaseFont/HeiseiMin-W3/Encoding/${encoding}/DescendantFonts[${font}]>>`;
}

const utf16 = (text: string) => Buffer.from(text, "utf16le").swap16().toString("hex");
export const stream = (data: string, entries = "") =>
  `<<${entries}/Length ${data.length}>>\nstream\n${data}\nendstream`;

interface TextOptions {
  size?: number;
  font?: keyof typeof FONTS;
  /** Degrees anticlockwise. */
  angle?: number;
  spacing?: number;
}

export function text(
  x: number,
  y: number,
  words: string,
  { size = 10, font = "regular", angle = 0, spacing = 0 }: TextOptions = {},
) {
  const [cos, sin] = [Math.cos, Math.sin].map((of) => Number(of((angle * Math.PI) / 180).toFixed(5))) as [
    number,
    number,
  ];
  const isWide = font === "japanese" || font === "vertical";
  const hex = isWide ? utf16(words) : Buffer.from(words.replaceAll("•", "\x95"), "latin1").toString("hex");
  return `BT /${font} ${size} Tf ${spacing} Tc ${cos} ${sin} ${-sin} ${cos} ${x} ${HEIGHT - y} Tm <${hex}> Tj ET\n`;
}

export const lines = (x: number, y: number, texts: string[], options?: TextOptions) =>
  texts.map((words, at) => text(x, y + at * 12, words, options)).join("");

export const rule = (x0: number, y0: number, x1: number, y1: number) =>
  `${x0} ${HEIGHT - y0} m ${x1} ${HEIGHT - y1} l S\n`;

/** Rows 20 points apart, the first with its baseline at `y`. */
export const cells = (xs: number[], y: number, rows: string[][], options?: TextOptions) =>
  rows.flatMap((row, at) => row.map((cell, column) => cell && text(xs[column]!, y + at * 20, cell, options))).join("");

export const grid = (xs: number[], ys: number[]) =>
  xs.map((x) => rule(x, ys[0]!, x, ys.at(-1)!)).join("") + ys.map((y) => rule(xs[0]!, y, xs.at(-1)!, y)).join("");

/** A dark image over the whole page. */
export const SCAN = "q 600 0 0 800 0 0 cm /Dark Do Q\n";

export const field = (x: number, y: number, entries: string, width = 150) =>
  `<</Type/Annot/Subtype/Widget/F 4/Rect[${x} ${HEIGHT - y - 4} ${x + width} ${HEIGHT - y + 11}]${entries}>>`;

/** `y` is the baseline of the text that it is on. */
export function annotation(x: number, y: number, width: number, entries: string) {
  const [right, top, bottom] = [x + width, HEIGHT - y + 9, HEIGHT - y - 3];
  const corners = [x, top, right, top, x, bottom, right, bottom].join(" ");
  return `<</Type/Annot/Rect[${x} ${bottom} ${right} ${top}]/QuadPoints[${corners}]${entries}>>`;
}

/** `color` is red, green and blue, from 0 to 1. */
export const colored = (color: string, content: string) => `q ${color} rg ${content} Q\n`;

export const rectangle = (x: number, y: number, width: number, height: number) =>
  `${x} ${HEIGHT - y - height} ${width} ${height} re f\n`;

type PageInit =
  string | { content: string; entries?: string; fields?: string[]; annotations?: string[] } | { missing: true };

/** `extra` objects are numbered from 5. In any object, `@2` refers to page 2. */
export function makePdf(
  pages: PageInit[],
  {
    info = "",
    catalog = "",
    jpeg,
    extra = [],
    resources: shared = "",
  }: {
    info?: string;
    catalog?: string;
    extra?: string[];
    resources?: string;
    jpeg?: { data: Buffer; width: number; height: number };
  } = {},
) {
  const pairs = MAPPED.map((letters, at) => `<${(65 + at).toString(16)}> <${utf16(letters)}>`).join("\n");
  const map = `/CIDInit /ProcSet findresource begin 12 dict begin begincmap 1 begincodespacerange <00> <ff> endcodespacerange\n${MAPPED.length} beginbfchar\n${pairs}\nendbfchar endcmap end end`;
  const image = "/Subtype/Image/ColorSpace/DeviceGray/BitsPerComponent 8";
  const dark = jpeg
    ? stream(jpeg.data.toString("latin1"), `${image}/Width ${jpeg.width}/Height ${jpeg.height}/Filter/DCTDecode`)
    : stream("0000", `${image}/Width 2/Height 2`);
  const objects = ["", `<<${info}>>`, stream(map), dark, ...extra];
  const add = (body: string) => `${objects.push(body)} 0 R`;
  const fonts = Object.entries(FONTS).map(([name, font]) => `/${name} ${add(font)}`);
  const allFields: string[] = [];
  const kids = pages.map((init) => {
    const page = typeof init === "string" ? { content: init } : init;
    if ("missing" in page) return "9999 0 R";
    const fields = (page.fields ?? []).map(add);
    allFields.push(...fields);
    const resources = `/Resources<</Font<<${fonts.join("")}>>/XObject<</Dark 4 0 R>>${shared}>>`;
    return add(
      `<</Type/Page/Parent TREE/MediaBox[0 0 600 ${HEIGHT}]${resources}/Contents ${add(stream(page.content))}/Annots[${[...fields, ...(page.annotations ?? []).map(add)].join(" ")}]${page.entries ?? ""}>>`,
    );
  });
  // Last, as most writers put it.
  const tree = add(`<</Type/Pages/Count ${kids.length}/Kids[${kids.join(" ")}]>>`);
  objects[0] = `<</Type/Catalog/Pages ${tree}${allFields.length > 0 ? `/AcroForm<</Fields[${allFields.join(" ")}]>>` : ""}${catalog}>>`;

  const linked = (body: string) =>
    body.replace("/Parent TREE", `/Parent ${tree}`).replace(/(?<=[[ ])@(\d+)/g, (_, page) => kids[page - 1]!);
  let file = "%PDF-1.7\n";
  let index = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  objects.forEach((body, at) => {
    index += `${String(file.length).padStart(10, "0")} 00000 n \n`;
    file += `${at + 1} 0 obj\n${body.includes("stream") ? body : linked(body)}\nendobj\n`;
  });
  return Buffer.from(
    `${file}${index}trailer\n<</Size ${objects.length + 1}/Root 1 0 R/Info 2 0 R>>\nstartxref\n${file.length}\n%%EOF\n`,
    "latin1",
  );
}

export const ENGINES = ["pdfium", "pdfjs"] as const;

export const PROSE = [
  "The lock keeper opens the upper sluice at dawn and lets the",
  "chamber fill until the water stands level with the canal, so",
  "that the gates can swing.",
];
