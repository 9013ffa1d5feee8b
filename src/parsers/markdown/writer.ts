import type { OutputFormat } from "../format.js";
import type { Block, Inline } from "./blocks.js";
import { escapeInline, escapeLineStarts } from "./escape.js";

type Item = Extract<Block, { type: "item" }>;

/** Writes blocks as GitHub-flavoured Markdown or as plain text. Blocks without text are left out. */
export function writeBlocks(blocks: readonly Block[], format: OutputFormat = "markdown"): string {
  let output = "";
  /** The column at which the text of each open list level starts. */
  let indents: number[] = [];
  for (const block of blocks) {
    const inList = block.type === "item" && indents.length > 0;
    const text = block.type === "item" ? writeItem(block, indents, format) : WRITERS[format](block);
    if (text === "") continue;
    if (block.type !== "item") indents = [];
    output += output === "" ? text : `${inList ? "\n" : "\n\n"}${text}`;
  }
  return output;
}

/** An inline's words, without any markup. */
export function plainText(inline: Inline): string {
  if (typeof inline === "string") return inline;
  let text = "";
  for (const span of inline) {
    if (typeof span === "string") text += span;
    else text += span.type === "footnote" ? `[${span.label}]` : plainText(span.text);
  }
  return text;
}

const WRITERS = { markdown: writeMarkdown, text: writePlain };

function writeMarkdown(block: Exclude<Block, Item>): string {
  switch (block.type) {
    case "heading": {
      const text = oneLine(markdownText(block.text)).replace(/ (#+)$/, " \\$1");
      return text && `${"#".repeat(Math.min(Math.max(block.level, 1), 6))} ${text}`;
    }
    case "paragraph":
      return escapeLineStarts(trimLines(markdownText(block.text)));
    case "table":
      return writeTable(block.rows);
    case "code": {
      const fence = "`".repeat(Math.max(3, longestBacktickRun(block.text) + 1));
      const language = block.language?.replace(/[^\w+#.-]/g, "") ?? "";
      return block.text.trim() && `${fence}${language}\n${block.text.replace(/^\n+/, "").trimEnd()}\n${fence}`;
    }
    case "quote": {
      const text = writeBlocks(block.blocks);
      return text === "" ? "" : text.replace(/^/gm, "> ").replace(/^> $/gm, ">");
    }
    case "footnote":
      return `[^${block.label}]: ${oneLine(markdownText(block.text))}`;
    case "rule":
      return "---";
  }
}

function writePlain(block: Exclude<Block, Item>): string {
  switch (block.type) {
    case "heading":
    case "paragraph":
      return trimLines(plainText(block.text));
    case "table":
      return block.rows
        .map((row) =>
          row
            .map((cell) => oneLine(plainText(cell)).replaceAll("\t", " "))
            .join("\t")
            .trimEnd(),
        )
        .filter((line) => line !== "")
        .join("\n");
    case "code":
      return block.text.replace(/^\n+/, "").trimEnd();
    case "quote":
      return writeBlocks(block.blocks, "text");
    case "footnote":
      return `[${block.label}] ${oneLine(plainText(block.text))}`;
    case "rule":
      return "";
  }
}

function writeItem({ depth, marker, text }: Item, indents: number[], format: OutputFormat): string {
  const isMarkdown = format === "markdown";
  const body = trimLines(isMarkdown ? markdownText(text) : plainText(text));
  if (body === "") return "";
  // Markdown numbers items only as "3." or "3)", so any other label follows a bullet.
  const isLabel = isMarkdown && marker !== undefined && !/^\d{1,9}[.)]$/.test(marker);
  const sign = isLabel ? "-" : (marker ?? "-");
  const content = isLabel ? `${escapeInline(marker)} ${body}` : body;
  indents.length = Math.min(depth, indents.length);
  const indent = indents.at(-1) ?? 0;
  const textIndent = indent + sign.length + 1;
  indents.push(textIndent);
  const lines = isMarkdown ? escapeLineStarts(content) : content;
  return `${" ".repeat(indent)}${sign} ${lines.replace(/\n(?!\n)/g, `\n${" ".repeat(textIndent)}`)}`;
}

function writeTable(rows: Inline[][]): string {
  const filled = rows
    .map((row) => row.map((cell) => trimLines(markdownText(cell)).replaceAll("|", "\\|").replace(/\n+/g, "<br>")))
    .filter((row) => row.some((cell) => cell !== ""));
  const width = filled.reduce((most, row) => Math.max(most, row.length), 0);
  const lines = filled.map((row) => `| ${row.join(" | ")} |${"  |".repeat(width - row.length)}`);
  if (lines.length > 0) lines.splice(1, 0, `|${" --- |".repeat(width)}`);
  return lines.join("\n");
}

function markdownText(inline: Inline): string {
  if (typeof inline === "string") return escapeInline(inline);
  let text = "";
  // Neighbouring strings are escaped as one, since markup can form across them.
  let literal = "";
  for (const span of inline) {
    if (typeof span === "string") {
      literal += span;
      continue;
    }
    text += escapeInline(literal);
    literal = "";
    if (span.type === "footnote") text += `[^${span.label}]`;
    else text += span.type === "link" ? writeLink(span.url, span.text) : writeCode(span.text);
  }
  return text + escapeInline(literal);
}

function writeLink(url: string, inline: Inline): string {
  const words = plainText(inline);
  if (words.trim() === "" || words.trim() === url || url === "") return markdownText(inline);
  const label = oneLine(markdownText(inline)).replace(/(?<!\\)[[\]]/g, "\\$&");
  const target = url.replace(/[\s()<>\\]/g, (sign) =>
    sign === "(" ? "%28" : sign === ")" ? "%29" : encodeURIComponent(sign),
  );
  return `${/^\s/.test(words) ? " " : ""}[${label}](${target})${/\s$/.test(words) ? " " : ""}`;
}

function writeCode(text: string): string {
  const code = oneLine(text);
  const fence = "`".repeat(longestBacktickRun(code) + 1);
  const padding = fence.length > 1 ? " " : "";
  return code && fence + padding + code + padding + fence;
}

function longestBacktickRun(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
}

function trimLines(text: string): string {
  if (!/[\r\n]/.test(text)) return text.trim();
  const lines = text.split(/\r\n|\r|\n/).map((line) => line.trim());
  return lines
    .join("\n")
    .replace(/\n{3,}/g, "\n\n")
    .trim();
}

const oneLine = (text: string): string => trimLines(text).replace(/\n+/g, " ");
