import { readEquations } from "../../kit/drawing/equation.js";
import { describe } from "../../kit/drawing/text.js";
import type { OfficeFile } from "../../kit/office/file.js";
import { byline, signed } from "../../kit/office/inline-builder.js";
import type { NoteKind } from "../../kit/office/notes.js";
import type { ListPlace } from "../../kit/office/paragraphs.js";
import { headingOfOutline, unpackTime, type WordParts } from "../../kit/word/document.js";
import { formFieldText, textOfField } from "../../kit/word/fields.js";
import { type ParagraphEnd, WordFlow } from "../../kit/word/flow.js";
import { symbolsOf } from "../../kit/word/fonts.js";
import { countItem, LEVELS } from "../../kit/word/lists.js";
import type { BlockInit } from "../../model/blocks.js";
import { flattenBlocks } from "../../model/flatten.js";
import { DEFINING_GROUPS, type RtfDefinitions } from "./definitions.js";
import { mathElement } from "./equation.js";
import { FORMATTING, type Formatting, PLAIN, RowDefinition } from "./formatting.js";
import { CHARACTERS, controlIn, groupsIn, type RtfGroup, readGroup, textIn, unicodeOf } from "./groups.js";
import type { RtfScanner, RtfToken } from "./scanner.js";

/** What all the stories of one file share. */
export interface RtfDocument extends Omit<WordParts, "body"> {
  file: OfficeFile;
  scanner: RtfScanner;
  definitions: RtfDefinitions;
  /** How many files of other programs are embedded in it. They are not read. */
  objectCount: number;
}

/** Groups that are not shown, though no star says so. Some are copies for older programs. */
export const UNSEEN_GROUPS = new Set(
  "colortbl filetbl revtbl nonshppict shprslt nonesttables xe tc tcn txe rxe pn pnseclvl bkmkstart bkmkend objdata objclass objname ftnsep ftnsepc ftncn aftnsep aftnsepc aftncn template private mmathPict".split(
    " ",
  ),
);
/** Groups with a star, whose content is read like any other. */
const OPEN_GROUPS = new Set([
  "shppict",
  "shpinst",
  "shp",
  "shpgrp",
  "picprop",
  "ud",
  "do",
  "nesttableprops",
  "result",
  "mmath",
  "fldrslt",
]);
/** Files that were laid out by hand may have a space before the name of a table. */
const INDENTED_TABLE = /\\(?:fonttbl|colortbl|stylesheet|info|\*)/y;
/** Groups in which only the inner groups are read, since their own text is data. */
const WRAPPERS = new Set(["pict", "object"]);

/** Reads one flow of text: the body, a header, a note or a text box. */
export class RtfStory {
  readonly #flow: WordFlow;
  /** The outer table's row, and that of the table in one of its cells. */
  readonly #rows = { outer: new RowDefinition(), nested: new RowDefinition() };
  #row = this.#rows.outer;
  /** The paragraph's label, as it is written for programs that know no lists. */
  #label: string | undefined;
  #commentAuthor = "";
  #formText = "";
  /** What the story's own controls said of it, as a note's do. */
  isEndnote = false;
  time = "";

  constructor(private readonly document: RtfDocument) {
    this.#flow = new WordFlow(document.file);
  }

  /** Reads up to the end of the group that the scanner is in. */
  read(formatting: Formatting, isWhole = false): BlockInit[] {
    const { scanner } = this.document;
    this.#content(formatting, scanner.next());
    if (isWhole && scanner.goesOn)
      for (let token = scanner.next(); token !== "end"; token = scanner.next()) this.#content(formatting, token);
    return this.#flow.finish(this.#end(formatting));
  }

