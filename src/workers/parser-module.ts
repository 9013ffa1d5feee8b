import { pathToFileURL } from "node:url";
import { DocsluiceError, messageOf } from "../core/errors.js";
import { invalidOption, isRecord } from "../core/options.js";
import type { BlobParser } from "../parsers/blob-parser.js";
import { createParser, type ParserOptions } from "../parsers/routing/create-parser.js";
import { isParser } from "../parsers/routing/router.js";
import { forWholeFiles } from "../parsers/routing/whole-files.js";

/** What a `parserModule` exports: one parser for every file, or routes. */
export interface ModuleParsers {
  parser?: BlobParser;
  parsers?: ParserOptions["parsers"];
}

export async function importParsers(modulePath: string): Promise<ModuleParsers> {
  const { default: exported } = await import(/* webpackIgnore: true */ pathToFileURL(modulePath).href).catch(
    (cause) => {
      throw new DocsluiceError(
        "INVALID_OPTION",
        `parserModule ${modulePath} could not be imported: ${messageOf(cause)}`,
        {
          cause,
        },
      );
    },
  );
  if (isParser(exported)) return { parser: exported };
  if (!isRecord(exported) || Object.keys(exported).length === 0) {
    throw invalidOption(
      `The default export of parserModule ${modulePath} must be a parser, or a map of routes like "parsers".`,
    );
  }
  return { parsers: exported as ParserOptions["parsers"] };
}

export function parserWith(recipe: ParserOptions, { parser, parsers }: ModuleParsers, wholeFiles = false): BlobParser {
  if (parser) return createParser({ ...recipe, parser });
  const options = parsers ? { ...recipe, parsers: { ...recipe.parsers, ...parsers } } : recipe;
  return createParser(wholeFiles ? forWholeFiles(options) : options);
}
