import { optionalPart } from "../../kit/compound/optional.js";
import type { OfficeFile } from "../../kit/office/file.js";
import { signed } from "../../kit/office/inline-builder.js";
import { Notes } from "../../kit/office/notes.js";
import { type ParagraphEnd, WordFlow } from "../../kit/word/flow.js";
import { countItem, type WordList } from "../../kit/word/lists.js";
import type { BlockInit } from "../../model/blocks.js";
import { flattenBlocks } from "../../model/flatten.js";
import { type DocNote, type DocShape, formText, pictureDescription, readNotes, readShapes } from "./anchors.js";
import type { Fib, TextRange } from "./fib.js";
import { DocFormatting } from "./formatting.js";
import { readLists } from "./lists.js";
import { type DocParagraph, type DocRun, PLAIN_PARAGRAPH } from "./properties.js";
import { DocText } from "./text.js";

/** The characters below the space, which are marks. */
const MARK = {
  picture: 1,
  cell: 7,
  shape: 8,
  section: 12,
  paragraph: 13,
  fieldBegin: 19,
  fieldSeparator: 20,
  fieldEnd: 21,
};
const SHOWN: Readonly<Record<number, string>> = { 9: "\t", 10: "\n", 11: "\n", 12: "\n", 14: "\n", 30: "-" };
const SPACE = 32;

/** Reads any stretch of a DOC file's text, with the notes and shapes that are anchored in it. */
export class DocStories {
  readonly notes = new Notes();
  readonly #characters: string;
  readonly #formatting: DocFormatting;
  readonly #lists: (WordList | undefined)[];
  readonly #noteAt: Map<number, DocNote>;
  readonly #shapesAt: Map<number, DocShape[]>;
  /** A page break has the same character as the end of a section, but does not end its paragraph. */
  readonly #sectionEnds: Set<number>;
  /** What the form field that is open shows. */
  #formText = "";

  constructor(
    private readonly fib: Fib,
    private readonly file: OfficeFile,
  ) {
    const text = new DocText(fib);
    this.#characters = text.characters;
    this.#formatting = new DocFormatting(fib, text, file);
    this.#lists = optionalPart(file, "its lists", () => readLists(fib)) ?? [];
    this.#noteAt = optionalPart(file, "its notes", () => readNotes(fib)) ?? new Map();
    this.#shapesAt = (!fib.isOld && optionalPart(file, "its shapes", () => readShapes(fib))) || new Map();
    this.#sectionEnds = new Set(optionalPart(file, "its sections", () => fib.plex("sections", 12).positions));
  }

  read([start, limit]: TextRange): BlockInit[] {
    const characters = this.#characters;
    const end = Math.min(limit, characters.length);
    const flow = new WordFlow(this.file);
    const unclosed = unclosedFields(characters, start, end);
    let from = start;
    for (let at = start; at < end; at++) {
      const code = characters.charCodeAt(at);
      if (code > MARK.paragraph) continue;
      if (code !== MARK.paragraph && code !== MARK.cell && !(code === MARK.section && this.#sectionEnds.has(at + 1)))
        continue;
      const paragraph = this.#formatting.paragraphAt(at);
      this.#addText(flow, [from, at], paragraph.style, unclosed);
      const [mark] = this.#formatting.runAt(at, paragraph.style);
      const endsCell = code === MARK.cell || paragraph.endsInnerCell;
      if (paragraph.endsRow && (endsCell || paragraph.depth > 1))
        flow.endRow(paragraph.depth, { ...paragraph.row, isDeleted: mark.isDeleted });
      else if (endsCell && paragraph.depth > 0) flow.endCell(this.#end(paragraph));
      else flow.endParagraph(this.#end(paragraph), mark);
      from = at + 1;
    }
    this.#addText(flow, [from, end], 0, unclosed);
    return flow.finish(this.#end(PLAIN_PARAGRAPH));
  }

  #end({ role, depth, isDropCap, list: number, listLevel }: DocParagraph): ParagraphEnd {
    const list = this.#lists[number];
    return { role, depth, isDropCap, count: () => list && countItem(list, listLevel, role.indent) };
  }

  #addText(flow: WordFlow, [start, end]: TextRange, style: number, unclosed: Set<number>): void {
    const characters = this.#characters;
    const hasNotes = this.#noteAt.size > 0;
    for (let at = start; at < end; ) {
      const [run, runEnd] = this.#formatting.runAt(at, style);
      const until = Math.min(runEnd, end);
      while (at < until) {
        const from = at;
        while (at < until && characters.charCodeAt(at) >= SPACE && !(hasNotes && this.#noteAt.has(at))) at++;
        if (at > from) flow.text(this.#formatting.show(characters.slice(from, at), run), run);
        else if (!unclosed.has(at++)) this.#addMark(flow, from, run);
      }
    }
  }

  #addMark(flow: WordFlow, at: number, run: DocRun): void {
    const code = this.#characters.charCodeAt(at);
    const note = this.#noteAt.get(at);
    if (note) this.#addNote(flow, note, at, run);
    else if (code === MARK.fieldBegin) flow.fields.begin();
    else if (code === MARK.fieldSeparator) flow.fields.separate();
    else if (code === MARK.fieldEnd) {
      flow.endField(run);
      flow.text(this.#formText, run);
      this.#formText = "";
    } else if (code === MARK.picture && run.dataOffset !== undefined) this.#addPicture(flow, run, run.dataOffset);
    else if (code === MARK.shape && flow.shows(run)) this.#addShapes(flow, this.#shapesAt.get(at) ?? []);
    else flow.text(SHOWN[code] ?? "", run);
  }

  #addNote(flow: WordFlow, { kind, range, byline }: DocNote, at: number, run: DocRun): void {
    // The mark of a comment may be hidden, and the comment is still there.
    if (!flow.shows(kind === "comment" ? { ...run, isHidden: false } : run)) return;
    const text = signed(byline, flattenBlocks(this.read(range)));
    flow.span({ type: "footnote", label: this.notes.label(kind, String(at), text) });
  }

  /** A form field keeps its state where a picture would be. */
  #addPicture(flow: WordFlow, run: DocRun, offset: number): void {
    const { data } = this.fib;
    if (run.isData && /^\s*FORM(?:CHECKBOX|DROPDOWN)/.test(flow.fields.code)) {
      this.#formText = optionalPart(this.file, "a form field", () => formText(data, offset)) ?? "";
    } else if (!run.isData && flow.shows(run)) flow.image(pictureDescription(data, offset));
  }

  #addShapes(flow: WordFlow, shapes: DocShape[]): void {
    for (const description of new Set(shapes.map((shape) => shape.description))) flow.image(description);
    for (const { wordArt, range } of shapes) {
      if (wordArt.trim()) flow.float([{ type: "paragraph", text: wordArt }]);
      if (range) flow.float(this.read(range));
    }
  }
}

/** Where fields begin that never end. Their code would hide the rest of the story. */
function unclosedFields(characters: string, start: number, end: number): Set<number> {
  const open: number[] = [];
  for (let at = start; at < end; at++) {
    const code = characters.charCodeAt(at);
    if (code === MARK.fieldBegin) open.push(at);
    else if (code === MARK.fieldEnd) open.pop();
  }
  return new Set(open);
}
