import type { BlockInit } from "../model/blocks.js";
import { plainText, standingText } from "../model/inline.js";
import { escapeLineStarts } from "./escape.js";
import { trimLines } from "./markdown-inline.js";
import { styledText, type WriterOptions } from "./style.js";

type ListItem = Extract<BlockInit, { type: "item" }>;

/** A list that is open, and the column at which its items' text starts. */
export interface WrittenLevel {
  depth: number;
  indent: number;
}

/** `levels` are the lists that are open, and are kept up to date. */
export function writeItem(
  { depth, marker, checked, text }: ListItem,
  levels: WrittenLevel[],
  options: WriterOptions,
): string {
  const isMarkdown = options.format === "markdown";
  if ((isMarkdown ? plainText(text) : standingText(text)).trim() === "") return "";
  // Markdown numbers items only as "3." or "3)", so any other label follows a bullet.
  const isLabel = isMarkdown && !!marker && !/^\d{1,9}[.)]$/.test(marker);
  const sign = isLabel || !marker ? "-" : marker;
  const content = isLabel ? [`${marker} `, text].flat() : text;
  const body = isMarkdown ? escapeLineStarts(styledText(content, options)) : trimLines(standingText(content));
  const box = checked === undefined ? "" : `[${checked ? "x" : " "}] `;

  const parent = levels.at(-1);
  while ((levels.at(-1)?.depth ?? -1) >= Math.max(depth, 0)) levels.pop();
  const indent = levels.at(-1)?.indent ?? 0;
  // Straight below its parent's text, a list that starts at another number than 1 would read as more of that text.
  const needsGap = isMarkdown && parent !== undefined && parent === levels.at(-1) && !/^(?:-|1[.)])$/.test(sign);
  const textIndent = indent + sign.length + 1;
  levels.push({ depth, indent: textIndent });
  const lines = body.includes("\n") ? body.replace(/\n(?!\n)/g, `\n${" ".repeat(textIndent)}`) : body;
  return `${needsGap ? "\n" : ""}${" ".repeat(indent)}${sign} ${box}${lines}`;
}
