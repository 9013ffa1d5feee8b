import { normalizeLineEnds } from "../core/text.js";
import type { BlockInit, ImageInit, Inline } from "../model/blocks.js";
import { plainText, spansOf, standingText } from "../model/inline.js";
import { addressOf, labelOf } from "../model/pictures.js";
import { escapeLineStarts } from "./escape.js";
import { longestBacktickRun, oneLine, trimLines } from "./markdown-inline.js";
import { styledText, type WriterOptions } from "./style.js";

/** A block that is written without regard to its neighbours, and holds no others. */
type LeafBlock = Exclude<BlockInit, { type: "item" | "table" | "quote" }>;

export function writeLeaf(block: LeafBlock, options: WriterOptions): string {
  return options.format === "markdown" ? writeMarkdown(block, options) : writePlain(block);
}

function writeMarkdown(block: LeafBlock, options: WriterOptions): string {
  switch (block.type) {
    case "heading": {
      const text = oneLine(styledText(block.text, options)).replace(/(^|\s)(#+)$/, "$1\\$2");
      return text && `${"#".repeat(Math.min(Math.max(block.level, 1), 6))} ${text}`;
    }
    case "paragraph":
      return escapeLineStarts(styledText(block.text, options));
    case "code": {
      const fence = "`".repeat(Math.max(3, longestBacktickRun(block.text) + 1));
      const language = block.language?.replace(/[^\w+#.-]/g, "") ?? "";
      return block.text.trim() && `${fence}${language}\n${codeLines(block.text)}\n${fence}`;
    }
    case "footnote":
      return `[^${block.label}]: ${oneLine(styledText(block.text, options))}`;
    case "image": {
      const [label, ...words] = wordsOf(block).map((text) => escapeLineStarts(styledText(text, options)));
      const link =
        block.path && styledText([{ type: "link", url: addressOf(block.path), text: block.alt || "Image" }], options);
      return [link?.startsWith("[") ? `!${link}` : label, ...words].join("\n\n");
    }
    case "rule":
      return "---";
    case "raw":
      return block.text;
  }
}

function writePlain(block: LeafBlock): string {
  switch (block.type) {
    case "heading":
    case "paragraph":
      return trimLines(standingText(block.text));
    case "code":
      return codeLines(block.text);
    case "footnote":
      return `[${block.label}] ${oneLine(standingText(block.text))}`;
    case "image":
      return wordsOf(block).map(trimLines).join("\n\n");
    case "rule":
      return "";
    case "raw":
      return block.text;
  }
}

const wordsOf = (image: ImageInit): string[] =>
  [`[${labelOf(image)}]`, image.caption, image.description].filter((text): text is string => !!text?.trim());

const codeLines = (text: string): string => normalizeLineEnds(text).replace(/^\n+/, "").trimEnd();

/** Nothing is escaped or trimmed, and only struck text is told from the rest. */
export function writeVerbatim(text: Inline, { format }: WriterOptions): string {
  if (typeof text === "string") return text;
  if (format === "text") return standingText(text);
  return spansOf(text)
    .map((span) =>
      typeof span !== "string" && span.type === "strike" ? `~~${plainText(span.text)}~~` : plainText([span]),
    )
    .join("");
}