  #content(formatting: Formatting, first: RtfToken, showsText = true): void {
    const { scanner, definitions } = this.document;
    for (let token = first; token !== "close" && token !== "end"; token = scanner.next()) {
      if (token === "open") this.#group({ ...formatting });
      else if (token === "control") this.#control(formatting);
      else if (showsText)
        this.#flow.text(
          definitions.decode(scanner.bytes, formatting.font ?? definitions.fonts.get(definitions.defaultFont)),
          formatting,
        );
    }
  }

  #group(formatting: Formatting): void {
    const { scanner } = this.document;
    let token = scanner.next();
    if (token === "text" && scanner.isBefore(INDENTED_TABLE) && scanner.bytes.trim() === "") token = scanner.next();
    const isOptional = token === "control" && scanner.word === "*";
    if (isOptional) token = scanner.next();
    const name = token === "control" ? scanner.word : "";
    if (this.#destination(name, formatting)) return;
    if (UNSEEN_GROUPS.has(name) || (name && isOptional && !OPEN_GROUPS.has(name))) scanner.skipGroup();
    else this.#content(formatting, token, !WRAPPERS.has(name));
  }

  #control(formatting: Formatting): void {
    const { scanner, definitions } = this.document;
    const { word, parameter } = scanner;
    const flow = this.#flow;
    const change = FORMATTING.get(word);
    if (change) {
      change(formatting, parameter, definitions);
      return;
    }
    switch (word) {
      case "u": {
        const { font } = formatting;
        const sign = unicodeOf(parameter);
        flow.text(font?.isSymbol && sign >= "\uF020" ? symbolsOf(font.name, sign) : sign, formatting);
        scanner.skipFallback(formatting.fallback);
        break;
      }
      case "par":
      case "sect":
        flow.endParagraph(this.#end(formatting), formatting);
        break;
      case "cell":
      case "nestcell":
        flow.endCell({ ...this.#end(formatting), depth: word === "cell" ? 1 : Math.max(formatting.tableDepth, 2) });
        break;
      case "row":
      case "nestrow":
        this.#row.isDeleted = formatting.isDeleted;
        flow.endRow(word === "row" ? 1 : Math.max(formatting.tableDepth, 2), this.#row);
        this.#row = this.#rows.outer;
        break;
      case "nesttableprops":
        this.#row = this.#rows.nested;
        break;
      case "objemb":
        if (flow.shows(formatting)) this.document.objectCount++;
        break;
      case "ftnalt":
        this.isEndnote = true;
        break;
      default: {
        const sign = CHARACTERS.get(word);
        if (sign) flow.text(sign, formatting);
        else {
          this.#row.set(word, parameter);
          definitions.set(word, parameter);
        }
      }
    }
  }

  /** Reads a group whose text does not simply join the flow, and says whether it is one. */
  #destination(name: string, formatting: Formatting): boolean {
    const { document } = this;
    const { scanner, definitions } = document;
    const flow = this.#flow;
    const whole = (): RtfGroup => readGroup(scanner, formatting.fallback, name);
    const text = (): string => textIn(whole(), formatting.font?.codePage ?? definitions.codePage, true);
    const story = (inner = new RtfStory(document)): BlockInit[] =>
      inner.read({ ...PLAIN, fallback: formatting.fallback });
    switch (name) {
      case "field":
        flow.fields.begin();
        this.#content(formatting, scanner.next());
        flow.endField(formatting);
        flow.text(this.#formText, formatting);
        this.#formText = "";
        break;
      case "fldinst":
        this.#content(formatting, scanner.next());
        break;
      case "fldrslt":
        this.#fieldResult(formatting);
        break;
      case "formfield":
        this.#formText = formText(whole(), definitions.codePage);
        break;
      case "listtext":
      case "pntext":
        this.#label = text().trim();
        break;
      case "footnote":
      case "annotation": {
        const inner = new RtfStory(document);
        const words = flattenBlocks(story(inner));
        const kind: NoteKind = name === "annotation" ? "comment" : inner.isEndnote ? "endnote" : "footnote";
        // The mark of a comment is always hidden.
        if (!flow.shows(kind === "comment" ? { ...formatting, isHidden: false } : formatting)) break;
        const note = kind === "comment" ? signed(byline(this.#commentAuthor, inner.time), words) : words;
        flow.span({ type: "footnote", label: document.notes.label(kind, String(document.notes.count(kind)), note) });
        break;
      }
      case "atnauthor":
        this.#commentAuthor = text();
        break;
      case "atndate":
        this.time = unpackTime(Number(text()));
        break;
      case "shptxt":
      case "dptxbxtext": {
        const blocks = story();
        if (flow.shows(formatting)) flow.float(blocks);
        break;
      }
      case "sp":
        this.#shapeProperty(whole(), formatting);
        break;
      case "moMath":
      case "moMathPara": {
        const spans = readEquations(mathElement(whole(), definitions.codePage));
        if (flow.shows(formatting)) for (const span of spans) flow.span(span);
        break;
      }
      case "upr":
        // The first group is for programs without Unicode.
        if (scanner.next() === "open") scanner.skipGroup();
        this.#content(formatting, scanner.next());
        break;
      default: {
        const role = /^(?:header|footer)(?=[lrf]?$)/.exec(name)?.[0];
        if (role) for (const block of story()) document[role as "header" | "footer"].push(block);
        else if (DEFINING_GROUPS.has(name)) definitions.define(whole());
        else return false;
      }
    }
    return true;
  }

  #fieldResult(formatting: Formatting): void {
    const { scanner } = this.document;
    const { fields } = this.#flow;
    // The result of these is empty, or a copy of what the code says.
    if (this.#formText || textOfField(fields.code)) scanner.skipGroup();
    else {
      fields.separate();
      this.#content(formatting, scanner.next());
    }
  }

  #shapeProperty(property: RtfGroup, formatting: Formatting): void {
    const [name, value] = ["sn", "sv"].map((part) =>
      textIn(groupsIn(property, part)[0], this.document.definitions.codePage).trim(),
    );
    if (!value || !this.#flow.shows(formatting)) return;
    if (name === "wzDescription") this.#flow.image(describe(value));
    else if (name === "gtextUNICODE") this.#flow.float([{ type: "paragraph", text: value }]);
  }

  #end({ style, outline, list, level, tableDepth, isDropCap }: Formatting): ParagraphEnd {
    const { definitions } = this.document;
    const named = definitions.role(style);
    const role = outline === undefined || named.heading ? named : { ...named, heading: headingOfOutline(outline) };
    const defined = list ? definitions.lists.get(list) : undefined;
    const label = this.#label;
    this.#label = undefined;
    const count = (): ListPlace | undefined => {
      if (defined) return countItem(defined, Math.max(level, 0), role.indent);
      if (!label) return undefined;
      const depth = Math.min(Math.max(level, 0), LEVELS - 1);
      // A bullet is one sign, which in a symbol font may be any letter.
      return /\d/.test(label) || (label.length > 1 && /\p{L}/u.test(label)) ? { depth, marker: label } : { depth };
    };
    return { role, depth: tableDepth, count, isDropCap };
  }
}

function formText(field: RtfGroup, codePage: number): string {
  const data = controlIn(field, "fftype") === undefined ? groupsIn(field)[0] : field;
  const entries = groupsIn(data, "ffl").map((entry) => textIn(entry, codePage));
  const byDefault = controlIn(data, "ffdefres") ?? 0;
  return formFieldText(controlIn(data, "fftype") ?? 0, controlIn(data, "ffres") ?? byDefault, byDefault, entries);
}
