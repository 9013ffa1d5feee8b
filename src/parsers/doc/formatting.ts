import { optionalPart } from "../../kit/compound/optional.js";
import { decodeCodePage } from "../../kit/office/code-pages.js";
import type { OfficeFile } from "../../kit/office/file.js";
import { isMonospaced, isSymbolFont, symbolOf, symbolsOf } from "../../kit/word/fonts.js";
import type { Fib } from "./fib.js";
import { FormatPages } from "./pages.js";
import { changedParagraph, changedRun, type DocParagraph, type DocRun } from "./properties.js";
import { type DocFont, DocStyles, readFonts } from "./styles.js";
import type { DocText, TextPiece } from "./text.js";

const byteOffsetOf = (position: number, { offset, start, bytesPerCharacter }: TextPiece): number =>
  offset + (position - start) * bytesPerCharacter;

/** Says how the text at any position is formatted: by its styles, then its own changes, then its piece's. */
export class DocFormatting {
  readonly #styles: DocStyles;
  readonly #fonts: DocFont[];
  readonly #paragraphPages: FormatPages;
  readonly #runPages: FormatPages;
  readonly #paragraphs = new Map<Buffer | undefined, DocParagraph>();
  /** By the paragraph's style, and then by the run's own changes. */
  readonly #runs = new Map<number, Map<Buffer | undefined, DocRun>>();

  constructor(
    private readonly fib: Fib,
    private readonly text: DocText,
    file: OfficeFile,
  ) {
    this.#styles = new DocStyles(fib);
    this.#fonts = optionalPart(file, "its fonts", () => readFonts(fib)) ?? [];
    this.#paragraphPages = new FormatPages(fib, "paragraphPages");
    this.#runPages = new FormatPages(fib, "characterPages");
  }

  /** The paragraph whose mark is at this position. */
  paragraphAt(position: number): DocParagraph {
    const piece = this.text.pieceAt(position);
    const { sprms } = this.#paragraphPages.at(byteOffsetOf(position, piece));
    let paragraph = this.#paragraphs.get(sprms);
    if (!paragraph) {
      const style = sprms && sprms.length >= 2 ? sprms.readUInt16LE(0) : 0;
      paragraph = changedParagraph(this.#styles.get(style).paragraph, sprms?.subarray(2), this.fib);
      this.#paragraphs.set(sprms, paragraph);
    }
    return changedParagraph(paragraph, piece.sprms, this.fib);
  }

  /** The run that has this position, and where it ends. */
  runAt(position: number, style: number): [run: DocRun, end: number] {
    const piece = this.text.pieceAt(position);
    const offset = byteOffsetOf(position, piece);
    const { sprms, end } = this.#runPages.at(offset);
    const known = this.#runs.get(style) ?? new Map<Buffer | undefined, DocRun>();
    this.#runs.set(style, known);
    const run = known.get(sprms) ?? this.#changed(this.#styles.get(style).run, sprms);
    known.set(sprms, run);
    const until = Math.min(piece.end, position + Math.ceil((end - offset) / piece.bytesPerCharacter));
    return [piece.sprms ? this.#changed(run, piece.sprms) : run, Math.max(until, position + 1)];
  }

  /** What characters show in a run's font. */
  show(characters: string, { font: number, symbol }: DocRun): string {
    // A bracket stands in the text for each symbol.
    if (symbol) return characters.replaceAll("(", () => symbolOf(this.#fonts[symbol.font]?.name ?? "", symbol.code));
    const font = this.#fonts[number];
    // Since Word 97, such a font's characters are from U+F020 up.
    if (font && isSymbolFont(font.name) && (this.fib.isOld || /[\uF020-\uF0FF]/.test(characters)))
      return symbolsOf(font.name, characters);
    if (!this.fib.isOld) return characters;
    const bytes = characters.replace(/[\u0100-\uFFFF]/g, (pair) => String.fromCharCode(pair.charCodeAt(0) >> 8) + pair);
    return decodeCodePage(Buffer.from(bytes, "latin1"), font?.codePage ?? this.fib.codePage);
  }

  #changed(base: DocRun, sprms: Buffer | undefined): DocRun {
    const run = changedRun(base, sprms, this.fib, (style) => this.#styles.over(base, style));
    // As in DOCX, only a font that was chosen for the run is a sign of code.
    return run.font === base.font ? run : { ...run, isMonospaced: isMonospaced(this.#fonts[run.font]?.name ?? "") };
  }
}
