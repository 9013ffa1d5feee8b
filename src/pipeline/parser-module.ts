import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { toLocalPath } from "../blob/blob.js";
import type { BlobParser } from "../blob/contracts.js";
import { DocsluiceError, messageOf } from "../core/errors.js";
import { invalidOption, isRecord } from "../core/options.js";
import { createParser, type ParserOptions } from "../parsers/create-parser.js";
import { recipeOf } from "../parsers/recipe.js";
import { isParser } from "../parsers/router.js";
import type { Plan } from "./plan.js";

export function modulePathOf({ options }: Plan): string | undefined {
  return options.parserModule === undefined ? undefined : resolve(toLocalPath(options.parserModule));
}

/** The plan's parser, with whatever its `parserModule` adds. */
export async function parserFor(plan: Plan): Promise<BlobParser> {
  const modulePath = modulePathOf(plan);
  return modulePath === undefined ? plan.parser : await buildParser(recipeOf(plan.parser) ?? {}, modulePath);
}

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
