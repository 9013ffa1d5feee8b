import type { BlockInit, Span } from "../../model/blocks.js";
import { plainText, spansOf } from "../../model/inline.js";
import type { Element } from "../html/html.js";

/** How mail programs start the subject of a forwarded message, in the most used languages. */
const FORWARD = /^\s*(?:\[[^\]]*\]\s*)?\[?(?:fwd?|wg|tr|rv|enc|i|vb|doorst|pd|转发|轉寄|転送|전달)\s*[:：]/i;
/** The marks of Gmail, Thunderbird, Outlook, Yahoo and Proton for a quote, the line above it, or a signature. */
const MARKED =
  /(?:^|\s)(?:gmail_(?:attr|signature(?:_prefix)?)|moz-signature|yahoo_quoted|protonmail_(?:quote|signature_block)|(?:x_)?Signature|AppleMailSignature|ms-outlook-mobile-signature)(?:\s|$)/;

const QUOTED = /^\s*>/;
const WROTE =
  /(?:wrote|writes|schrieb|écrit|escribió|escreveu|ha scritto|schreef|skrev|napisał|kirjoitti|писал|пишет|写道|書きました)/i;
/** A line above a quote that has no such word still has an address, or a year and a time. */
const WHO_OR_WHEN = /\S@\S|\d{4}.*\d:\d\d/;
const STARTS_ATTRIBUTION = /^(?:On|Am|Le|El|Em|Il|Op|Den) .*\d/;
const ORIGINAL_MESSAGE =
  /^\s*-{2,}\s*(?:original|ursprüngliche|message d.origine|mensaje original|mensagem original|messaggio originale|oorspronkelijk|исходное|原始邮件)[^-]*-{2,}\s*$/i;
/** Outlook puts no mark before the lines of the earlier message, only its headers above them. */
const FROM_LABEL = /^\s*\*?(?:From|Von|De|Da|Van|Från|Fra|Od|От|发件人|差出人|보낸 사람)\s?[:：]/;
const DATE_LABEL =
  /^\s*\*?(?:Sent|Date|Gesendet|Datum|Envoyé|Enviad[oa](?: el| em)?|Fecha|Data|Inviato|Verzonden|Skickat|Sendt|Wysłano|Отправлено|发送时间|送信日時|보낸 날짜)\s?[:：]/;
const LABELLED = /^\s*\*?[\p{L} ]{1,20}[:：]/u;
/** From, Sent, To, Cc and Subject, with a line or two wrapped. */
const HEADER_LINES = 6;
const MIN_HEADERS = 3;
const SIGNATURE_MARK = /^--[ \u00a0]?$/;
/** Two dashes with more lines than this below them only divide the text. */
const MAX_SIGNATURE_LINES = 15;
const DEVICE_SIGNATURE =
  /^(?:Sent from (?:my|Mail for|Outlook) |Get Outlook for |Von meinem .* gesendet|Envoyé de mon |Enviado desde mi ).{0,40}$/;
const RULE = /^\s*(?:_{8,}|-{8,})?\s*$/;

/** What is forwarded is in no other message of the thread, so it is kept. */
export const isForward = (subject: string): boolean => FORWARD.test(subject);

export function isQuoteOrSignature({ attribs }: Element): boolean {
  return MARKED.test(attribs.class ?? "") || MARKED.test(attribs.id ?? "");
}

export const isCitation = ({ name, attribs }: Element): boolean =>
  name === "blockquote" && (attribs.type === "cite" || attribs.class?.includes("gmail_quote") === true);

export function ownText(text: string): string {
  const lines = text.split("\n");
  const own = ownLines(lines);
  return lines
    .filter((_, at) => own[at])
    .join("\n")
    .replace(/\n{3,}/g, "\n\n")
    .trim();
}

/** The blocks of an HTML body without the earlier messages and the signature that its markup did not name. */
export function ownBlocks(blocks: BlockInit[]): BlockInit[] {
  const parts = blocks.map((block) => (block.type === "paragraph" ? splitAtLineBreaks(spansOf(block.text)) : [[]]));
  const lines: string[] = [];
  blocks.forEach((block, at) => {
    if (block.type === "paragraph") for (const line of parts[at] as Span[][]) lines.push(plainText(line));
    // A quote that nobody is said to have written may be from a book, or only indented.
    else if (block.type === "quote" && isAttribution(lines.at(-1) ?? "")) lines.push(">");
    else lines.push(block.type === "rule" ? "" : block.type);
  });
  const own = ownLines(lines);
  let line = 0;
  return blocks.flatMap((block, at): BlockInit[] => {
    const kept = (parts[at] as Span[][]).filter(() => own[line++]);
    if (kept.length === 0) return [];
    return [
      block.type === "paragraph" ? { ...block, text: kept.flatMap((spans) => ["\n", ...spans]).slice(1) } : block,
    ];
  });
}

function splitAtLineBreaks(spans: Span[]): Span[][] {
  const lines: Span[][] = [[]];
  for (const span of spans) {
    for (const [at, part] of (typeof span === "string" ? span.split("\n") : [span]).entries()) {
      if (at > 0) lines.push([]);
      lines.at(-1)?.push(part);
    }
  }
  return lines;
}

/** Which lines the sender wrote in this message. Answers between quotes are among them. */
function ownLines(lines: string[]): boolean[] {
  const own = lines.map((line) => !QUOTED.test(line) && !DEVICE_SIGNATURE.test(line.trim()));
  let above = -1;
  for (const [at, line] of lines.entries()) {
    if (ORIGINAL_MESSAGE.test(line) || startsHeaders(lines, at)) {
      own.fill(false, above + 1);
      break;
    }
    if (QUOTED.test(line) && own[above] && isAttribution(lines[above] as string)) {
      const isWrapped =
        !STARTS_ATTRIBUTION.test(lines[above] as string) && STARTS_ATTRIBUTION.test(lines[above - 1] ?? "");
      own.fill(false, isWrapped ? above - 1 : above, at);
    }
    if (!RULE.test(line)) above = at;
  }
  const mark = lines.findLastIndex((line, at) => own[at] && SIGNATURE_MARK.test(line));
  const below = lines.filter((line, at) => at > mark && own[at] && line.trim() !== "").length;
  if (mark !== -1 && (lines[mark] !== "--" || below <= MAX_SIGNATURE_LINES)) own.fill(false, mark);
  return own;
}

const isAttribution = (line: string): boolean => /[:：]\s*$/.test(line) && (WROTE.test(line) || WHO_OR_WHEN.test(line));

function startsHeaders(lines: string[], at: number): boolean {
  if (!FROM_LABEL.test(lines[at] as string)) return false;
  const block = lines.slice(at, at + HEADER_LINES);
  const hasDate = block.some((line) => DATE_LABEL.test(line));
  return hasDate && block.filter((line) => LABELLED.test(line)).length >= MIN_HEADERS;
}
