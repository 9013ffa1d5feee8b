import type { Inline, Span } from "../model/blocks.js";
import { plainText } from "../model/inline.js";
import { escapeInline, SPAN } from "./escape.js";
import { type FlatSpan, withMarks } from "./marks.js";

type Markup = Exclude<FlatSpan, string>;
type InlinePlace = "block" | "cell";

/** A link that runs something, or leads nowhere, is written as its words. */
const NO_DESTINATION = /^[\s\p{Cc}]*(?:$|(?:javascript|vbscript|data):)/iu;

const PAIRED_SIGNS = ["`", "*", "_", "~"];
/** What a link's label may need an escape or a change for. */
const NOT_PLAIN_LABEL = /[\\`*_~<&[\]\0\r\n\u2028\u2029]|:\/\/|www\.|!$/i;
const NOT_PLAIN_TARGET = /[^!-~]|[()<>\\|`]/;

/** An inline as Markdown, with each line trimmed. */
export function markdownText(inline: Inline, place: InlinePlace = "block"): string {
  if (typeof inline === "string") return escapeInline(trimLines(withoutNul(inline)));
  if (inline.length === 1 && typeof inline[0] === "string") return markdownText(inline[0]);
  const only = inline.length === 1 ? inline[0] : undefined;
  // Most of a web page's blocks are one link of a menu.
  if (typeof only === "object" && only.type === "link") {
    const label = plainLabel(only);
    if (label && label !== only.url && label === label.trim() && !NO_DESTINATION.test(only.url))
      return `[${label}](${only.url})`;
  }
  const { text, spans } = outline(inline, place, false);
  if (spans.length === 0) return escapeInline(trimLines(text));
  const ownSigns = signsIn(spans);
  const neighbours = ownSigns + signsIn(text);
  // Some readers lose their way in brackets that come before code with a longer fence.
  const signs = ownSigns + (spans.some((span) => isCode(span) && span.text.includes("`")) ? "[" : "");
  // A colon after a footnote's mark would make it the note itself.
  const colon = spans.some((span) => span.type === "footnote") ? ":" : "";
  return fill(escapeInline(trimLines(text), signs + colon), spans, (span) => writeSpan(span, place, neighbours));
}

/** The label of a link in which nothing needs an escape. */
function plainLabel({ text, url }: Extract<Span, { type: "link" }>): string | undefined {
  const label = typeof text === "string" ? text : text.length === 1 ? text[0] : undefined;
  return typeof label === "string" && !NOT_PLAIN_LABEL.test(label) && !NOT_PLAIN_TARGET.test(url) ? label : undefined;
}

/** The literal text, with a stand-in for each span: markup can form across spans, so it is escaped as one. */
function outline(inline: Inline, place: InlinePlace, inLink: boolean): { text: string; spans: Markup[] } {
  let text = "";
  const spans: Markup[] = [];
  const add = (span: FlatSpan): void => {
    if (typeof span === "string") text += withoutNul(span);
    else if (span.type === "footnote" || span.type === "mark") {
      text += SPAN;
      spans.push(span);
    } else if (isOnlyText(span, place, inLink)) withMarks(span.text).forEach(add);
    else {
      const words = plainText(span.text);
      text += /^\s/.test(words) ? ` ${SPAN}` : SPAN;
      spans.push(span);
      if (/\s/.test(words.slice(-1))) text += " ";
    }
  };
  joinCode(withMarks(inline)).forEach(add);
  return { text, spans };
}

/** Side by side, the fences of two code spans would run together. */
function joinCode(spans: FlatSpan[]): FlatSpan[] {
  const joined: FlatSpan[] = [];
  for (const span of spans) {
    const last = joined.at(-1);
    if (isCode(span) && isCode(last)) joined[joined.length - 1] = { type: "code", text: last.text + span.text };
    else if (span !== "") joined.push(span);
  }
  return joined;
}

