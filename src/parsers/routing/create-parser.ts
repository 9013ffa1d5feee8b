import { canonicalType } from "../../blob/mime.js";
import { checkOptions, invalidOption, isRecord, type Rules, rule } from "../../core/options.js";
import { IMAGES_RULE } from "../../kit/pictures/options.js";
import type { BlobParser } from "../blob-parser.js";
import { FORMATS, type FormatOptions } from "../formats.js";
import { formatParser } from "./format-parser.js";
import { withRecipe } from "./recipe.js";
import { ANY_TYPE, isParser, MimeTypeBasedParser, typeOfRoute } from "./router.js";
import { textFallback } from "./text-fallback.js";

export interface ParserOptions extends FormatOptions {
  /** One parser for every blob, or a built-in's name such as `"text"`. */
  parser?: BlobParser | string;
  /** Routes added or replaced, keyed by extension or MIME type. A value may be a built-in's name. */
  parsers?: Record<string, BlobParser | string>;
  /** Whether a file that no parser reads is loaded as text, if it plainly is text. Default: false. */
  unknownAsText?: boolean;
}

const NAMES = FORMATS.map((format) => format.name);
const A_PARSER = `an object with a lazyParse method, or one of ${NAMES.map((name) => `"${name}"`).join(", ")}`;
const isParserOrName = (value: unknown): boolean => isParser(value) || NAMES.includes(value as string);

const FORMAT_RULES: Rules<Omit<FormatOptions, "structure">> = Object.assign(
  {
    format: rule.oneOf(["markdown", "text"], "how rich formats come out (markdown)"),
    emphasis: rule.boolean("mark bold and italics in Markdown"),
    images: IMAGES_RULE,
  },
  ...FORMATS.map((format) => format.rules),
);

export const PARSER_RULES: Rules<ParserOptions> = {
  parser: rule.custom(A_PARSER, isParserOrName, {
    help: `one parser for every file: ${NAMES.join(", ")}`,
    placeholder: "NAME",
    read: (texts) => texts.at(-1),
  }),
  parsers: rule.custom(
    `an object whose values are each ${A_PARSER}`,
    (value) => isRecord(value) && !(value instanceof Map) && Object.values(value).every(isParserOrName),
    {
      help: "the parser for an extension or type, as .dat=csv; may be repeated",
      placeholder: "TYPE=NAME",
      read: (texts) => Object.fromEntries(texts.map((text) => text.split("="))),
    },
  ),
  unknownAsText: rule.boolean("load a file of unknown type if it is plainly text"),
  structure: rule.boolean("add each document's blocks and locations, for citations"),
  ...FORMAT_RULES,
};

/** The parser that `GenericLoader.from` would use with these options. */
export function createParser(options: ParserOptions = {}): BlobParser {
  checkOptions(options, PARSER_RULES);
  const { parser, parsers = {} } = options;
  if (parser && options.parsers) throw invalidOption('"parser" takes every file, so "parsers" would be ignored.');
  if (options.unknownAsText && (parser || parsers[ANY_TYPE])) {
    throw invalidOption(`"${parser ? "parser" : ANY_TYPE}" takes every file, so "unknownAsText" would be ignored.`);
  }
  if (typeof parser === "object") {
    const ignored = Object.keys(FORMAT_RULES).find((name) => options[name as keyof FormatOptions] !== undefined);
    if (ignored) throw invalidOption(`"parser" takes every file, so "${ignored}" would be ignored.`);
    return parser;
  }

  const replaced = new Set(Object.keys(parsers).map((key) => canonicalType(typeOfRoute(key) ?? "")));
  const builtIns = new Map<string, BlobParser>();
  const routes = new Map<string, BlobParser>();
  for (const format of FORMATS) {
    format.check?.(options);
    const builtIn = formatParser(format, options, () => router);
    builtIns.set(format.name, builtIn);
    for (const type of format.types) if (!replaced.has(type)) routes.set(type, builtIn);
    for (const extension of format.extensions?.(options) ?? []) routes.set(extension, builtIn);
  }
  const resolve = (choice: BlobParser | string): BlobParser =>
    typeof choice === "string" ? (builtIns.get(choice) as BlobParser) : choice;
  for (const [key, choice] of Object.entries(parsers)) routes.set(key, resolve(choice));
  const ifText = textFallback(resolve("text"));
  if (parsers[ANY_TYPE] === "text") routes.set(ANY_TYPE, ifText);
  const router: BlobParser = new MimeTypeBasedParser(routes, { fallback: options.unknownAsText ? ifText : undefined });
  return withRecipe(parser ? resolve(parser) : router, options);
}
