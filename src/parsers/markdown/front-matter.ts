import { isPair, parseDocument, visit } from "yaml";
import { type Context, warning } from "../../core/context.js";
import { messageOf } from "../../core/errors.js";
import { limitExceeded } from "../../core/limits.js";
import { isRecord } from "../../core/options.js";
import { isDeeperThan } from "../../kit/nesting.js";

/** A postcode such as 00501, a phone number such as +15550100, or a hash such as 1234e56. */
const CODE = /^(?:0\d|\+\d{7}|\d{3,}e\d+$)/;
/** 1.10 is another version than 1.1. Other final zeros, as in 19.90 or 0.50, are those of amounts. */
const TENTH_VERSION = /^\d\.10$/;
const VERSION_KEY = /version|release|revision|chapter|section/i;

/** Nothing, if what stands between the two rules is prose and not a map of fields. */
export function readFields(yaml: string, source: string, context: Context): object | undefined {
  if (yaml.trim() === "") return {};
  let fields: unknown;
  try {
    fields = parseYaml(yaml);
  } catch (error) {
    if (!/^\s*[\w-]+:/.test(yaml)) return undefined;
    const cause = messageOf(error).split("\n", 1)[0]?.replace(/:$/, "");
    const detail = `the front matter is not valid YAML (${cause}), so it stays in the text.`;
    context.warn(warning("BAD_FRONT_MATTER", source, detail));
  }
  if (!isRecord(fields)) return undefined;
  const { limits } = context;
  if (isDeeperThan(fields, limits.maxDepth))
    throw limitExceeded(source, "the front matter's nesting", "maxDepth", limits);
  return fields;
}

function parseYaml(yaml: string): unknown {
  // The empty line stands for the opening rule, so that an error has the file's line number.
  const document = parseDocument(`\n${yaml}`, {
    intAsBigInt: true,
    stringKeys: true,
    resolveKnownTags: false,
    merge: true,
  });
  if (document.errors[0]) throw document.errors[0];
  visit(document, {
    Scalar(_, node, ancestors) {
      if (typeof node.value !== "number" && typeof node.value !== "bigint") return;
      const typed = node.source ?? "";
      const isVersion = TENTH_VERSION.test(typed) || VERSION_KEY.test(String(ancestors.findLast(isPair)?.key));
      if (CODE.test(typed) || (isVersion && String(node.value) !== typed)) node.value = typed;
    },
    Alias(_, node, ancestors) {
      const target = node.resolve(document);
      if (target && ancestors.includes(target)) throw new Error("an alias refers to itself");
    },
  });
  return document.toJS();
}
