import { normalizeLineEnds } from "../core/text.js";
import type { Block, Inline, OutputFormat } from "../model/blocks.js";
import { plainText } from "../model/inline.js";
import { escapeLineStarts } from "./escape.js";
import { longestBacktickRun, markdownText, oneLine, trimLines } from "./markdown-inline.js";

type ListItem = Extract<Block, { type: "item" }>;

/** Short rows are padded for the eye, until that makes a table this many times as large. */
const MAX_PADDING_FACTOR = 8;

/** A list that is open, and the column at which its items' text starts. */
interface ListLevel {
  depth: number;
  indent: number;
}

/** Writes blocks as GitHub-flavoured Markdown or as plain text. Blocks without text are left out. */
export function writeBlocks(blocks: readonly Block[], format: OutputFormat = "markdown"): string {
  let output = "";
  let levels: ListLevel[] = [];
  for (const block of blocks) {
    const inList = block.type === "item" && levels.length > 0;
    const text = block.type === "item" ? writeItem(block, levels, format) : WRITERS[format](block);
    if (text === "") continue;
    if (block.type !== "item") levels = [];
    output += output === "" ? text : `${inList ? "\n" : "\n\n"}${text}`;
  }
  return output;
}

const WRITERS = { markdown: writeMarkdown, text: writePlain };

function writeMarkdown(block: Exclude<Block, ListItem>): string {
  switch (block.type) {
    case "heading": {
      const text = oneLine(markdownText(block.text)).replace(/(^|\s)(#+)$/, "$1\\$2");
      return text && `${"#".repeat(Math.min(Math.max(block.level, 1), 6))} ${text}`;
    }
    case "paragraph":
      return escapeLineStarts(markdownText(block.text));
    case "table":
      return writeTable(block.rows);
    case "code": {
      const fence = "`".repeat(Math.max(3, longestBacktickRun(block.text) + 1));
      const language = block.language?.replace(/[^\w+#.-]/g, "") ?? "";
      return block.text.trim() && `${fence}${language}\n${codeLines(block.text)}\n${fence}`;
    }
    case "quote": {
      const text = writeBlocks(block.blocks);
      return text === ""
        ? ""
        : text
            .split("\n")
            .map((line) => (line ? `> ${line}` : ">"))
            .join("\n");
    }
    case "footnote":
      return `[^${block.label}]: ${oneLine(markdownText(block.text))}`;
    case "rule":
      return "---";
  }
}

function writePlain(block: Exclude<Block, ListItem>): string {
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
      return codeLines(block.text);
    case "quote":
      return writeBlocks(block.blocks, "text");
    case "footnote":
      return `[${block.label}] ${oneLine(plainText(block.text))}`;
    case "rule":
      return "";
  }
}

const codeLines = (text: string): string => normalizeLineEnds(text).replace(/^\n+/, "").trimEnd();

function writeItem({ depth, marker, checked, text }: ListItem, levels: ListLevel[], format: OutputFormat): string {
  const isMarkdown = format === "markdown";
  if (plainText(text).trim() === "") return "";
  // Markdown numbers items only as "3." or "3)", so any other label follows a bullet.
  const isLabel = isMarkdown && !!marker && !/^\d{1,9}[.)]$/.test(marker);
  const sign = isLabel || !marker ? "-" : marker;
  const content = isLabel ? [`${marker} `, text].flat() : text;
  const body = isMarkdown ? escapeLineStarts(markdownText(content)) : trimLines(plainText(content));
  const box = checked === undefined ? "" : `[${checked ? "x" : " "}] `;

  const parent = levels.at(-1);
  while ((levels.at(-1)?.depth ?? -1) >= Math.max(depth, 0)) levels.pop();
  const indent = levels.at(-1)?.indent ?? 0;
  // Straight below its parent's text, a list that starts at another number than 1 would read as more of that text.
  const needsGap = isMarkdown && parent !== undefined && parent === levels.at(-1) && !/^(?:-|1[.)])$/.test(sign);
  const textIndent = indent + sign.length + 1;
  levels.push({ depth, indent: textIndent });
  const lines = body.replace(/\n(?!\n)/g, `\n${" ".repeat(textIndent)}`);
  return `${needsGap ? "\n" : ""}${" ".repeat(indent)}${sign} ${box}${lines}`;
}

function writeTable(rows: Inline[][]): string {
  const filled = rows.map((row) => row.map(writeCell)).filter((row) => row.some((cell) => cell !== ""));
  const width = filled.reduce((most, row) => Math.max(most, row.length), 0);
  // Only the header must be of full width. Padding every row would let one wide row multiply the output.
  const isRagged = filled.reduce((sum, row) => sum + row.length, 0) * MAX_PADDING_FACTOR < width * filled.length;
  const lines = filled.map(
    (row, at) => `| ${row.join(" | ")} |${isRagged && at > 0 ? "" : "  |".repeat(width - row.length)}`,
  );
  if (lines.length > 0) lines.splice(1, 0, `|${" --- |".repeat(width)}`);
  return lines.join("\n");
}

function writeCell(cell: Inline): string {
  const text = markdownText(cell, "cell");
  return /[|\n]/.test(text) ? text.replaceAll("|", "\\|").replace(/\n+/g, "<br>") : text;
}
