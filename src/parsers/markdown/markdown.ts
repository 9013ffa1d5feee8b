import type { Blob } from "../../blob/blob.js";
import { type Context, warning } from "../../core/context.js";
import { addFields } from "../../core/metadata.js";
import { countLineEnds } from "../../core/text.js";
import type { Reading } from "../../model/document.js";
import { markdownBlocks } from "../../model/markdown/blocks.js";
import { verbatim } from "../../model/verbatim.js";
import { readText } from "../text/text.js";
import { withoutPictures } from "./pictures.js";

const FRONT_MATTER = /^\n*---[ \t]*\n((?:[^\n]*\n)*?)(?:---|\.\.\.)[ \t]*(?:\n+|$)/;
/** Front matter ends within this many characters; past that, the first line was a rule. */
const MAX_FRONT_MATTER = 64 * 1024;

let frontMatter: Promise<typeof import("./front-matter.js")> | undefined;

export async function* parseMarkdown(blob: Blob, context: Context): AsyncGenerator<Reading> {
  const file = await readText(blob, context);
  if (!file) return;
  const { metadata } = file;
  const [head = "", yaml] = FRONT_MATTER.exec(file.text.slice(0, MAX_FRONT_MATTER)) ?? [];
  if (yaml !== undefined) frontMatter ??= import("./front-matter.js");
  const fields = yaml === undefined ? undefined : (await frontMatter)?.readFields(yaml, blob.source, context);
  addFields(metadata, fields ?? {});
  const taken = fields ? head : "";
  const { text, oldLine } = withoutPictures(file.text.slice(taken.length));
  if (!/\S/.test(text)) {
    const detail = fields ? "it holds front matter and no text." : "it holds pictures and no text.";
    return context.warn(warning("NO_TEXT", blob.source, detail));
  }
  const firstLine = 1 + countLineEnds(taken);
  const blocks = context.structure ? markdownBlocks(text, (line) => firstLine + oldLine(line)) : [verbatim(text)];
  yield { blocks, metadata, format: "markdown" };
}
