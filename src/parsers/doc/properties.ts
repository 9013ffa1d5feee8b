import type { ParagraphRole } from "../../kit/office/paragraphs.js";
import { headingOfOutline } from "../../kit/word/document.js";
import type { RowEnd, RunLook } from "../../kit/word/flow.js";
import type { CellMerge } from "../../kit/word/table.js";
import { EMPHASIS, STRIKE, STRONG, withStyle } from "../../model/inline.js";
import type { Fib } from "./fib.js";
import { SPRM, type SprmVisitor, visitSprms } from "./sprms.js";

export interface DocRun extends RunLook {
  font: number;
  symbol: { font: number; code: number } | undefined;
  /** Where its picture or form field is in the data stream. */
  dataOffset: number | undefined;
  isData: boolean;
}

export interface DocParagraph {
  style: number;
  role: ParagraphRole;
  list: number;
  listLevel: number;
  depth: number;
  isDropCap: boolean;
  endsInnerCell: boolean;
  endsRow: boolean;
  row: Omit<RowEnd, "isDeleted">;
}

export const PLAIN_RUN: Readonly<DocRun> = {
  styling: 0,
  isHidden: false,
  isDeleted: false,
  isRaised: false,
  isMonospaced: false,
  font: 0,
  symbol: undefined,
  dataOffset: undefined,
  isData: false,
};
export const PLAIN_PARAGRAPH: Readonly<DocParagraph> = {
  style: 0,
  role: {},
  list: 0,
  listLevel: 0,
  depth: 0,
  isDropCap: false,
  endsInnerCell: false,
  endsRow: false,
  row: { edges: [], merges: [], isHeader: false },
};

const STYLINGS: Readonly<Record<number, number>> = {
  [SPRM.bold]: STRONG,
  [SPRM.italic]: EMPHASIS,
  [SPRM.strike]: STRIKE,
};
const [AS_THE_STYLE, AGAINST_THE_STYLE] = [0x80, 0x81];
const toggled = (value: number, inStyle: boolean): boolean =>
  value === AS_THE_STYLE ? inStyle : value === AGAINST_THE_STYLE ? !inStyle : value !== 0;

/** A run with changes laid over it. `withCharacterStyle` gives it as it is in such a style. */
export function changedRun(
  base: DocRun,
  sprms: Buffer | undefined,
  fib: Fib,
  withCharacterStyle?: (style: number) => DocRun,
): DocRun {
  if (!sprms) return base;
  const run = { ...base };
  let styled = base;
  visitSprms(sprms, fib.isOld, (sprm, bytes, at) => {
    const value = bytes[at] ?? 0;
    const style = STYLINGS[sprm];
    if (style) run.styling = withStyle(run.styling, style, toggled(value, (styled.styling & style) !== 0));
    else if (sprm === SPRM.doubleStrike && value) run.styling |= STRIKE;
    else if (sprm === SPRM.hidden) run.isHidden = toggled(value, styled.isHidden);
    else if (sprm === SPRM.deleted) run.isDeleted = toggled(value, false);
    else if (sprm === SPRM.isData) run.isData = toggled(value, false);
    else if (sprm === SPRM.script) run.isRaised = value === 1;
    else if (sprm === SPRM.font) run.font = bytes.readUInt16LE(at);
    else if (sprm === SPRM.symbol) run.symbol = { font: bytes.readUInt16LE(at), code: bytes.readUInt16LE(at + 2) };
    else if (sprm === SPRM.dataOffset) run.dataOffset = bytes.readUInt32LE(at);
    else if (sprm === SPRM.characterStyle && withCharacterStyle) {
      styled = withCharacterStyle(bytes.readUInt16LE(at));
      Object.assign(run, { styling: styled.styling, isHidden: styled.isHidden, font: styled.font });
    }
  });
  return run;
}

/** A list of changes may refer to one in the data stream, and that to another. */
const MAX_REFERENCES = 3;

export function changedParagraph(base: DocParagraph, sprms: Buffer | undefined, fib: Fib): DocParagraph {
  if (!sprms) return base;
  const paragraph = { ...base };
  let references = 0;
  const visit: SprmVisitor = (sprm, bytes, at) => {
    const value = bytes[at] ?? 0;
    if (sprm === SPRM.inTable) paragraph.depth = value && Math.max(paragraph.depth, 1);
    else if (sprm === SPRM.tableDepth) paragraph.depth = bytes.readInt32LE(at);
    else if (sprm === SPRM.rowEnd || sprm === SPRM.innerRowEnd) paragraph.endsRow = value !== 0;
    else if (sprm === SPRM.innerCellEnd) paragraph.endsInnerCell = value !== 0;
    else if (sprm === SPRM.list) paragraph.list = Math.abs(bytes.readInt16LE(at));
    else if (sprm === SPRM.listLevel) paragraph.listLevel = value;
    else if (sprm === SPRM.outline) paragraph.role = { ...paragraph.role, heading: headingOfOutline(value) };
    else if (sprm === SPRM.dropCap) paragraph.isDropCap = (value & 7) !== 0;
    else if (sprm === SPRM.headerRow) paragraph.row = { ...paragraph.row, isHeader: value !== 0 };
    else if (sprm === SPRM.cells)
      paragraph.row = {
        ...paragraph.row,
        ...readCells(bytes.subarray(at + 2, at + 1 + bytes.readUInt16LE(at)), fib.isOld),
      };
    else if (sprm === SPRM.verticalMerge)
      changeMerges(paragraph, (cell) => (cell === bytes[at + 1] ? { joinsAbove: bytes[at + 2] === 1 } : {}));
    else if (sprm === SPRM.horizontalMerge)
      changeMerges(paragraph, (cell) => (cell > value && cell < (bytes[at + 1] ?? 0) ? { joinsLeft: true } : {}));
    else if ((sprm === SPRM.moreInData || sprm === SPRM.tableInData) && references++ < MAX_REFERENCES) {
      const start = bytes.readUInt32LE(at) + 2;
      if (start <= fib.data.length)
        visitSprms(fib.data.subarray(start, start + fib.data.readUInt16LE(start - 2)), false, visit);
    }
  };
  visitSprms(sprms, fib.isOld, visit);
  return paragraph;
}

function changeMerges(paragraph: DocParagraph, change: (cell: number) => CellMerge): void {
  paragraph.row = { ...paragraph.row, merges: paragraph.row.merges.map((cell, at) => ({ ...cell, ...change(at) })) };
}

/** The count of a row's cells, their edges, and then the flags of as many as have any. */
function readCells(bytes: Buffer, isOld: boolean): Pick<RowEnd, "edges" | "merges"> {
  const count = Math.min(bytes[0] ?? 0, (bytes.length - 3) >> 1);
  const edges = Array.from({ length: count + 1 }, (_, at) => bytes.readInt16LE(1 + at * 2));
  const merges = Array.from({ length: count }, (_, at) => {
    const flags = bytes[3 + count * 2 + at * (isOld ? 10 : 20)] ?? 0;
    return { joinsLeft: (flags & 2) !== 0, joinsAbove: !isOld && (flags & 0x60) === 0x20 };
  });
  return { edges, merges };
}
