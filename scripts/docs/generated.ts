import { readFileSync } from "node:fs";
import { optionsReference } from "./options-reference.js";

/** A block of code that follows a link to an example, on a line of its own, shows that file. */
export const SHOWN_EXAMPLE = /^(\[(examples\/[\w./-]+)\]\(.*\):\n\n```ts\n)[\s\S]*?^```$/gm;
/** The recipe's own words say what the example's opening comment does. */
const OPENING_COMMENT = /^(?:\/\/.*\n)+/;

function withExamples(page: string): string {
  return page.replace(SHOWN_EXAMPLE, (_, opening, path) => {
    return `${opening}${readFileSync(path, "utf8").replace(OPENING_COMMENT, "")}\`\`\``;
  });
}

/** The pages that follow from the code, each with the text that it should have. */
export async function generatedPages(): Promise<Record<string, string>> {
  return {
    "docs/options.md": await optionsReference(),
    "docs/recipes.md": withExamples(readFileSync("docs/recipes.md", "utf8")),
  };
}
