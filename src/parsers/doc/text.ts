import { countWhile } from "../../core/extents.js";
import { damagedFile } from "../../kit/compound/damage.js";
import { decodeCodePage, WESTERN } from "../../kit/office/code-pages.js";
import { type Fib, readPlex } from "./fib.js";
import { FROM_WORD_6, SPRM } from "./sprms.js";

/** A stretch of the text that lies in one place in the file. */
export interface TextPiece {
  start: number;
  end: number;
  offset: number;
  bytesPerCharacter: 1 | 2;
  /** Changes of formatting that a fast save has laid over it. */
  sprms: Buffer | undefined;
}

const [SPRM_LIST, PIECE_TABLE] = [1, 2];
const ONE_BYTE_FLAG = 0x40000000;
const SINCE_WORD_97: Readonly<Record<number, number>> = {
  12: SPRM.listLevel,
  115: SPRM.doubleStrike,
  120: SPRM.outline,
};

/** All the text of a DOC file, in its order. Before Word 97, its characters are yet to be decoded. */
export class DocText {
  readonly characters: string;
  readonly #pieces: TextPiece[];

  constructor(fib: Fib) {
    const { main, source } = fib;
    const length = fib.stories.headerBoxes[1];
    this.#pieces = fib.hasPieces
      ? readPieces(fib)
      : [
          {
            start: 0,
            end: length,
            offset: main.readUInt32LE(0x18),
            bytesPerCharacter: fib.isWide ? 2 : 1,
            sprms: undefined,
          },
        ];
    const end = this.#pieces.at(-1)?.end ?? 0;
    if (end > main.length || this.#pieces[0]?.start !== 0 || end < fib.stories.body[1])
      throw damagedFile(source, "its text is not as long as it says");
    const texts = this.#pieces.map(({ start, end, offset, bytesPerCharacter }) => {
      const bytes = main.subarray(offset, offset + (end - start) * bytesPerCharacter);
      if (bytes.length < (end - start) * bytesPerCharacter)
        throw damagedFile(source, "a part of its text lies past the end");
      if (bytesPerCharacter === 2) return bytes.toString("utf16le");
      return fib.isOld ? bytes.toString("latin1") : decodeCodePage(bytes, WESTERN);
    });
    this.characters = texts.join("");
  }

  pieceAt(position: number): TextPiece {
    const pieces = this.#pieces;
    return pieces[countWhile(pieces.length - 1, (at) => (pieces[at] as TextPiece).end <= position)] as TextPiece;
  }
}

function readPieces(fib: Fib): TextPiece[] {
  const table = fib.table("pieces");
  const lists: Buffer[] = [];
  let at = 0;
  for (; table[at] === SPRM_LIST; at += 3 + table.readUInt16LE(at + 1))
    lists.push(table.subarray(at + 3, at + 3 + table.readUInt16LE(at + 1)));
  if (table[at] !== PIECE_TABLE) throw damagedFile(fib.source, "it does not say where its text is");
  const { positions, items } = readPlex(table.subarray(at + 5, at + 5 + table.readUInt32LE(at + 1)), 8);
  return items.map((item, index) => {
    const [place, change] = [item.readUInt32LE(2), item.readUInt16LE(6)];
    const isNarrow = !fib.isOld && (place & ONE_BYTE_FLAG) !== 0;
    return {
      start: positions[index] as number,
      end: positions[index + 1] as number,
      offset: isNarrow ? (place & (ONE_BYTE_FLAG - 1)) >> 1 : place,
      bytesPerCharacter: isNarrow || (fib.isOld && !fib.isWide) ? 1 : 2,
      sprms: change & 1 ? lists[change >> 1] : singleSprm((change & 0xff) >> 1, change >> 8, fib.isOld),
    };
  });
}

function singleSprm(code: number, value: number, isOld: boolean): Buffer | undefined {
  const sprm = FROM_WORD_6[code] ?? SINCE_WORD_97[code];
  if (sprm === undefined) return undefined;
  return Buffer.from(isOld ? [code, value] : [sprm & 0xff, sprm >> 8, value]);
}
