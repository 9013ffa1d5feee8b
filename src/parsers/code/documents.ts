import type { Extent } from "../../core/extents.js";
import type { Metadata } from "../../core/metadata.js";
import { countLineEnds } from "../../core/text.js";
import type { Document } from "../../model/document.js";
import { type Definition, divideText, type Outline, shorten, trim } from "./spans.js";

/** Gives the line of positions that never go back, and never fall between a CR and its LF. */
function lineCounter(text: string): (position: number) => number {
  let line = 1;
  let counted = 0;
  return (position) => {
    line += countLineEnds(text.slice(counted, position));
    counted = position;
    return line;
  };
}

/** A file's definitions, and then the rest of it. */
export function toDocuments(text: string, outline: Outline, keys: Metadata, size: number): Document[] {
  const documents: Document[] = [];
  const rest = new Rest(keys, size);
  const lineAt = lineCounter(text);
  let done = 0;
  const addGap = (end: number): void => {
    const gap = trim(text, { start: done, end });
    if (gap.start === gap.end) return;
    for (const { start, end } of gap.end - gap.start > size ? outline.divideGap(gap, size) : [gap]) {
      rest.add(text.slice(done, start), text.slice(start, end), lineAt(start), lineAt(end), false);
      done = end;
    }
  };
  for (const definition of outline.definitions) {
    addGap(definition.start);
    const firstLine = lineAt(definition.start);
    for (const { start, end, symbol } of definition.end - definition.start > size
      ? definition.divide(size)
      : [definition]) {
      const own = { content_type: "functions_classes", symbol, start_line: lineAt(start), end_line: lineAt(end) };
      const metadata = Object.assign({}, keys, own);
      documents.push({ pageContent: text.slice(start, end), metadata });
    }
    const comment = placeholder(text, definition, outline.comment, size);
    rest.add(text.slice(done, definition.start), comment, firstLine, lineAt(definition.end), true);
    done = definition.end;
  }
  addGap(text.length);
  return documents.concat(rest.finish());
}

function placeholder(text: string, { start, end, signature }: Definition, comment: string, size: number): string {
  // A mark that has a column of its own, as in COBOL, brings its indentation.
  const indent = comment.startsWith(" ") ? "" : /^[ \t]*/.exec(text.slice(start, end))?.[0];
  const opening = `${indent}${comment} Code for: `;
  return opening + shorten(signature, Math.max(1, size - opening.length));
}

/** Puts the code between the definitions together with the comments that stand for them. */
class Rest {
  readonly #documents: Document[] = [];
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
    private readonly size: number,
  ) {}

  /** `blanks` stood before the piece in the file. */
  add(blanks: string, piece: string, firstLine: number, lastLine: number, isComment: boolean): void {
    if (isComment && piece.length > this.size) {
      const parts: Extent[] = divideText(piece, { start: 0, end: piece.length }, this.size);
      for (const { start, end } of parts) this.add("\n", piece.slice(start, end), firstLine, lastLine, false);
      this.#endsInComment = true;
      return;
    }
    const breaks = countLineEnds(blanks);
    // A comment needs a line to itself, even where a definition shared one.
    const needsBreak = breaks === 0 && (isComment || this.#endsInComment);
    const separator = needsBreak ? "\n" : blanks;
    if (this.#text.length + separator.length + piece.length > this.size) this.#flush();
    if (this.#text === "") {
      [this.#text, this.#firstLine, this.#line, this.#ahead] = [piece, firstLine, 1, firstLine - 1];
    } else {
      this.#text += separator + piece;
      this.#line += needsBreak ? 1 : breaks;
      if (this.#line + this.#ahead !== firstLine) this.#jumps.push(`${this.#line}:${firstLine}`);
      this.#ahead = firstLine - this.#line;
    }
    if (!isComment) this.#line += countLineEnds(piece);
    this.#lastLine = lastLine;
    this.#endsInComment = isComment;
  }

  finish(): Document[] {
    this.#flush();
    return this.#documents;
  }

  #flush(): void {
    if (this.#text === "") return;
    const lines = { start_line: this.#firstLine, end_line: this.#lastLine };
    const metadata: Metadata = { ...this.keys, content_type: "simplified_code", ...lines };
    if (this.#jumps.length > 0) metadata.line_map = this.#jumps.join(" ");
    this.#documents.push({ pageContent: this.#text, metadata });
    this.#text = "";
    this.#jumps = [];
  }
}
