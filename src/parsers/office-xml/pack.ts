import { crc32 } from "node:zlib";
import { escapeUTF8 } from "entities/escape";
import type { OfficeFile } from "../../kit/office/file.js";
import { prefixOf } from "../../kit/office/prefixes.js";
import { withNamespaces } from "../../kit/xml/namespaces.js";
import { XmlPass } from "../../kit/xml/pass.js";
import { subtrees, type XmlElement, type XmlNode } from "../../kit/xml/tree.js";

/** The members of a package, by their paths. */
export type PackageParts = Map<string, string | Buffer>;

/** More would need ZIP64. */
const MAX_MEMBERS = 0xfffe;
const UTF8_NAMES = 0x800;

/** A whole file as a tree, with the usual prefixes. */
export function treeOf(xml: string, file: OfficeFile, prefixes = prefixOf): XmlElement {
  const roots: XmlElement[] = [];
  const visitor = subtrees(
    () => true,
    (root) => roots.push(root),
  );
  new XmlPass(file.source, file.context.limits, withNamespaces(visitor, prefixes)).end(xml);
  if (!roots[0]) throw file.malformed("holds no XML element.");
  return roots[0];
}

/** The names have their usual prefixes by now, which the file's own declarations would undo. */
export function toXml(node: XmlNode): string {
  if (typeof node === "string") return escapeUTF8(node);
  let tag = node.name;
  for (const [name, value] of Object.entries(node.attributes))
    if (!name.startsWith("xmlns")) tag += ` ${name}="${escapeUTF8(value)}"`;
  return `<${tag}>${node.children.map(toXml).join("")}</${node.name}>`;
}

/** A ZIP archive without compression, which never leaves memory. */
export function pack(parts: PackageParts, file: OfficeFile): Buffer {
  if (parts.size > MAX_MEMBERS) throw file.malformed(`has ${parts.size} parts, which no Office program writes.`);
  const members: Buffer[] = [];
  const directory: Buffer[] = [];
  let [offset, directoryBytes] = [0, 0];
  for (const [path, content] of parts) {
    const [name, bytes] = [Buffer.from(path).subarray(0, 0xffff), Buffer.from(content)];
    const local = Buffer.alloc(30);
    local.write("PK\x03\x04\x14", "latin1");
    local.writeUInt16LE(UTF8_NAMES, 6);
    for (const [at, value] of [crc32(bytes), bytes.length, bytes.length, name.length].entries())
      local.writeUInt32LE(value, 14 + at * 4);
    const entry = Buffer.alloc(46);
    entry.write("PK\x01\x02\x14", "latin1");
    local.copy(entry, 6, 4);
    entry.writeUInt32LE(offset, 42);
    members.push(local, name, bytes);
    directory.push(entry, name);
    offset += local.length + name.length + bytes.length;
    directoryBytes += entry.length + name.length;
  }
  const end = Buffer.alloc(22);
  end.write("PK\x05\x06", "latin1");
  end.writeUInt16LE(parts.size, 8);
  end.writeUInt16LE(parts.size, 10);
  end.writeUInt32LE(directoryBytes, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...members, ...directory, end]);
}
