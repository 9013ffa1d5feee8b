import type { Extent } from "../../core/extents.js";
import type { BlockInit, CellInit } from "../blocks.js";
import { type LineNumbering, paragraphsIn, tile, type VerbatimPart, verbatim } from "../verbatim.js";
import { readInlineMarkdown } from "./inline.js";
import { cellTextsOf, findLandmarks, type Landmark } from "./landmarks.js";

const ITEM = /^(?:[-+*]|(\d{1,9}[.)]))[ \t]+(?:\[([ xX])\][ \t]+)?/;
const NEXT_ITEM = /\n[ \t]*(?=(?:[-+*]|\d{1,9}[.)])[ \t]+\S)/g;
const FOOTNOTE = /^\[\^([^\]\s]+)\]:\s*/;
const RULE = /^([-*_])(?:[ \t]*\1){2,}$/;
const FENCE = /^(?:`{3,}|~{3,})[ \t]*([\w+#.-]*)/;

/** The blocks of a Markdown text, which write as exactly that text. Quotes and HTML stay `raw`. */
export function markdownBlocks(text: string, lineInFile?: LineNumbering): BlockInit[] {
  const parts: VerbatimPart[] = [];
  let done = 0;
  for (const landmark of findLandmarks(text)) {
    addProse(parts, text, { start: done, end: landmark.start });
    parts.push({ start: landmark.start, end: landmark.end, block: blockOf(text, landmark) });
    done = landmark.end;
  }
  addProse(parts, text, { start: done, end: text.length });
  return parts.length > 0 ? tile(text, parts, lineInFile) : [verbatim(text)];
}

function blockOf(text: string, landmark: Landmark): BlockInit {
  if (landmark.kind === "heading")
    return { type: "heading", level: landmark.level, text: readInlineMarkdown(landmark.title) };
  const whole = text.slice(landmark.start, landmark.end);
  if (landmark.kind === "table" && !whole.startsWith(">"))
    return { type: "table", cells: cellsIn(text, landmark.lines) };
  const fence = FENCE.exec(whole);
  if (!fence) return { type: "raw", text: whole };
  const code = whole.replace(/^.*\n?/, "").replace(/(?:^|\n)[ \t]*(?:`{3,}|~{3,})$/, "");
  return { type: "code", text: code, language: fence[1] || undefined };
}

function cellsIn(text: string, lines: Extent[]): CellInit[] {
  const rows = lines.filter((_, at) => at !== 1).map(({ start, end }) => cellTextsOf(text.slice(start, end)));
  return rows.flatMap((cells, row) =>
    cells.map((cell, column) => ({ row, column, text: readInlineMarkdown(cell.trim()), verbatim: cell.trim() })),
  );
}

function addProse(parts: VerbatimPart[], text: string, extent: Extent): void {
  /** Where the items of each open list start in their lines. */
  const indents: number[] = [];
  for (const { start, end } of paragraphsIn(text, extent)) {
    const items = [...text.slice(start, end).matchAll(NEXT_ITEM)];
    const starts = [start, ...items.map((item) => start + item.index + item[0].length)];
    starts.forEach((from, at) => {
      const own = text.slice(from, starts[at + 1] ?? end).trimEnd();
      const indent = from - text.lastIndexOf("\n", from) - 1;
      parts.push({ start: from, end: from + own.length, block: proseBlock(own, indent, indents) });
    });
  }
}

function proseBlock(markdown: string, indent: number, indents: number[]): BlockInit {
  while ((indents.at(-1) ?? -1) >= indent) indents.pop();
  if (RULE.test(markdown)) return { type: "rule" };
  const [mark, marker, box] = ITEM.exec(markdown) ?? [];
  if (mark) {
    const checked = box === undefined ? undefined : box !== " ";
    const text = readInlineMarkdown(markdown.slice(mark.length));
    return { type: "item", depth: indents.push(indent) - 1, marker, checked, text };
  }
  const [opening, label] = FOOTNOTE.exec(markdown) ?? [];
  if (opening && label) return { type: "footnote", label, text: readInlineMarkdown(markdown.slice(opening.length)) };
  return /^[<>]/.test(markdown)
    ? { type: "raw", text: markdown }
    : { type: "paragraph", text: readInlineMarkdown(markdown) };
}
