import type { BlobParser } from "../blob-parser.js";

/** Options from which `createParser` makes a parser again, in another process. */
export type Recipe = Readonly<Record<string, unknown>>;

const recipes = new WeakMap<BlobParser, Recipe>();

export function withRecipe(parser: BlobParser, recipe: object): BlobParser {
  recipes.set(parser, { ...recipe });
  return parser;
}

/** Nothing for a parser of the caller's own. */
export function recipeOf(parser: BlobParser): Recipe | undefined {
  return recipes.get(parser);
}
