import type { Extent } from "../../core/extents.js";

export type Landmark = Extent &
  ({ kind: "heading"; level: number; title: string } | { kind: "fence" | "table"; lines: Extent[] });

interface MarkdownLine extends Extent {
  /** The line without its indentation, its quote marks and its trailing blanks. */
  body: string;
  /** The width of what stands before `body`. */
  indent: number;
  quoted: boolean;
}

const LINE = /([ \t>\uFEFF]*)([^\r\n]*)(?:\r\n?|\n|$)/y;
const ATX_MARKS = /^#{1,6}(?=[ \t]|$)/;
const UNDERLINE = /^(?:=+|-+)$/;
const RULE = /^[-*_][-*_ \t]{2,}$/;
const LIST_MARK = /^(?:[-+*]|\d{1,9}[.)])[ \t]+/;
const FENCE = /^(?:`{3,}(?=[^`]*$)|~{3,})/;
const DELIMITER_CELL = /^:?-+:?$/;
/** HTML whose content is not Markdown, and how each kind ends. */
const RAW_HTML = /^<(?:!--|(pre|script|style|textarea)(?=[\s>]|$))/i;
/** Four columns of indentation make a line code. */
const CODE_INDENT = 4;

function readLines(text: string): MarkdownLine[] {
  const lines: MarkdownLine[] = [];
  for (let at = 0; at < text.length; at = LINE.lastIndex) {
    LINE.lastIndex = at;
    const [, prefix = "", rest = ""] = LINE.exec(text) ?? [];
    const body = rest.trimEnd();
    const quote = prefix.indexOf(">");
    const indent = prefix === "" ? 0 : prefix.replace("\uFEFF", "").replaceAll("\t", "    ").length;
    const start = at + (quote === -1 ? prefix.length : quote);
    const end = body === "" ? Math.max(start, at + prefix.lastIndexOf(">") + 1) : at + prefix.length + body.length;
    lines.push({ start, end, body, indent, quoted: quote !== -1 });
  }
  return lines;
}

/** The headings, code fences and tables of a text, in order. A heading in a list or a quote opens no section. */
export function findLandmarks(text: string): Landmark[] {
  const lines = readLines(text);
  const blocks: Landmark[] = [];
  /** The first line of the paragraph that is open. */
  let paragraph: MarkdownLine | undefined;
  let inList = false;
  for (let index = frontMatterLines(lines); index < lines.length; index++) {
    const line = lines[index] as MarkdownLine;
    const { body, indent, quoted } = line;
    if (body === "") {
      paragraph = undefined;
      continue;
    }
    const listMark = RULE.test(body) ? "" : (LIST_MARK.exec(body)?.[0] ?? "");
    if (listMark) inList = true;
    else if (indent < 2 && (!paragraph || body[0] === "#")) inList = false;
    if (indent >= CODE_INDENT && !inList && !quoted) continue;

    const isTopLevel = !quoted && (!inList || indent < 2);
    const fence = FENCE.exec(body.slice(listMark.length))?.[0];
    const heading = isTopLevel ? headingAt(text, line, inList ? undefined : paragraph) : undefined;
    if (heading) blocks.push(heading);
    else if (fence || startsTable(line, lines[index + 1])) {
      const last = fence
        ? fenceEnd(lines, index, fence, inList ? indent + listMark.length : 0)
        : tableEnd(lines, index);
      const own = lines.slice(index, last + 1).filter(({ start, end }) => end > start);
      blocks.push({ kind: fence ? "fence" : "table", start: line.start, end: own.at(-1)?.end ?? line.end, lines: own });
      index = last;
    } else if (RAW_HTML.test(body)) index = rawHtmlEnd(lines, index);
    else if (!RULE.test(body)) {
      paragraph ??= line;
      continue;
    }
    paragraph = undefined;
  }
  return blocks;
}

/** Front matter's last line would else make a heading of its fields. */
function frontMatterLines(lines: MarkdownLine[]): number {
  if (lines[0]?.body !== "---" || !/^[\w-]+:/.test(lines[1]?.body ?? "")) return 0;
  return lines.findIndex(({ body }, index) => index > 0 && (body === "---" || body === "...")) + 1;
}

function headingAt(text: string, line: MarkdownLine, paragraph: MarkdownLine | undefined): Landmark | undefined {
  const { body, start, end } = line;
  const level = ATX_MARKS.exec(body)?.[0].length;
  if (level) {
    const title = body.slice(level).replace(/[ \t]#+$/, "");
    return { kind: "heading", start, end, level, title: title.trim() };
  }
  if (!paragraph || paragraph.quoted || !UNDERLINE.test(body)) return undefined;
  const title = text.slice(paragraph.start, start).trim().replace(/\s+/g, " ");
  return { kind: "heading", start: paragraph.start, end, level: body[0] === "=" ? 1 : 2, title };
}

/** A fence ends at its closing marks, with the list item or quote that it is in, or with the text. */
function fenceEnd(lines: MarkdownLine[], first: number, marks: string, listIndent: number): number {
  const opening = lines[first] as MarkdownLine;
  const margin = opening.quoted ? opening.indent : listIndent;
  for (let index = first + 1; index < lines.length; index++) {
    const { body, indent, quoted } = lines[index] as MarkdownLine;
    const isClosing = body.startsWith(marks) && body.replaceAll(marks.charAt(0), "") === "";
    if (isClosing && quoted === opening.quoted && indent < margin + CODE_INDENT) return index;
    if (opening.quoted ? !quoted : listIndent > 0 && indent === 0 && body !== "") return index - 1;
  }
  return lines.length - 1;
}

export const cellTextsOf = (row: string): string[] => row.replace(/^\||(?<!\\)\|$/g, "").split(/(?<!\\)\|/);

function startsTable(header: MarkdownLine, delimiter: MarkdownLine | undefined): boolean {
  if (!delimiter || !/^[-:|]/.test(delimiter.body) || !delimiter.body.includes("|")) return false;
  const cells = cellTextsOf(delimiter.body);
  return cells.every((cell) => DELIMITER_CELL.test(cell.trim())) && cellTextsOf(header.body).length === cells.length;
}

function tableEnd(lines: MarkdownLine[], first: number): number {
  const { quoted } = lines[first] as MarkdownLine;
  const isRow = (line: MarkdownLine | undefined): boolean =>
    line?.quoted === quoted && line.body.includes("|") && !ATX_MARKS.test(line.body) && !FENCE.test(line.body);
  let last = first + 1;
  while (isRow(lines[last + 1])) last++;
  return last;
}

function rawHtmlEnd(lines: MarkdownLine[], first: number): number {
  const tag = RAW_HTML.exec((lines[first] as MarkdownLine).body)?.[1];
  const closing = tag ? `</${tag.toLowerCase()}>` : "-->";
  let last = first;
  while (last < lines.length - 1 && !(lines[last] as MarkdownLine).body.toLowerCase().includes(closing)) last++;
  return last;
}
