import { GraphicParts, placesGraphic } from "../../kit/drawing/graphics.js";
import { descriptionOf, readTextBody } from "../../kit/drawing/text.js";
import { byline, imageBlocks } from "../../kit/office/inline-builder.js";
import type { Package } from "../../kit/office/package.js";
import { alternative, Relationships } from "../../kit/office/relationships.js";
import { commentBlock } from "../../kit/sheet/readings.js";
import { withTildes } from "../../kit/table/struck.js";
import { child, children, descendants, integer, textOf, type XmlElement, type XmlNode } from "../../kit/xml/tree.js";
import type { BlockInit } from "../../model/blocks.js";
import { cellText, richText } from "./strings.js";

const OVERLAY_KINDS = new Set(["drawing", "comments", "threadedComment"]);

/** The text boxes, pictures' descriptions, charts' captions and comments of a sheet. */
export async function readOverlay(
  file: Package,
  name: string,
  relationships: Relationships,
  workbook: Relationships,
): Promise<BlockInit[]> {
  if (!relationships.all.some(({ kind }) => OVERLAY_KINDS.has(kind))) return [];
  const drawings = await readDrawings(file, relationships);
  const comments = await file.optional("a sheet's comments", () => readComments(file, name, relationships, workbook));
  return drawings.concat(comments ?? []);
}

export async function readDrawings(file: Package, sheet: Relationships): Promise<BlockInit[]> {
  const parts: BlockInit[][] = [];
  for (const path of sheet.parts("drawing"))
    parts.push((await file.optional("a sheet's drawing", () => readDrawing(file, path))) ?? []);
  return parts.flat();
}

async function readDrawing(file: Package, path: string): Promise<BlockInit[]> {
  const relationships = await Relationships.of(file, path);
  const graphics = await GraphicParts.of(file, relationships, { chartData: false });
  return contentOf(await file.tree(path), []).flatMap((element) => {
    if (element.name === "xdr:txBody") return readTextBody(element, relationships);
    return element.name === "xdr:cNvPr" ? imageBlocks(descriptionOf(element)) : (graphics.take(element) ?? []);
  });
}

/** The elements of a drawing that may have something to say. */
function contentOf(node: XmlNode | undefined, found: XmlElement[]): XmlElement[] {
  if (typeof node !== "object") return found;
  const { name } = node;
  if (name === "xdr:txBody" || name === "xdr:cNvPr" || placesGraphic(node)) found.push(node);
  else if (name === "mc:AlternateContent") contentOf(alternative(node), found);
  else for (const inner of node.children) contentOf(inner, found);
  return found;
}

async function readComments(
  file: Package,
  name: string,
  sheet: Relationships,
  workbook: Relationships,
): Promise<BlockInit[]> {
  const [threadsPath] = sheet.parts("threadedComment");
  const [notesPath] = sheet.parts("comments");
  if (!threadsPath && !notesPath) return [];
  const [peoplePath] = workbook.parts("person");
  const threads = threadsPath ? children(await file.tree(threadsPath), "threadedComment") : [];
  const people = threads.length > 0 && peoplePath ? children(await file.tree(peoplePath)) : [];
  const names = new Map(people.map(({ attributes }) => [attributes.id, attributes.displayName]));
  const notes = notesPath ? await file.tree(notesPath) : undefined;
  const authors = descendants(notes, "author").map(textOf);
  // Each thread has a copy among the notes, for older programs.
  const threaded = new Set(threads.map(({ attributes }) => attributes.ref));
  return [
    ...descendants(notes, "comment")
      .filter(({ attributes }) => !threaded.has(attributes.ref))
      .map((note) =>
        commentBlock(
          name,
          note.attributes.ref ?? "",
          authors[integer(note, "authorId") ?? 0] ?? "",
          withTildes(cellText(richText(child(note, "text")))),
        ),
      ),
    ...threads.map((comment) =>
      commentBlock(
        name,
        comment.attributes.ref ?? "",
        byline(names.get(comment.attributes.personId), comment.attributes.dT),
        textOf(child(comment, "text")),
      ),
    ),
  ];
}
