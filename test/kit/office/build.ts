import { zipSync } from "fflate";

export type Parts = Record<string, string | Uint8Array>;

const SCHEMAS = "http://schemas.openxmlformats.org";
const declare = (uris: Record<string, string>) =>
  Object.entries(uris)
    .map(([prefix, uri]) => `xmlns:${prefix}="${uri}"`)
    .join(" ");

export const NAMESPACES = declare({
  w: `${SCHEMAS}/wordprocessingml/2006/main`,
  r: `${SCHEMAS}/officeDocument/2006/relationships`,
  m: `${SCHEMAS}/officeDocument/2006/math`,
  a: `${SCHEMAS}/drawingml/2006/main`,
  c: `${SCHEMAS}/drawingml/2006/chart`,
  dgm: `${SCHEMAS}/drawingml/2006/diagram`,
  wp: `${SCHEMAS}/drawingml/2006/wordprocessingDrawing`,
  xdr: `${SCHEMAS}/drawingml/2006/spreadsheetDrawing`,
  p: `${SCHEMAS}/presentationml/2006/main`,
  mc: `${SCHEMAS}/markup-compatibility/2006`,
  v: "urn:schemas-microsoft-com:vml",
  w14: "http://schemas.microsoft.com/office/word/2010/wordml",
});

const oasis = (name: string) => `urn:oasis:names:tc:opendocument:xmlns:${name}:1.0`;
export const ODF_NAMESPACES = declare({
  ...Object.fromEntries(
    ["office", "text", "table", "style", "meta", "presentation", "chart"].map((name) => [name, oasis(name)]),
  ),
  draw: oasis("drawing"),
  number: oasis("datastyle"),
  fo: oasis("xsl-fo-compatible"),
  svg: oasis("svg-compatible"),
  of: "urn:oasis:names:tc:opendocument:xmlns:of:1.2",
  dc: "http://purl.org/dc/elements/1.1/",
  xlink: "http://www.w3.org/1999/xlink",
});

export function zip(parts: Parts, level: 0 | 1 = 1) {
  const members = Object.entries(parts).map(([name, content]) => [name, Buffer.from(content)]);
  return Buffer.from(zipSync(Object.fromEntries(members), { level }));
}

export const xml = (root: string, content: string) => `<${root} ${NAMESPACES}>${content}</${root}>`;
export const sheetXml = (root: string, content: string) =>
  `<${root} xmlns="${SCHEMAS}/spreadsheetml/2006/main" ${NAMESPACES}>${content}</${root}>`;

/** Each relationship is `kind target`, under its id. */
export function related(list: Record<string, string>) {
  const elements = Object.entries(list).map(([id, entry]) => {
    const [kind, target] = entry.split(" ");
    const mode = kind === "hyperlink" ? ' TargetMode="External"' : "";
    return `<Relationship Id="${id}" Type="${SCHEMAS}/officeDocument/2006/relationships/${kind}" Target="${target}"${mode}/>`;
  });
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${elements.join("")}</Relationships>`;
}

/** `parts` are named by their kind, as `styles` or `header2`, and hold what goes inside their root. */
export function docxParts(body: string, parts: Record<string, string> = {}, links: Record<string, string> = {}): Parts {
  const roots: Record<string, string> = { header: "hdr", footer: "ftr" };
  const kindOf = (name: string) => name.replace(/\d+$/, "");
  const names = Object.keys(parts);
  return {
    "_rels/.rels": related({ main: "officeDocument word/document.xml" }),
    "word/document.xml": xml("w:document", `<w:body>${body}</w:body>`),
    "word/_rels/document.xml.rels": related({
      ...Object.fromEntries(names.map((name) => [name, `${kindOf(name)} ${name}.xml`])),
      ...links,
    }),
    ...Object.fromEntries(
      names.map((name) => [`word/${name}.xml`, xml(`w:${roots[kindOf(name)] ?? name}`, parts[name]!)]),
    ),
  };
}

/** Each sheet is what goes inside its `worksheet` element. */
export function xlsxParts(
  sheets: Record<string, string>,
  { formats = [] as (string | number)[], strings = "", workbook = "" } = {},
): Parts {
  const names = Object.keys(sheets);
  const own = formats.map((format, at) =>
    typeof format === "string"
      ? `<numFmt numFmtId="${200 + at}" formatCode="${format.replaceAll('"', "&quot;")}"/>`
      : "",
  );
  const styles = formats.map((format, at) => `<xf numFmtId="${typeof format === "string" ? 200 + at : format}"/>`);
  const listed = names.map((name, at) => `<sheet name="${name}" r:id="s${at}"/>`);
  return {
    "xl/workbook.xml": sheetXml("workbook", `${workbook}<sheets>${listed.join("")}</sheets>`),
    "xl/_rels/workbook.xml.rels": related(
      Object.fromEntries(names.map((_, at) => [`s${at}`, `worksheet /xl/sheet${at}.xml`])),
    ),
    "xl/styles.xml": sheetXml(
      "styleSheet",
      `<numFmts>${own.join("")}</numFmts><cellXfs><xf numFmtId="0"/>${styles.join("")}</cellXfs>`,
    ),
    "xl/sharedStrings.xml": sheetXml("sst", strings),
    ...Object.fromEntries(names.map((name, at) => [`xl/sheet${at}.xml`, sheetXml("worksheet", sheets[name]!)])),
  };
}

export function odfParts(kind: string, body: string, styles = ""): Parts {
  const content = `<office:automatic-styles>${styles}</office:automatic-styles><office:body><office:${kind}>${body}</office:${kind}></office:body>`;
  return {
    mimetype: `application/vnd.oasis.opendocument.${kind}`,
    "content.xml": `<office:document-content ${ODF_NAMESPACES}>${content}</office:document-content>`,
  };
}

export function chart(title: string) {
  const points = (...values: unknown[]) =>
    values.map((value, at) => `<c:pt idx="${at}"><c:v>${value}</c:v></c:pt>`).join("");
  const series = (name: string, ...values: number[]) =>
    `<c:ser><c:tx><c:strRef><c:f>A1</c:f><c:strCache>${points(name)}</c:strCache></c:strRef></c:tx>
    <c:cat><c:numRef><c:numCache><c:formatCode>mmm yyyy</c:formatCode>${points(45292, 45323)}</c:numCache></c:numRef></c:cat>
    <c:val><c:numRef><c:numCache><c:formatCode>General</c:formatCode>${points(...values)}</c:numCache></c:numRef></c:val></c:ser>`;
  const heading = `<c:title><c:tx><c:rich><a:p><a:r><a:t>${title}</a:t></a:r></a:p></c:rich></c:tx></c:title>`;
  return xml(
    "c:chartSpace",
    `<c:chart>${heading}<c:plotArea><c:lineChart>${series("Up", 3, 0.1 + 0.2)}${series("Down", 5)}</c:lineChart></c:plotArea></c:chart>`,
  );
}

export const fixture = (name: string) => new URL(`../../fixtures/formats/office-${name}`, import.meta.url);
