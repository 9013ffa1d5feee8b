import type { Inline, Span } from "../blocks.js";
import { appendSpan, simplest } from "../inline.js";

const ESCAPE = /\\([!-/:-@[-`{-~])/g;
/** Each part is bounded, so that a text full of signs that never close is read in linear time. */
const MARKUP = new RegExp(
  [
    ESCAPE.source,
    "(?<fence>`{1,3})(?<code>[^`].{0,999}?)\\k<fence>",
    "\\[\\^(?<label>[^\\]\\s]{1,64})\\]",
    "(?<picture>!?)\\[(?<words>(?:\\\\.|[^[\\]\\\\]){0,500})\\]\\((?<url>[^\\s()]{0,2000})(?: [^()]{0,200})?\\)",
    "(?<sign>\\*\\*|~~|\\*|(?<![\\p{L}\\p{N}_])__?)(?<styled>[^\\s*_~].{0,499}?)(?<![\\s\\\\])\\k<sign>(?<!_(?=[\\p{L}\\p{N}]))",
  ].join("|"),
  "gsu",
);

export const withoutEscapes = (markdown: string): string => markdown.replace(ESCAPE, "$1");

/** The usual marks of a Markdown text as spans. What it does not know stays text. */
export function readInlineMarkdown(markdown: string): Inline {
  if (!/[\\`[*_~]/.test(markdown)) return markdown;
  const spans: Span[] = [];
  let done = 0;
  for (const found of markdown.matchAll(MARKUP)) {
    if (found.index > done) appendSpan(spans, markdown.slice(done, found.index));
    appendSpan(spans, found[1] ?? spanOf(found.groups ?? {}));
    done = found.index + found[0].length;
  }
  if (done < markdown.length) appendSpan(spans, markdown.slice(done));
  return simplest(spans);
}

function spanOf({
  code,
  label,
  picture,
  words = "",
  url,
  sign,
  styled = "",
}: Record<string, string | undefined>): Span {
  if (code !== undefined) return { type: "code", text: code.trim() };
  if (label !== undefined) return { type: "footnote", label };
  if (url !== undefined)
    return picture ? withoutEscapes(words) : { type: "link", url, text: readInlineMarkdown(words) };
  return {
    type: sign === "~~" ? "strike" : sign?.length === 2 ? "strong" : "emphasis",
    text: readInlineMarkdown(styled),
  };
}