const isCode = (span: FlatSpan | undefined): span is Extract<Span, { type: "code" }> =>
  typeof span === "object" && span.type === "code";

function isOnlyText(
  span: Exclude<Markup, { type: "footnote" | "mark" }>,
  place: InlinePlace,
  inLink: boolean,
): boolean {
  const words = withoutNul(plainText(span.text)).trim();
  if (words === "") return true;
  if (span.type === "link") return inLink || NO_DESTINATION.test(span.url) || words === span.url;
  // Code has no escapes, so it cannot hold what would end its cell or its link.
  return span.type === "code" && ((place === "cell" && words.includes("\\|")) || (inLink && /[[\]`\\]/.test(words)));
}

/** Which of the signs that work in pairs the spans hold or are written with. */
function signsIn(spans: string | FlatSpan[]): string {
  const text = textWithSigns(spans);
  let signs = "";
  for (const sign of PAIRED_SIGNS) if (text.includes(sign)) signs += sign;
  return signs;
}

function textWithSigns(inline: string | FlatSpan[]): string {
  if (typeof inline === "string") return inline;
  let text = "";
  for (const span of inline) {
    if (typeof span === "string") text += span;
    else if (span.type === "link") text += span.url + textWithSigns(withMarks(span.text));
    else if (span.type !== "footnote") text += span.type === "code" ? `\`${span.text}` : span.text;
  }
  return text;
}

function fill(text: string, spans: Markup[], write: (span: Markup) => string): string {
  let filled = "";
  let from = 0;
  for (const span of spans) {
    const at = text.indexOf(SPAN, from);
    filled += text.slice(from, at) + write(span);
    from = at + 1;
  }
  return filled + text.slice(from);
}

function writeSpan(span: Markup, place: InlinePlace, neighbours: string): string {
  switch (span.type) {
    case "mark":
      return span.text;
    case "footnote":
      return `[^${span.label}]`;
    case "code": {
      const code = oneLine(withoutNul(span.text));
      const fence = "`".repeat(longestBacktickRun(code) + 1);
      const padding = fence.length > 1 ? " " : "";
      return fence + padding + code + padding + fence;
    }
    case "math": {
      const fence = span.display ? "$$" : "$";
      // A space keeps "a<b" from opening a tag, and means nothing in LaTeX.
      return (
        fence +
        oneLine(span.text)
          .replaceAll("\\|", "\\Vert ")
          .replace(/<(?=\S)/g, "< ") +
        fence
      );
    }
    case "link": {
      const plain = plainLabel(span);
      if (plain !== undefined) return `[${plain.trim()}](${span.url})`;
      const { text, spans } = outline(span.text, place, true);
      // The stand-in at the end is for the closing bracket, which a backslash must not escape.
      const escaped = escapeInline(oneLine(text) + SPAN, neighbours).slice(0, -1);
      const label = escaped.replace(/\\[!-/:-@[-`{-~]|[[\]]/g, (found) => (found.length > 1 ? found : `\\${found}`));
      const target = span.url.toWellFormed().replace(/[\s()<>\\|`\0]/g, percentEncode);
      return `[${fill(label, spans, (inner) => writeSpan(inner, place, neighbours))}](${target})`;
    }
  }
}

const percentEncode = (sign: string): string =>
  sign === "(" ? "%28" : sign === ")" ? "%29" : encodeURIComponent(sign);
const withoutNul = (text: string): string => (text.includes(SPAN) ? text.replaceAll(SPAN, "") : text);

export function longestBacktickRun(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
}

export function trimLines(text: string): string {
  if (!/[\r\n\u2028\u2029]/.test(text)) return text.trim();
  const lines = text.split(/\r\n|[\r\n\u2028\u2029]/).map((line) => line.trim());
  return lines
    .join("\n")
    .replace(/\n{3,}/g, "\n\n")
    .trim();
}

export const oneLine = (text: string): string => trimLines(text).replace(/\n+/g, " ");
