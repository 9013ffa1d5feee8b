import type { Blob } from "../../blob/blob.js";
import { byline, signed } from "../../kit/office/inline-builder.js";
import { NOTE_KINDS, Notes } from "../../kit/office/notes.js";
import { Package } from "../../kit/office/package.js";
import { distinctFurniture } from "../../kit/office/paragraphs.js";
import { mainPart, Relationships, readProperties } from "../../kit/office/relationships.js";
import { children } from "../../kit/xml/tree.js";
import type { BlockInit } from "../../model/blocks.js";
import { flattenBlocks, showsText } from "../../model/flatten.js";
import type { OptionsOf, ParseContext, ReaderOutput } from "../format.js";
import { embeddedDocuments } from "../routing/embedded.js";
import { Numbering } from "./numbering.js";
import type { DOCX } from "./options.js";
import { isBlockElement, Story, type WordDocument } from "./story.js";
import { WordStyles } from "./styles.js";

export async function* parseDocx(
  blob: Blob,
  context: ParseContext,
  options: OptionsOf<typeof DOCX>,
): AsyncGenerator<ReaderOutput> {
  const { engine, styleMap } = options.docx ?? {};
  const file = await Package.open(blob, context);
  const root = await Relationships.of(file, "");
  const main = mainPart(file, root, "word/document.xml");
  file.checkSize(main, "maxBlobBytes");
  const relationships = await Relationships.of(file, main);
  const blocks =
    engine === "mammoth"
      ? await (await import("./mammoth.js")).readWithMammoth(blob, file, styleMap)
      : await readDocument(file, main, relationships);

  const inserted = relationships.parts("aFChunk");
  if (showsText(blocks)) yield { blocks, metadata: await readProperties(file, root) };
  else if (inserted.length === 0) file.warn("NO_TEXT", "has no text.");
  if (inserted.length > 0) yield* (await import("./inserted.js")).insertedDocuments(blob, file, inserted, context);
  yield* embeddedDocuments(blob, file, context);
}

async function readDocument(file: Package, main: string, relationships: Relationships): Promise<BlockInit[]> {
  const definitions = async (kind: string): Promise<string> => {
    const path = relationships.parts(kind)[0] ?? `word/${kind}.xml`;
    return (file.has(path) && (await file.optional(`its ${kind}`, () => file.text(path)))) || "";
  };
  const styles = new WordStyles(file, await definitions("styles"));
  const numbering = new Numbering(file, await definitions("numbering"), styles);
  const document: WordDocument = { file, styles, numbering, notes: new Notes(), images: file.context.images };

  const story = await Story.of(document, main, relationships);
  const body: BlockInit[] = [];
  let hasBody = false;
  for await (const batch of file.elements(main, isBlockElement, (name) => name === "w:body")) {
    hasBody ||= batch.some(({ name }) => name === "w:body");
    for (const element of batch) story.read(element, body);
  }
  if (!hasBody) throw file.malformed(`its part ${main} is no Word document. If it is of another type, set fileType.`);

  const headers = await readFurniture(document, relationships, "header");
  const footers = await readFurniture(document, relationships, "footer");
  await readNotes(document, relationships);
  return [...headers, ...body, ...footers, ...document.notes.blocks()];
}

async function readFurniture(
  document: WordDocument,
  relationships: Relationships,
  role: "header" | "footer",
): Promise<BlockInit[]> {
  const paths = relationships.parts(role);
  const parts: BlockInit[][] = [];
  // A picture here is a logo on every page.
  const withoutPictures = { ...document, images: false };
  for (const path of paths.sort((a, b) => a.length - b.length || (a < b ? -1 : 1))) {
    const read = async (): Promise<BlockInit[]> =>
      (await Story.of(withoutPictures, path)).read(await document.file.tree(path));
    parts.push((await document.file.optional("a header or footer", read)) ?? []);
  }
  return distinctFurniture(parts.flat(), role);
}

/** A footnote whose reference was deleted goes with it. A comment is kept even without one, as replies often are. */
async function readNotes(document: WordDocument, relationships: Relationships): Promise<void> {
  const { file, notes } = document;
  for (const kind of NOTE_KINDS) {
    const [path] = relationships.parts(`${kind}s`);
    if (path === undefined || (kind !== "comment" && notes.count(kind) === 0)) continue;
    await file.optional(`its ${kind}s`, async () => {
      const story = await Story.of(document, path);
      for (const note of children(await file.tree(path), `w:${kind}`)) {
        const { "w:id": id = "", "w:author": author, "w:date": time } = note.attributes;
        if (kind === "comment" || notes.has(kind, id))
          notes.label(kind, id, signed(byline(author, time), flattenBlocks(story.read(note))));
      }
    });
  }
}
