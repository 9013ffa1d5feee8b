import { LENGTH_RULE, type LengthFunction } from "../../core/length.js";
import { checkOptions, invalidOption, isRecord, type Rules, rule } from "../../core/options.js";
import type { Format } from "../format.js";
import { type CodeLanguage, LANGUAGES, languageNamed } from "./languages.js";

export interface CodeOptions {
  /** The language of every file, by name or extension. By default each file's extension or shebang says. */
  language?: string;
  /** A file of this many lines or fewer stays whole. Default: 0. */
  parserThreshold?: number;
  /** A document that is larger than this is split along the syntax tree. By default none is. */
  maxChunkSize?: number;
  /** Measures a text for `maxChunkSize`, as in tokens. Default: its `length`. */
  length?: LengthFunction;
  /** Languages of your own. They come before the built-in ones. */
  languages?: CodeLanguage[];
}

const NAMES = rule.custom(
  "an array of strings",
  (value) => Array.isArray(value) && value.every((name) => typeof name === "string" && name !== ""),
);

const LANGUAGE_RULES: Rules<CodeLanguage> = {
  name: rule.string(),
  grammar: rule.string(),
  comment: rule.string(),
  definitions: NAMES,
  extensions: NAMES,
  interpreters: NAMES,
  containers: NAMES,
  wrappers: NAMES,
  prefixes: NAMES,
};

export const CODE_RULES: Rules<CodeOptions> = {
  language: rule.string("the language of source files (by extension or shebang)", "NAME"),
  parserThreshold: rule.integer(0, "keep a source file of this many lines or fewer whole (0)"),
  maxChunkSize: rule.integer(1, "split definitions of more characters along the syntax tree"),
  length: LENGTH_RULE,
  languages: rule.custom("an array of objects", (value) => Array.isArray(value) && value.every(isRecord)),
};

export function checkCodeOptions({ language, languages = [], length, maxChunkSize }: CodeOptions, prefix = ""): void {
  if (length && maxChunkSize === undefined)
    throw invalidOption(`"${prefix}length" would be ignored without "${prefix}maxChunkSize".`);
  for (const [index, own] of languages.entries()) {
    const path = `${prefix}languages[${index}]`;
    checkOptions(own, LANGUAGE_RULES, `${path}.`);
    const missing = (["name", "grammar", "comment", "definitions"] as const).find((key) => own[key] === undefined);
    if (missing) throw invalidOption(`Option "${path}" needs "${missing}".`);
  }
  if (language === undefined || languageNamed(language, languages)) return;
  const names = new Set([...languages, ...LANGUAGES].map(({ name }) => name));
  throw invalidOption(`Unknown language "${language}". The languages are: ${[...names].join(", ")}.`);
}

export const CODE: Format<{ code?: CodeOptions }> = {
  name: "code",
  types: LANGUAGES.flatMap(({ types }) => types),
  extensions: ({ code }) => code?.languages?.flatMap(({ extensions = [] }) => extensions) ?? [],
  version: 2,
  rules: { code: rule.group(CODE_RULES) },
  check: ({ code = {} }) => checkCodeOptions(code, "code."),
};
