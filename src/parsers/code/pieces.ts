import type { Extent } from "../../core/extents.js";
import { LineCounter } from "../../core/line-counter.js";
import type { Metadata } from "../../core/metadata.js";
import { extended } from "../../core/objects.js";
import { countLineEnds } from "../../core/text.js";
import type { Reading } from "../../model/document.js";
import { BLOCK_LIMIT, codeReading, seamsWithin } from "./blocks.js";
import type { PieceLimit } from "./piece-limit.js";
import { type Definition, divideText, type Outline, type Seam, shorten, trim } from "./spans.js";

/** A file's definitions, and then the rest of it. */
export function toReadings(
  text: string,
  outline: Outline,
  keys: Metadata,
  limit: PieceLimit,
  withStructure = false,
): Reading[] {
  const readings: Reading[] = [];
  const rest = new Rest(keys, limit, withStructure);
  const lines = new LineCounter(text);
  const needsSeams = (extent: Extent): boolean => withStructure && !BLOCK_LIMIT.fits(text, extent);
  let done = 0;
  const addGap = (end: number): void => {
    const gap = trim(text, { start: done, end });
    if (gap.start === gap.end) return;
    const seams = (needsSeams(gap) && outline.seamsInGap?.(gap, BLOCK_LIMIT)) || [];
    for (const part of limit.fits(text, gap) ? [gap] : outline.divideGap(gap, limit)) {
      const { start, end } = part;
      rest.add(text.slice(done, start), text.slice(start, end), lines.lineAt(start), lines.lineAt(end), false);
      rest.addSeams(seams, part);
      done = end;
    }
  };

  for (const definition of outline.definitions) {
    addGap(definition.start);
    const firstLine = lines.lineAt(definition.start);
    const seams = (needsSeams(definition) && definition.seams?.(BLOCK_LIMIT)) || [];
    for (const part of limit.fits(text, definition) ? [definition] : definition.divide(limit)) {
      const { start, end, symbol } = part;
      const own = {
        content_type: "functions_classes",
        symbol,
        start_line: lines.lineAt(start),
        end_line: lines.lineAt(end),
      };
      const metadata = extended(keys, own);
      readings.push(
        codeReading(text.slice(start, end), metadata, withStructure ? seamsWithin(seams, part) : undefined),
      );
    }
    const comment = placeholder(text, definition, outline.comment, limit);
    rest.add(text.slice(done, definition.start), comment, firstLine, lines.lineAt(definition.end), true);
    done = definition.end;
  }
  addGap(text.length);
  return readings.concat(rest.finish());
}

function placeholder(text: string, { start, end, signature }: Definition, comment: string, limit: PieceLimit): string {
  // A mark that has a column of its own, as in COBOL, brings its indentation.
  const indent = comment.startsWith(" ") ? "" : /^[ \t]*/.exec(text.slice(start, end))?.[0];
  const opening = `${indent}${comment} Code for: `;
  return opening + shorten(signature, Math.max(1, limit.reach(opening + signature) - opening.length));
}

/** Puts the code between the definitions together with the comments that stand for them. */
class Rest {
  readonly #readings: Reading[] = [];
  #seams: Seam[] = [];
  #text = "";
  #firstLine = 0;
  #lastLine = 0;
  /** The last line of `#text`, from 1, and how far the file's numbering is ahead there. */
  #line = 0;
  #ahead = 0;
  #jumps: string[] = [];
  #endsInComment = false;

  constructor(
    private readonly keys: Metadata,
    private readonly limit: PieceLimit,
    private readonly withStructure: boolean,
  ) {}

  /** `blanks` stood before the piece in the file. */
  add(blanks: string, piece: string, firstLine: number, lastLine: number, isComment: boolean): void {
    if (isComment && !this.limit.fits(piece)) {
      const parts: Extent[] = divideText(piece, { start: 0, end: piece.length }, this.limit);
      for (const { start, end } of parts) this.add("\n", piece.slice(start, end), firstLine, lastLine, false);
      this.#endsInComment = true;
      return;
    }
    const breaks = countLineEnds(blanks);
    // A comment needs a line to itself, even where a definition shared one.
    const needsBreak = breaks === 0 && (isComment || this.#endsInComment);
    const separator = needsBreak ? "\n" : blanks;
    if (!this.limit.fits(this.#text + separator + piece)) this.#flush();
    if (this.#text === "") {
      [this.#text, this.#firstLine, this.#line, this.#ahead] = [piece, firstLine, 1, firstLine - 1];
    } else {
      this.#text += separator + piece;
      this.#line += needsBreak ? 1 : breaks;
      if (this.#line + this.#ahead !== firstLine) this.#jumps.push(`${this.#line}:${firstLine}`);
      this.#ahead = firstLine - this.#line;
    }
    if (this.withStructure) this.#seams.push({ start: this.#text.length - piece.length, depth: 0, symbol: "" });
    if (!isComment) this.#line += countLineEnds(piece);
    this.#lastLine = lastLine;
    this.#endsInComment = isComment;
  }

  /** For the part of the file that was added last. */
  addSeams(seams: Seam[], { start, end }: Extent): void {
    if (seams.length === 0) return;
    for (const seam of seamsWithin(seams, { start: start + 1, end }, this.#text.length - (end - start) + 1))
      this.#seams.push(seam);
  }

  finish(): Reading[] {
    this.#flush();
    return this.#readings;
  }

  #flush(): void {
    if (this.#text === "") return;
    const lines = { start_line: this.#firstLine, end_line: this.#lastLine };
    const metadata: Metadata = { ...this.keys, content_type: "simplified_code", ...lines };
    if (this.#jumps.length > 0) metadata.line_map = this.#jumps.join(" ");
    this.#readings.push(codeReading(this.#text, metadata, this.withStructure ? this.#seams : undefined));
    this.#seams = [];
    this.#text = "";
    this.#jumps = [];
  }
}
