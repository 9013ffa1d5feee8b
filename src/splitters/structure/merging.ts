import { sha256 } from "../../core/hash.js";
import { type BlockPiece, opensSection, pieceText } from "./pieces.js";

/** Joins sections that are too small for a chunk of their own to a neighbour. The others stay apart. */
export class SectionMerger {
  /** The last group, which a small section may still join. */
  #ready: BlockPiece[] = [];
  #small: BlockPiece[] = [];

  /** `isSmall` says whether pieces are too little for a chunk. */
  constructor(private readonly isSmall: (pieces: BlockPiece[]) => boolean) {}

  *add(section: BlockPiece[]): Generator<BlockPiece[]> {
    if (this.#ready.length > 0 && this.#belongsToLast(section)) this.#joinLast();
    this.#small = this.#small.concat(section);
    if (endsInHeading(this.#small) || this.isSmall(this.#small)) return;
    if (this.#ready.length > 0) yield this.#ready;
    this.#ready = this.#small;
    this.#small = [];
  }

  *finish(): Generator<BlockPiece[]> {
    this.#joinLast();
    if (this.#ready.length > 0) yield this.#ready;
  }

  #joinLast(): void {
    for (const piece of this.#small.splice(0)) this.#ready.push(piece);
  }

  #belongsToLast(next: BlockPiece[]): boolean {
    const [first] = this.#small;
    if (!first || endsInHeading(this.#small)) return false;
    const opening = next[0] as BlockPiece;
    return opening.path.length < first.path.length || (this.isSmall(next) && startsAfresh(opening));
  }
}

const endsInHeading = (pieces: BlockPiece[]): boolean => opensSection((pieces.at(-1) as BlockPiece).block);

/** In a row of small sections, one in four starts a group by its text alone, so that an edit regroups only a few. */
const startsAfresh = (piece: BlockPiece): boolean => sha256(pieceText(piece)) < "4";
