import { posix } from "node:path";
import { child, children, textOf, type XmlElement } from "../xml/tree.js";
import type { Package } from "./package.js";

export interface Relationship {
  id: string;
  /** The last part of its type, such as `"slide"`, which strict and transitional files share. */
  kind: string;
  /** A path in the package, or an address outside it. */
  target: string;
  external: boolean;
}

/** What one part of an Office Open XML file refers to. */
export class Relationships {
  readonly all: Relationship[] = [];
  readonly #byId = new Map<string | undefined, Relationship>();

  private constructor(file: Package, folder: string, list: XmlElement | undefined) {
    for (const { attributes } of children(list)) {
      const { Id: id = "", Type: type = "", Target: target = "" } = attributes;
      const external = attributes.TargetMode === "External";
      const kind = type.slice(type.lastIndexOf("/") + 1);
      const relationship = { id, kind, external, target: external ? target : resolve(file, folder, target) };
      this.all.push(relationship);
      this.#byId.set(id, relationship);
    }
  }

  /** The path `""` stands for the package itself. */
  static async of(file: Package, path: string): Promise<Relationships> {
    const folder = path.slice(0, path.lastIndexOf("/") + 1);
    const list = `${folder}_rels/${path.slice(folder.length)}.rels`;
    return new Relationships(file, folder, file.has(list) ? await file.tree(list) : undefined);
  }

  get(id: string | undefined): Relationship | undefined {
    return this.#byId.get(id);
  }

  /** The paths of the parts of one kind. */
  parts(kind: string): string[] {
    const paths: string[] = [];
    for (const one of this.all) if (one.kind === kind && !one.external) paths.push(one.target);
    return paths.length > 1 ? [...new Set(paths)] : paths;
  }

  url(id: string | undefined): string | undefined {
    const relationship = this.get(id);
    return relationship?.external ? relationship.target : undefined;
  }
}

/** What a path's normal form lacks. */
const IRREGULAR = /\\|(?:^|\/)\.{0,2}(?:\/|$)/;

/** `folder` is empty or ends with a slash. */
function pathFrom(folder: string, target: string): string {
  // Nearly every target starts from the top, its part's folder or the one above, and needs no more care.
  let path = folder + target;
  if (target.startsWith("/")) path = target.slice(1);
  else if (target.startsWith("../"))
    path = folder.slice(0, folder.lastIndexOf("/", folder.length - 2) + 1) + target.slice(3);
  if (!IRREGULAR.test(path)) return path;
  const slashed = target.replaceAll("\\", "/");
  return posix.join("/", slashed.startsWith("/") ? "" : folder.slice(0, -1), slashed).slice(1);
}

function resolve(file: Package, folder: string, target: string): string {
  const path = pathFrom(folder, target);
  if (!path.includes("%") || file.archive.find(path)) return path;
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/** The path of the part that holds the document. `usual` serves when the package does not say. */
export function mainPart(file: Package, root: Relationships, usual: string): string {
  return root.parts("officeDocument").find((path) => file.has(path)) ?? usual;
}

/** The title and author, where the file has them. */
export async function readProperties(file: Package, root: Relationships): Promise<Record<string, string>> {
  const path = root.parts("core-properties")[0] ?? "docProps/core.xml";
  const properties = file.has(path) ? await file.optional("the title and author", () => file.tree(path)) : undefined;
  return titleAndAuthor(child(properties, "dc:title"), child(properties, "dc:creator"));
}

export function titleAndAuthor(title: XmlElement | undefined, author: XmlElement | undefined): Record<string, string> {
  const entries = Object.entries({ title: textOf(title).trim(), author: textOf(author).trim() });
  return Object.fromEntries(entries.filter(([, value]) => value !== ""));
}

/** Of content that is stored twice, for new programs and for old, the one copy to read. */
export function alternative(content: XmlElement): XmlElement | undefined {
  const choice = child(content, "mc:Choice");
  return choice && holdsContent(choice) ? choice : (child(content, "mc:Fallback") ?? choice);
}

function holdsContent({ name, children: nodes }: XmlElement): boolean {
  return (
    name === "a:graphic" || nodes.some((node) => (typeof node === "string" ? /\S/.test(node) : holdsContent(node)))
  );
}
