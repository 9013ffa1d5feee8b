import type { Blob } from "../../blob/blob.js";
import { bodyElements, CONTENT, openOdf } from "../../kit/odf/open.js";
import { TextReader } from "../../kit/odf/text.js";
import type { Package } from "../../kit/office/package.js";
import { distinctFurniture } from "../../kit/office/paragraphs.js";
import { titleAndAuthor } from "../../kit/office/relationships.js";
import { child, children } from "../../kit/xml/tree.js";
import type { BlockInit } from "../../model/blocks.js";
import type { Reading } from "../../model/document.js";
import { showsText } from "../../model/flatten.js";
import type { ParseContext } from "../format.js";

const META = "meta.xml";

export async function* parseOdt(blob: Blob, context: ParseContext): AsyncGenerator<Reading> {
  const document = await openOdf(blob, context);
  const { file, masterPages } = document;
  file.checkSize(CONTENT, "maxBlobBytes");
  const reader = new TextReader(document);
  // Before the body, whose own styles may have the same names as theirs.
  const [headers = [], footers = []] = (["header", "footer"] as const).map((role) => {
    const parts = masterPages.flatMap((page) => children(page).filter(({ name }) => name.startsWith(`style:${role}`)));
    const shown = parts.filter(({ attributes }) => attributes["style:display"] !== "false");
    return distinctFurniture(
      shown.flatMap((part) => reader.read(part)),
      role,
    );
  });
  // A picture in a header or footer is a logo on every page.
  reader.images = context.images ?? false;
  const body: BlockInit[] = [];
  for await (const batch of bodyElements(document, "text", () => true)) {
    for (const element of batch) {
      await reader.loadObjects(element);
      reader.read(element, body);
    }
  }
  const blocks = [...headers, ...body, ...footers, ...reader.notes.blocks()];
  if (showsText(blocks)) yield { blocks, metadata: await readMeta(file) };
  else file.warn("NO_TEXT", "has no text.");
}

async function readMeta(file: Package): Promise<Record<string, string>> {
  const root = file.has(META) ? await file.optional("the title and author", () => file.tree(META)) : undefined;
  const meta = child(root, "office:meta");
  // Here dc:creator is whoever saved it last.
  return titleAndAuthor(child(meta, "dc:title"), child(meta, "meta:initial-creator") ?? child(meta, "dc:creator"));
}
