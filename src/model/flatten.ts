import type { BlockInit, Inline, Span } from "./blocks.js";
import { rowsOf } from "./grid.js";
import { hasText, spansOf } from "./inline.js";
import { standIn } from "./pictures.js";

/** Blocks as one inline, a line each, for a place that holds no blocks, such as a cell or a footnote. */
export function flattenBlocks(blocks: readonly BlockInit[]): Inline {
  const [first] = blocks;
  if (blocks.length === 1 && first?.type === "paragraph") return first.text;
  return join(blocks.map(flattenBlock), "\n");
}

function flattenBlock(block: BlockInit): Inline {
  switch (block.type) {
    case "item": {
      const sign = block.checked === undefined ? (block.marker ?? "-") : `[${block.checked ? "x" : " "}]`;
      return hasText(block.text) ? [`${sign} `, ...spansOf(block.text)] : "";
    }
    case "table":
      return join(
        rowsOf(block).map((row) => join(row, "; ")),
        "\n",
      );
    case "quote":
      return flattenBlocks(block.blocks);
    case "image":
      return block.picture ? [standIn(block)] : (block.alt ?? block.caption ?? "");
    case "rule":
      return "";
    default:
      return block.text;
  }
}

function join(parts: Inline[], separator: string): Span[] {
  const joined: Span[] = [];
  for (const part of parts.filter(hasText)) {
    if (joined.length > 0) joined.push(separator);
    for (const span of spansOf(part)) joined.push(span);
  }
  return joined;
}

/** Whether any of the blocks has words. */
export function showsText(blocks: readonly BlockInit[]): boolean {
  return blocks.some((block) => {
    if (block.type === "quote") return showsText(block.blocks);
    if (block.type !== "table") return block.type === "image" || (block.type !== "rule" && hasText(block.text));
    return "rows" in block
      ? block.rows.some((row) => row.some(hasText))
      : block.cells.some(({ text }) => hasText(text));
  });
}
