import type { Blob } from "../../blob/blob.js";
import { type Context, warning } from "../../core/context.js";
import type { Document } from "../../core/document.js";
import { messageOf } from "../../core/errors.js";
import { addFields } from "../../core/metadata.js";
import { isRecord } from "../../core/options.js";
import { parseText } from "./text.js";

const FRONT_MATTER = /^\n*---[ \t]*\n((?:[^\n]*\n)*?)(?:---|\.\.\.)[ \t]*(?:\n+|$)/;
/** Front matter ends within this many characters; past that, the first line was a rule. */
const MAX_FRONT_MATTER = 256 * 1024;

export async function* parseMarkdown(blob: Blob, context: Context): AsyncGenerator<Document> {
  for await (const { pageContent, metadata } of parseText(blob, context)) {
    const [block = "", yaml] = FRONT_MATTER.exec(pageContent.slice(0, MAX_FRONT_MATTER)) ?? [];
    const fields = yaml === undefined ? undefined : await readFields(yaml, blob.source, context);
    if (fields) addFields(metadata, fields);
    yield { pageContent: fields ? pageContent.slice(block.length) : pageContent, metadata };
  }
}

/** Nothing, if what stands between the two rules is prose and not a map of fields. */
async function readFields(yaml: string, source: string, context: Context): Promise<object | undefined> {
  if (yaml.trim() === "") return {};
  const { parseDocument, visit } = await import("yaml");
  try {
    const document = parseDocument(yaml, { intAsBigInt: true, stringKeys: true, resolveKnownTags: false });
    if (document.errors[0]) throw document.errors[0];
    visit(document, {
      // A postcode such as 00501, or the version 1.10, is not the number that it spells.
      Scalar(_, node) {
        const isNumber = typeof node.value === "number" || typeof node.value === "bigint";
        if (isNumber && /^[+-]?0\d|\.\d+0$/.test(node.source ?? "")) node.value = node.source;
      },
      Alias(_, node, ancestors) {
        const target = node.resolve(document);
        if (target && ancestors.includes(target)) throw new Error("an alias refers to itself");
      },
    });
    const fields: unknown = document.toJS();
    return isRecord(fields) ? fields : undefined;
  } catch (error) {
    if (!/^[\w-]+:/.test(yaml)) return undefined;
    const cause = messageOf(error).split("\n", 1)[0]?.replace(/:$/, "");
    context.warn(
      warning("BAD_FRONT_MATTER", source, `the front matter is not valid YAML (${cause}), so it stays in the text.`),
    );
    return undefined;
  }
}
