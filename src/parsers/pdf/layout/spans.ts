import type { Inline, Span } from "../../../model/blocks.js";
import { appendSpan, EMPHASIS, plainText, STRIKE, STRONG, type Styling, simplest } from "../../../model/inline.js";
import type { TextRun } from "../page.js";
import { expand } from "./geometry.js";
import type { Line } from "./lines.js";
import { WORD_CHARACTER } from "./marks.js";

/** Gives a text that was put together from these lines its links, marks and styles, leaving out all before `from`. */
export type ToInline = (text: string, lines: readonly Line[], from?: number) => Inline;

function stylingOf({ style: { font }, markup }: TextRun): Styling {
  return (font.bold ? STRONG : 0) | (font.italic ? EMPHASIS : 0) | (markup?.isStruck ? STRIKE : 0);
}

/** `styles` are those that are wanted. Bold and italics cost time, and most loads do not write them. */
export function inlinesWith(styles: Styling): ToInline {
  const isMarked = (run: TextRun): boolean => run.markup !== undefined || (stylingOf(run) & styles) !== 0;
  return (text, lines, from = 0) => {
    if (!lines.some((line) => line.runs.some(isMarked))) return text.slice(from);
    return simplest(toSpans(text, ownersOf(text, lines), from, styles));
  };
}

/** A heading is bold as a whole, which says nothing more than that it is a heading. */
export function sharedEmphasis(lines: readonly Line[]): Styling {
  let shared = STRONG | EMPHASIS;
  for (const { runs } of lines) for (const run of runs) shared &= stylingOf(run);
  return shared;
}

/** The run that each character comes from. Joining drops hyphens and dots, and keeps the order of the rest. */
function ownersOf(text: string, lines: readonly Line[]): (TextRun | undefined)[] {
  const source = lines.map((line) => line.text).join("");
  const sourceOwners = expand(lines, ownersInLine);
  const owners = new Array<TextRun | undefined>(text.length);
  for (let at = 0, next = 0; at < text.length; at++) {
    const character = text.charAt(at);
    if (character <= " ") continue;
    let found = next;
    while (found < source.length && source[found] !== character && !WORD_CHARACTER.test(source.charAt(found))) found++;
    if (source[found] !== character) found = WORD_CHARACTER.test(character) ? source.indexOf(character, found) : -1;
    if (found === -1) continue;
    owners[at] = sourceOwners[found];
    next = found + 1;
  }
  return owners;
}

function ownersInLine({ text, runs }: Line): (TextRun | undefined)[] {
  const owners = new Array<TextRun | undefined>(text.length).fill(undefined);
  let next = 0;
  for (const run of runs) {
    if (text[next] === " ") next++;
    let at = next;
    // Text of two directions is not in the order of its runs, and raised digits are other characters.
    if (!text.startsWith(run.text, at) && !/[⁰¹²³⁴-⁹⁻]/.test(text.charAt(at))) {
      for (at = text.indexOf(run.text); at !== -1 && owners[at]; ) at = text.indexOf(run.text, at + 1);
      if (at === -1) at = next;
    }
    next = at + run.text.length;
    owners.fill(run, at, next);
  }
  return owners;
}

function toSpans(text: string, owners: (TextRun | undefined)[], from: number, styles: Styling): Span[] {
  const spans: Span[] = [];
  let link: { url: string; text: Span[] } | undefined;
  const closeLink = (): void => {
    for (const span of link ? linkSpans(link.url, link.text) : []) appendSpan(spans, span);
    link = undefined;
  };
  let last: TextRun | undefined;
  let space = "";
  for (let start = from, end = from + 1; start < text.length; start = end++) {
    const run = owners[start];
    while (end < text.length && owners[end] === run) end++;
    const words = text.slice(start, end);
    if (!run) {
      space += words;
      continue;
    }
    const { url, notes, comments = [] } = run.markup ?? {};
    const styling = stylingOf(run) & styles;
    if (link && (link.url !== url || notes)) closeLink();
    // What is between two runs has the styles that both have.
    if (space !== "" && !(notes && space === " "))
      appendSpan(link?.text ?? spans, space, last ? styling & stylingOf(last) : 0);
    if (url && !notes) link ??= { url, text: [] };
    if (!notes) appendSpan(link?.text ?? spans, words, styling);
    if (comments.length > 0) closeLink();
    if (owners.indexOf(run, notes || comments.length > 0 ? end : Infinity) === -1) {
      for (const label of [...(notes ?? []), ...comments]) spans.push({ type: "footnote", label });
    }
    space = "";
    last = run;
  }
  closeLink();
  if (space !== "") appendSpan(spans, space);
  return spans;
}

const bareAddress = (text: string): string =>
  text.replace(/\s+/g, "").replace(/^(?:https?:\/\/|mailto:|tel:)|[/.]+$/g, "");

/** Words that spell out their own address need no second copy of it. */
function linkSpans(url: string, text: Span[]): Span[] {
  const words = plainText(text);
  if (words.replace(/\s+/g, "") === url)
    return [{ type: "link", url, text: text.length === 1 && text[0] === words ? url : text }];
  return bareAddress(words) === bareAddress(url) && !/\s/.test(words)
    ? text
    : [{ type: "link", url, text: simplest(text) }];
}
