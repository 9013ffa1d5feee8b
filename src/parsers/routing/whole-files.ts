import { isRecord } from "../../core/options.js";
import { PARSER_RULES, type ParserOptions } from "./create-parser.js";

/** The values of `split` that keep a table, or a text that runs over pages, in one piece. */
const WHOLE_SPLITS = ["file", "sheet"];

/** The options under which files are cut into as few documents as they can be. What the caller has set stays. */
export function forWholeFiles(options: ParserOptions): ParserOptions {
  const whole: Record<string, unknown> = { ...options };
  for (const [name, { group }] of Object.entries(PARSER_RULES)) {
    const split = WHOLE_SPLITS.find((value) => group?.split?.accepts(value));
    const given = isRecord(whole[name]) ? whole[name] : {};
    // Columns can be chosen only for rows.
    if (split && !given.contentColumns && !given.metadataColumns)
      whole[name] = { ...given, split: given.split ?? split };
  }
  whole.code = { ...options.code, parserThreshold: Infinity };
  // As text, a Markdown file keeps its front matter.
  if (!options.parser) whole.parsers = { "text/markdown": "text", ...options.parsers };
  return whole;
}
