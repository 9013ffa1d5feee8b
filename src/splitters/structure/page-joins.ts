import { sentenceGoesOn } from "../../model/continuation.js";
import { joinWrapped, vocabularyOf } from "../../model/hyphens.js";
import { type BlockPiece, pieceText } from "./pieces.js";

/** No word is longer, so this much of each side says how they join. */
const WORD_REACH = 60;

/** The last piece of a page and the first of the next as one sentence or table, if that is what they are. */
export function joinOverPages(last: BlockPiece, first: BlockPiece): BlockPiece[] | undefined {
  const [before = 0, after] = [last, first].map(({ parent }) => parent.document.metadata.page_number);
  if (after !== before + 1) return undefined;
  if (first.block.type === "table")
    return first.block.continued && last.block.type === "table" ? [last, ...rowsThatGoOn(last, first)] : undefined;
  const isProse = first.block.type === "paragraph" && (last.block.type === "paragraph" || last.block.type === "item");
  return isProse && sentenceGoesOn(pieceText(last), pieceText(first)) ? joinSentence(last, first) : undefined;
}

function joinSentence(last: BlockPiece, first: BlockPiece): BlockPiece[] {
  const ending = pieceText(last).slice(-WORD_REACH);
  const opening = pieceText(first).slice(0, WORD_REACH);
  const isKnown = vocabularyOf(() => [last, first].map(({ parent }) => parent.document.pageContent));
  // It is one longer for a space, and one shorter without the hyphen.
  const growth = joinWrapped(ending, opening, isKnown).length - ending.length - opening.length;
  return [
    { ...last, end: last.end + Math.min(growth, 0) },
    { ...first, joint: growth > 0 ? " " : "" },
  ];
}

function rowsThatGoOn({ header }: BlockPiece, table: BlockPiece): BlockPiece[] {
  const rest: BlockPiece = { ...table, header, joint: "\n" };
  const isMarkdown = table.parent.format === "markdown";
  const hasNoHeader = table.block.type === "table" && table.block.headerRows === 0;
  if (table.header !== undefined && (table.header === header || hasNoHeader))
    return [{ ...rest, start: table.start + table.header.length + 1 }];
  if (!isMarkdown) return [rest];
  // Its first row is data, so only the line of dashes below that is left out.
  const [firstRow = "", dashes = ""] = pieceText(table).split("\n", 2);
  const end = table.start + firstRow.length;
  return [
    { ...rest, end },
    { ...rest, start: end + dashes.length + 2 },
  ].filter(({ start, end }) => start < end);
}
