import type { OfficeFile } from "../../kit/office/file.js";
import { prefixOf } from "../../kit/office/prefixes.js";
import { child, children, descendants, textOf, type XmlElement } from "../../kit/xml/tree.js";
import { type PackageParts, toXml, treeOf } from "./pack.js";

const FLAT_OPC = "http://schemas.microsoft.com/office/2006/xmlPackage";
/** Which children of a flat OpenDocument file each part has. */
const ODF_PARTS = {
  "content.xml": ["office:automatic-styles", "office:body"],
  "styles.xml": ["office:styles", "office:automatic-styles", "office:master-styles"],
  "meta.xml": ["office:meta"],
  "settings.xml": ["office:settings"],
};

export function partsOfFlatOpc(xml: string, file: OfficeFile): PackageParts {
  const parts: PackageParts = new Map();
  const root = treeOf(xml, file, (uri) => (uri === FLAT_OPC ? "pkg" : prefixOf(uri)));
  for (const part of children(root, "pkg:part")) {
    const [content] = children(child(part, "pkg:xmlData"));
    const path = (part.attributes["pkg:name"] ?? "").replace(/^\//, "");
    parts.set(path, content ? toXml(content) : Buffer.from(textOf(child(part, "pkg:binaryData")), "base64"));
  }
  return parts;
}

export function partsOfFlatOdf(xml: string, type: string, file: OfficeFile): PackageParts {
  const root = treeOf(xml, file);
  const parts: PackageParts = new Map([["mimetype", type]]);
  acceptDeletions(root);
  // Formulas and charts lie in parts of their own.
  for (const [at, object] of descendants(root, "draw:object").entries()) {
    const [content] = children(object).filter(({ name }) => name === "math" || name === "office:document");
    if (!content) continue;
    parts.set(`Object ${at}/content.xml`, toXml(content));
    Object.assign(object, { attributes: { "xlink:href": `Object ${at}` }, children: [] });
  }
  for (const [path, names] of Object.entries(ODF_PARTS)) {
    const isWanted = ({ name }: XmlElement): boolean => names.includes(name);
    parts.set(path, toXml({ ...root, children: children(root).filter(isWanted) }));
  }
  return parts;
}

/** In a flat file, LibreOffice leaves deleted text in its place, between the marks of its change. */
function acceptDeletions(root: XmlElement): void {
  const deletions = descendants(root, "text:changed-region").filter((region) => child(region, "text:deletion"));
  const ids = new Set(deletions.map(({ attributes }) => attributes["text:id"] ?? attributes["xml:id"]));
  let isDeleted = false;
  const prune = (element: XmlElement): void => {
    element.children = element.children.filter((node) => {
      if (typeof node === "string") return !isDeleted;
      if (ids.has(node.attributes["text:change-id"] ?? "")) isDeleted = node.name === "text:change-start";
      const startsDeleted = isDeleted;
      prune(node);
      return !(startsDeleted && isDeleted);
    });
  };
  if (ids.size > 0) prune(root);
}
