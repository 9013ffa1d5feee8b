/** The changes of formatting that are read. Word calls one a sprm. */
export const SPRM = {
  inTable: 0x2416,
  rowEnd: 0x2417,
  tableDepth: 0x6649,
  innerCellEnd: 0x244b,
  innerRowEnd: 0x244c,
  listLevel: 0x260a,
  list: 0x460b,
  outline: 0x2640,
  dropCap: 0x442c,
  moreInData: 0x6646,
  tableInData: 0x646b,
  cells: 0xd608,
  headerRow: 0x3404,
  verticalMerge: 0xd62b,
  horizontalMerge: 0x5624,
  deleted: 0x0800,
  bold: 0x0835,
  italic: 0x0836,
  strike: 0x0837,
  doubleStrike: 0x2a53,
  hidden: 0x083c,
  script: 0x2a48,
  characterStyle: 0x4a30,
  font: 0x4a4f,
  symbol: 0x6a09,
  dataOffset: 0x6a03,
  isData: 0x0806,
} as const;

/** Takes one change, whose operand starts at `at`. */
export type SprmVisitor = (sprm: number, bytes: Buffer, at: number) => void;

const VARIABLE = -1;
/** By the top three bits of a sprm. */
const OPERAND_BYTES = [1, 1, 2, 4, 2, 2, VARIABLE, 3];
const TABS = 0xc615;

/** Word 6 names a sprm in one byte. Later versions still do, for a piece of text that has only one change. */
export const FROM_WORD_6: Readonly<Record<number, number>> = {
  24: SPRM.inTable,
  25: SPRM.rowEnd,
  46: SPRM.dropCap,
  65: SPRM.deleted,
  80: SPRM.characterStyle,
  85: SPRM.bold,
  86: SPRM.italic,
  87: SPRM.strike,
  92: SPRM.hidden,
  93: SPRM.font,
  104: SPRM.script,
  186: SPRM.headerRow,
  190: SPRM.cells,
};
const range = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, at) => first + at);
/** Word 6 does not say how long an operand is. Those that are not listed start with their length. */
// biome-ignore format: a line for each number would hide the table
const WORD_6_OPERANDS: readonly [bytes: number, sprms: number[]][] = [
  [0, [0, 83]],
  [1, [...range(4, 11), 13, 14, 24, 25, 29, 37, 44, 50, 51, 65, 66, 67, 71, 75, ...range(85, 92), 94, 98, 100, 102, 104,
    117, 118, 119, 185, 186]],
  [2, [2, ...range(16, 19), 21, 22, 26, 27, 28, ...range(30, 36), ...range(38, 43), ...range(45, 49), 69, 72, 80, 93, 96,
    97, 99, 101, 107, ...range(109, 112), ...range(121, 124), 182, 183, 184, 189, 195, 197, 198]],
  [3, [73, 95]],
  [4, [20, 70, 192, 194, 196, 200]],
  [5, [193, 199]],
  [12, [187]],
];
const WORD_6_BYTES = new Map(WORD_6_OPERANDS.flatMap(([bytes, sprms]) => sprms.map((sprm) => [sprm, bytes] as const)));

/** Visits a list of changes. One that is cut off at the list's end is left out. */
export function visitSprms(bytes: Buffer, isOld: boolean, visit: SprmVisitor): void {
  for (let at = 0; at + (isOld ? 1 : 2) < bytes.length; ) {
    const code = isOld ? bytes.readUInt8(at) : bytes.readUInt16LE(at);
    const sprm = isOld ? (FROM_WORD_6[code] ?? 0) : code;
    at += isOld ? 1 : 2;
    let length = (isOld ? WORD_6_BYTES.get(code) : OPERAND_BYTES[code >> 13]) ?? VARIABLE;
    if (length === VARIABLE) length = variableLength(sprm, bytes, at);
    if (at + length > bytes.length) return;
    visit(sprm, bytes, at);
    at += length;
  }
}

function variableLength(sprm: number, bytes: Buffer, at: number): number {
  const byte = (offset: number): number => bytes[at + offset] ?? 0;
  if (sprm === SPRM.cells) return byte(0) + byte(1) * 256 + 1;
  if (sprm !== TABS || byte(0) < 255) return byte(0) + 1;
  const removed = 2 + byte(1) * 4;
  return removed + 1 + byte(removed) * 3;
}
