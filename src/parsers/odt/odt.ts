import type { Blob } from "../../blob/blob.js";
import { bodyElements, CONTENT, openOdf } from "../../kit/odf/open.js";
import { TextReader } from "../../kit/odf/text.js";
import type { Package } from "../../kit/office/package.js";
import { titleAndAuthor } from "../../kit/office/relationships.js";
import { blocksOfParts, wordReadings } from "../../kit/word/document.js";
import { child, children } from "../../kit/xml/tree.js";
import type { BlockInit } from "../../model/blocks.js";
import type { Reading } from "../../model/document.js";
import type { ParseContext } from "../format.js";

const META = "meta.xml";

export async function* parseOdt(blob: Blob, context: ParseContext): AsyncGenerator<Reading> {
  const document = await openOdf(blob, context);
  const { file, masterPages } = document;
  file.checkSize(CONTENT, "maxBlobBytes");
  const reader = new TextReader(document);
  // Before the body, whose own styles may have the same names as theirs.
  const [header = [], footer = []] = ["style:header", "style:footer"].map((kind) =>
    masterPages
      .flatMap((page) => children(page))
      .filter(({ name, attributes }) => name.startsWith(kind) && attributes["style:display"] !== "false")
      .flatMap((part) => reader.read(part)),
  );
  // A picture in a header or footer is a logo on every page.
  reader.images = context.images ?? false;
  const body: BlockInit[] = [];
  for await (const batch of bodyElements(document, "text", () => true)) {
    for (const element of batch) {
      await reader.loadObjects(element);
      reader.read(element, body);
    }
  }
  yield* wordReadings(file, blocksOfParts({ header, body, footer, notes: reader.notes }), await readMeta(file));
}

async function readMeta(file: Package): Promise<Record<string, string>> {
  const root = file.has(META) ? await file.optional("the title and author", () => file.tree(META)) : undefined;
  const meta = child(root, "office:meta");
  // Here dc:creator is whoever saved it last.
  return titleAndAuthor(child(meta, "dc:title"), child(meta, "meta:initial-creator") ?? child(meta, "dc:creator"));
}
