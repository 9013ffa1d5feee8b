import type { Blob } from "../../blob/blob.js";
import type { Context } from "../../core/context.js";
import { addFields } from "../../core/metadata.js";
import type { Document } from "../../model/document.js";
import { parseText } from "../text/text.js";

const FRONT_MATTER = /^\n*---[ \t]*\n((?:[^\n]*\n)*?)(?:---|\.\.\.)[ \t]*(?:\n+|$)/;
/** Front matter ends within this many characters; past that, the first line was a rule. */
const MAX_FRONT_MATTER = 64 * 1024;

let frontMatter: Promise<typeof import("./front-matter.js")> | undefined;

export async function* parseMarkdown(blob: Blob, context: Context): AsyncGenerator<Document> {
  for await (const document of parseText(blob, context)) {
    const [block = "", yaml] = FRONT_MATTER.exec(document.pageContent.slice(0, MAX_FRONT_MATTER)) ?? [];
    if (yaml !== undefined) {
      frontMatter ??= import("./front-matter.js");
      const fields = (await frontMatter).readFields(yaml, blob.source, context);
      addFields(document.metadata, fields ?? {});
      if (fields) document.pageContent = document.pageContent.slice(block.length);
    }
    yield document;
  }
}
