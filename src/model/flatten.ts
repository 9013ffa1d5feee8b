import type { Block, Inline, Span } from "./blocks.js";
import { hasText, spansOf } from "./inline.js";

/** Blocks as one inline, a line each, for a place that holds no blocks, such as a cell or a footnote. */
export function flattenBlocks(blocks: readonly Block[]): Inline {
  const [first] = blocks;
  if (blocks.length === 1 && first?.type === "paragraph") return first.text;
  return join(blocks.map(flattenBlock), "\n");
}

function flattenBlock(block: Block): Inline {
  switch (block.type) {
    case "item": {
      const sign = block.checked === undefined ? (block.marker ?? "-") : `[${block.checked ? "x" : " "}]`;
      return hasText(block.text) ? [`${sign} `, ...spansOf(block.text)] : "";
    }
    case "table":
      return join(
        block.rows.map((row) => join(row, "; ")),
        "\n",
      );
    case "quote":
      return flattenBlocks(block.blocks);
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
