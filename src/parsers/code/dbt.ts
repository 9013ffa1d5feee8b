import { lineAround, type Outline, shorten, type TextDefinition, textOutline, trim } from "./spans.js";

const DBT_CALL = /\{\{-?\s*(?:(?:ref|source|config)\s*\(|this\s*-?\}\})/;
const BLOCK_START = /\{%-?\s*(macro|test|snapshot|materialization)\s+(\w+)/g;
const IN_MODELS = /(?:^|[\\/])models[\\/]/;
const COMMENT = /--.*|\/\*[\s\S]{0,4000}?\*\//g;
/** A query starts within this many characters, after any comments. */
const HEAD = 8000;
/** A `{# #}` or `--` comment that ends on the line above. */
const COMMENT_ABOVE = /(?:\{#(?:(?!#\})[\s\S])*#\}|(?:^[ \t]*--.*\r?\n)*^[ \t]*--.*)[ \t]*\r?\n[ \t]*(?![\s\S])/m;
/** How far above a tag its comment is looked for, so that the search stays short. */
const MAX_COMMENT = 2000;

/**
 * The outline of a file of a dbt project, or nothing for other SQL. Macros, tests and snapshots have their names in
 * their tags. A model is one query, which dbt names after its file.
 */
export function scanDbt(text: string, fileName: string | undefined, source: string): Outline | undefined {
  const blocks = [...namedBlocks(text)];
  if (blocks.length > 0) return textOutline(text, "--", blocks);
  if (!fileName || !(DBT_CALL.test(text) || (IN_MODELS.test(source) && isOneQuery(text)))) return undefined;
  const symbol = shorten(fileName.replace(/\.sql$/i, ""));
  return textOutline(text, "--", [{ ...trim(text, { start: 0, end: text.length }), symbol, signature: symbol }]);
}

function isOneQuery(text: string): boolean {
  return !text.includes(";") && /^\s*(?:select|with)\b/i.test(text.slice(0, HEAD).replace(COMMENT, ""));
}

function* namedBlocks(text: string): Generator<TextDefinition> {
  const opening = new RegExp(BLOCK_START);
  let done = 0;
  for (let match = opening.exec(text); match; match = opening.exec(text)) {
    const closing = new RegExp(String.raw`\{%-?\s*end${match[1]}\s*-?%\}`, "g");
    closing.lastIndex = opening.lastIndex;
    const end = closing.test(text) ? closing.lastIndex : text.length;
    const comment = COMMENT_ABOVE.exec(text.slice(Math.max(done, match.index - MAX_COMMENT), match.index))?.[0] ?? "";
    const signature = lineAround(text, match.index, { start: match.index, end });
    yield { start: match.index - comment.length, end, symbol: shorten(match[2] as string), signature };
    opening.lastIndex = done = end;
  }
}
