import type { OfficeFile } from "../../kit/office/file.js";
import type { NoteKind } from "../../kit/office/notes.js";
import { prefixOf } from "../../kit/office/prefixes.js";
import { formatOfCode } from "../../kit/word/lists.js";
import { child, children, textOf, type XmlElement, type XmlNode } from "../../kit/xml/tree.js";
import { type PackageParts, toXml, treeOf } from "./pack.js";

const PREFIXES: ReadonlyMap<string, string> = new Map([
  ["http://schemas.microsoft.com/office/word/2003/wordml", "w"],
  ["http://schemas.microsoft.com/aml/2001/core", "aml"],
  ["urn:schemas-microsoft-com:office:office", "o"],
]);
/** What DOCX calls the elements and attributes that it only renamed. */
const NEW_NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "w:listPr": "w:numPr",
    "w:ilfo": "w:numId",
    "w:listDef": "w:abstractNum",
    "w:listDefId": "w:abstractNumId",
    "w:list": "w:num",
    "w:ilst": "w:abstractNumId",
    "w:listStyleLink": "w:numStyleLink",
    "w:vmerge": "w:vMerge",
    "w:hmerge": "w:hMerge",
    "w:drop-cap": "w:dropCap",
  }),
);
const SWITCHES: ReadonlyMap<string, string> = new Map([
  ["on", "1"],
  ["off", "0"],
]);
const RELATIONSHIP = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

const element = (name: string, attributes: Record<string, string>, nodes: XmlNode[] = []): XmlElement => ({
  name,
  attributes,
  children: nodes,
});

/** Word 2003 XML is nearly DOCX. This renames what differs, and moves notes and headers to parts of their own. */
export function partsOfWordXml(xml: string, file: OfficeFile): PackageParts {
  const root = treeOf(xml, file, (uri) => PREFIXES.get(uri) ?? prefixOf(uri));
  const parts: PackageParts = new Map();
  const related: XmlElement[] = [];
  const notes = new Map<NoteKind, XmlElement[]>();

  function addPart(kind: string, name: string, content: string | Buffer, id = name): void {
    parts.set(`word/${name}`, content);
    related.push(element("Relationship", { Id: id, Type: `${RELATIONSHIP}/${kind}`, Target: name }));
  }

  function addNote(kind: NoteKind, attributes: Record<string, string>, nodes: XmlNode[]): XmlElement {
    const list = notes.get(kind) ?? [];
    const id = { "w:id": String(list.length + 1) };
    notes.set(kind, list);
    list.push(element(`w:${kind}`, { ...attributes, ...id }, nodes));
    return element(`w:${kind}Reference`, id);
  }

  function annotation({ attributes }: XmlElement, nodes: XmlNode[]): XmlNode[] {
    const { "w:type": type, "aml:author": author = "", "aml:createdate": date = "" } = attributes;
    if (type === "Word.Deletion") return [element("w:del", {})];
    if (type === "Word.Comment") return [addNote("comment", { "w:author": author, "w:date": date }, nodes)];
    return type === "Word.Insertion" ? nodes : [];
  }

  function convert(node: XmlNode): XmlNode[] {
    if (typeof node === "string") return [node];
    const { name, attributes } = node;
    const nodes = node.children.flatMap(convert);
    switch (name) {
      case "aml:content":
        return nodes;
      case "aml:annotation":
        return annotation(node, nodes);
      case "w:footnote":
      case "w:endnote":
        return [addNote(name === "w:footnote" ? "footnote" : "endnote", {}, nodes)];
      case "w:hdr":
      case "w:ftr":
        addPart(name === "w:hdr" ? "header" : "footer", `part${parts.size}.xml`, toXml(element(name, {}, nodes)));
        return [];
      case "w:binData": {
        const id = attributes["w:name"] ?? "";
        addPart("image", `media/${id.replace(/^.*\//, "")}`, Buffer.from(textOf(node), "base64"), id);
        return [];
      }
      case "v:imagedata":
        return [element(name, { "r:id": attributes.src ?? "" })];
      case "w:hlink": {
        const { "w:dest": address, "w:bookmark": anchor } = attributes;
        const url = `${address}${anchor ? `#${anchor}` : ""}`.replaceAll('"', "%22");
        return address ? [element("w:fldSimple", { "w:instr": `HYPERLINK "${url}"` }, nodes)] : nodes;
      }
      case "w:nfc":
        return [element("w:numFmt", { "w:val": formatOfCode(Number(attributes["w:val"])) })];
      default: {
        const renamed = Object.entries(attributes).map(([key, value]) => [
          NEW_NAMES.get(key) ?? key,
          (key === "w:val" && SWITCHES.get(value)) || value,
        ]);
        return [element(NEW_NAMES.get(name) ?? name, Object.fromEntries(renamed), nodes)];
      }
    }
  }

  const converted = (name: string, from: string): XmlElement =>
    element(name, {}, children(child(root, from)).flatMap(convert));
  parts.set("word/document.xml", toXml(element("w:document", {}, [converted("w:body", "w:body")])));
  addPart("styles", "styles.xml", toXml(converted("w:styles", "w:styles")));
  addPart("numbering", "numbering.xml", toXml(converted("w:numbering", "w:lists")));
  for (const [kind, list] of notes) addPart(`${kind}s`, `${kind}s.xml`, toXml(element(`w:${kind}s`, {}, list)));
  parts.set("word/_rels/document.xml.rels", toXml(element("Relationships", {}, related)));
  const about = (name: string, from: string): XmlElement =>
    element(name, {}, [textOf(child(root, "o:DocumentProperties", from))]);
  const properties = [about("dc:title", "o:Title"), about("dc:creator", "o:Author")];
  return parts.set("docProps/core.xml", toXml(element("cp:coreProperties", {}, properties)));
}
