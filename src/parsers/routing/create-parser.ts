import { canonicalType } from "../../blob/mime.js";
import { once } from "../../core/once.js";
import { checkOptions, invalidOption, isRecord, type Rules, rule } from "../../core/options.js";
import { IMAGES_RULE } from "../../kit/pictures/options.js";
import type { BlobParser } from "../blob-parser.js";
import type { BuiltInFormat } from "../format.js";
import { FORMATS, type FormatOptions, formatNamed } from "../formats.js";
import { formatParser } from "./format-parser.js";
import { withRecipe } from "./recipe.js";
import { isParser, MimeTypeBasedParser } from "./router.js";
import { ANY_TYPE, type Choice, Routes, RouteTable, typeOfRoute } from "./routes.js";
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

  for (const { check } of FORMATS) check?.(options);
  // A built-in parser is made when a file needs it.
  const builtIns = new Map<string, BlobParser>();
  const parserOf = (choice: Choice): BlobParser => {
    if (typeof choice !== "string") return choice;
    const builtIn =
      builtIns.get(choice) ?? formatParser(formatNamed(choice) as BuiltInFormat<FormatOptions>, options, () => router);
    builtIns.set(choice, builtIn);
    return builtIn;
  };
  const ifText = textFallback(parserOf("text"));
  const own = parsers[ANY_TYPE] === "text" ? { ...parsers, [ANY_TYPE]: ifText } : parsers;
  const isUsual = !options.parsers && !FORMATS.some(({ extensions }) => extensions?.(options).length);
  const routes = new Routes(isUsual ? usualTable() : routeTable(own, options), parserOf);
  const router: BlobParser = new MimeTypeBasedParser(routes, { fallback: options.unknownAsText ? ifText : undefined });
  return withRecipe(parser ? parserOf(parser) : router, options);
}

const usualTable = once(() => routeTable({}, {}));

/** The built-in routes, with the caller's own added or in their place. */
function routeTable(own: Record<string, Choice>, options: FormatOptions): RouteTable {
  const replaced = new Set(Object.keys(own).map((key) => canonicalType(typeOfRoute(key) ?? "")));
  const routes = new Map<string, Choice>();
  for (const { name, types, extensions } of FORMATS) {
    for (const type of types) if (!replaced.has(type)) routes.set(type, name);
    for (const extension of extensions?.(options) ?? []) routes.set(extension, name);
  }
  for (const [key, choice] of Object.entries(own)) routes.set(key, choice);
  return new RouteTable([...routes]);
}
