import { pathToFileURL } from "node:url";
import { DocsluiceError, messageOf } from "../core/errors.js";
import { invalidOption, isRecord } from "../core/options.js";
import type { BlobParser } from "../parsers/blob-parser.js";
import { createParser, type ParserOptions } from "../parsers/routing/create-parser.js";
import { isParser } from "../parsers/routing/router.js";

export async function buildParser(recipe: ParserOptions, modulePath: string | undefined): Promise<BlobParser> {
  if (modulePath === undefined) return createParser(recipe);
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
  if (isParser(exported)) return createParser({ ...recipe, parser: exported });
  if (!isRecord(exported) || Object.keys(exported).length === 0) {
    throw invalidOption(
      `The default export of parserModule ${modulePath} must be a parser, or a map of routes like "parsers".`,
    );
  }
  return createParser({ ...recipe, parsers: { ...recipe.parsers, ...(exported as ParserOptions["parsers"]) } });
}
