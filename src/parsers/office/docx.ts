import type { Blob } from "../../blob/blob.js";
import { ZipArchive } from "../../blob/zip.js";
import type { Document } from "../../core/document.js";
import { DocsluiceError } from "../../core/errors.js";
import type { ParseContext, RichTextOptions } from "../format.js";
import type { Block } from "../markdown/blocks.js";
import { writeBlocks } from "../markdown/writer.js";
import { XmlPass } from "../xml/pass.js";

export async function* parseDocx(
  blob: Blob,
  context: ParseContext,
  options: RichTextOptions,
): AsyncGenerator<Document> {
  const archive = await ZipArchive.open(blob, context);
  const main = archive.find("word/document.xml");
  if (!main) throw new DocsluiceError("MALFORMED", "it has no word/document.xml.", { source: blob.source });

  const blocks: Block[] = [];
  const tables: string[][][] = [];
  let text = "";
  let level = 0;
  let inText = false;
  const pass = new XmlPass(blob.source, context.limits, {
    open(name, attributes) {
      if (name === "w:t") inText = true;
      else if (name === "w:tab" || name === "w:br") text += " ";
      else if (name === "w:pStyle") level = Number(/^Heading(\d)$/.exec(attributes["w:val"] ?? "")?.[1] ?? 0);
      else if (name === "w:tbl") tables.push([]);
      else if (name === "w:tr") tables.at(-1)?.push([]);
    },
    text(part) {
      if (inText) text += part;
    },
    close(name) {
      if (name === "w:t") inText = false;
      else if (name === "w:tbl") blocks.push({ type: "table", rows: tables.pop() ?? [] });
      else if (name === "w:p" && tables.length > 0) text += "\n";
      else if (name === "w:p" || name === "w:tc") {
        if (name === "w:tc") tables.at(-1)?.at(-1)?.push(text);
        else blocks.push(level > 0 ? { type: "heading", level, text } : { type: "paragraph", text });
        text = "";
        level = 0;
      }
    },
  });
  pass.end((await archive.read(main)).toString());
  const pageContent = writeBlocks(blocks, options.format);
  if (pageContent) yield { pageContent, metadata: {} };
}
