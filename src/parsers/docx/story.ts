import { collapse } from "../../core/text.js";
import { readEquations } from "../../kit/drawing/equation.js";
import { GraphicParts } from "../../kit/drawing/graphics.js";
import { imagesOfDrawing } from "../../kit/drawing/pictures.js";
import { describe, descriptionOf, readTextBody } from "../../kit/drawing/text.js";
import { InlineBuilder } from "../../kit/office/inline-builder.js";
import type { NoteKind, Notes } from "../../kit/office/notes.js";
import type { Package } from "../../kit/office/package.js";
import { addParagraph, isOnlyWords, looksLikeCode } from "../../kit/office/paragraphs.js";
import { alternative, Relationships } from "../../kit/office/relationships.js";
import { checkBox, OpenFields, urlOfField } from "../../kit/word/fields.js";
import { isMonospaced, symbolOf } from "../../kit/word/fonts.js";
import { child, children, textOf, type XmlElement } from "../../kit/xml/tree.js";
import type { BlockInit } from "../../model/blocks.js";
import { hasText, plainText, STRIKE, type Styling } from "../../model/inline.js";
import { markField } from "./fields.js";
import type { Numbering } from "./numbering.js";
import { settingOf, switchOf, type WordStyles, withProperties, withRunProperties } from "./styles.js";
import { readWordTable } from "./table.js";

/** What all the parts of one document share. */
export interface WordDocument {
  file: Package;
  styles: WordStyles;
  numbering: Numbering;
  notes: Notes;
  images?: boolean;
}

/** A paragraph that is being read. */
interface WordParagraph {
  inline: InlineBuilder;
  /** Each paragraph starts with none, so that a field that never ends cannot hide the rest of the document. */
  fields: OpenFields;
  /** Text boxes, charts and the like that are anchored in it. They follow it. */
  floating: BlockInit[];
  hidden: boolean;
  styling: Styling;
  /** Whether all its text so far is set in a font for code. */
  monospaced?: boolean;
}

const CHARACTERS: ReadonlyMap<string, string> = new Map([
  ["w:tab", "\t"],
  ["w:ptab", "\t"],
  ["w:br", "\n"],
  ["w:cr", "\n"],
  ["w:noBreakHyphen", "-"],
]);
const NOTE_REFERENCES: ReadonlyMap<string, NoteKind> = new Map([
  ["w:footnoteReference", "footnote"],
  ["w:endnoteReference", "endnote"],
  ["w:commentReference", "comment"],
]);
const NOT_SHOWN = new Set(["w:del", "w:moveFrom", "w:pPr", "w:rPr", "w:sdtPr", "w:sdtEndPr", "w:tcPr"]);

export const isBlockElement = (name: string): boolean =>
  name === "w:p" || name === "w:tbl" || name === "mc:AlternateContent";

const symbolIn = ({ attributes }: XmlElement): string =>
  symbolOf(attributes["w:font"] ?? "", Number.parseInt(attributes["w:char"] ?? "", 16));

/** Reads the text of one part: the body, a header, or the notes. */
export class Story {
  /** A paragraph whose end is deleted, or a dropped capital, which the next paragraph goes on from. */
  #unfinished: { block: BlockInit; inline: InlineBuilder } | undefined;

  private constructor(
    private readonly document: WordDocument,
    private readonly relationships: Relationships,
    private readonly graphics: GraphicParts,
  ) {}

  static async of(document: WordDocument, path: string, known?: Relationships): Promise<Story> {
    const relationships = known ?? (await Relationships.of(document.file, path));
    return new Story(document, relationships, await GraphicParts.of(document.file, relationships));
  }

  /** Adds what an element holds to `blocks`. */
  read(element: XmlElement | undefined, blocks: BlockInit[] = []): BlockInit[] {
    if (!element || NOT_SHOWN.has(element.name)) return blocks;
    if (element.name === "w:p") this.#paragraph(element, blocks);
    else if (element.name === "w:tbl")
      readWordTable(element, blocks, this.document.file, (cell, into) => this.read(cell, into));
    else if (element.name === "mc:AlternateContent") this.read(alternative(element), blocks);
    else for (const inner of children(element)) this.read(inner, blocks);
    return blocks;
  }

  #paragraph(element: XmlElement, blocks: BlockInit[]): void {
    const properties = child(element, "w:pPr");
    const style = withProperties(this.document.styles.get(settingOf(properties, "w:pStyle")), properties);
    const resumed = this.#unfinished?.block === blocks.at(-1) ? this.#unfinished : undefined;
    if (resumed) blocks.pop();
    const inline = resumed?.inline ?? new InlineBuilder();
    // A heading is bold by being one.
    const styling = (style.runs?.reduce(withRunProperties, 0) ?? 0) & (style.heading ? STRIKE : ~0);
    const paragraph: WordParagraph = {
      styling,
      inline,
      fields: new OpenFields(),
      floating: [],
      hidden: style.hidden ?? false,
    };
    this.#runs(element, paragraph, undefined);
    const text = inline.build();
    const mark = child(properties, "w:rPr");
    const isDropCap = /^(?:drop|margin)$/.test(child(properties, "w:framePr")?.attributes["w:dropCap"] ?? "");
    if (isDropCap || child(mark, "w:del") || child(mark, "w:moveFrom")) {
      if (text !== "") {
        this.#unfinished = { block: { type: "paragraph", text }, inline };
        blocks.push(this.#unfinished.block);
      }
    } else if (!(switchOf(mark, "w:vanish") ?? paragraph.hidden) || hasText(text)) {
      const isCode = paragraph.monospaced && isOnlyWords(text) && looksLikeCode(plainText(text), blocks.at(-1));
      addParagraph(blocks, text, isCode ? { ...style, kind: "code" } : style, this.document.numbering.next(style));
    }
    for (const block of paragraph.floating) blocks.push(block);
  }

  #runs(parent: XmlElement | undefined, paragraph: WordParagraph, url: string | undefined): void {
    for (const element of parent?.children ?? []) {
      if (typeof element === "string" || NOT_SHOWN.has(element.name)) continue;
      switch (element.name) {
        case "w:r":
          this.#run(element, paragraph, url);
          break;
        case "w:hyperlink": {
          const target = this.relationships.url(element.attributes["r:id"]);
          const anchor = element.attributes["w:anchor"];
          this.#runs(element, paragraph, target && anchor ? `${target}#${anchor}` : target);
          break;
        }
        case "w:fldSimple":
          this.#runs(element, paragraph, urlOfField(element.attributes["w:instr"] ?? "") ?? url);
          break;
        case "w:sdt": {
          const box = child(element, "w:sdtPr", "w14:checkbox");
          const isChecked = /^(?:1|true)$/.test(child(box, "w14:checked")?.attributes["w14:val"] ?? "");
          // A box may be drawn with any character, so its state is read and not its content.
          if (box && textOf(element).trim().length <= 2) paragraph.inline.text(checkBox(isChecked));
          else this.#runs(element, paragraph, url);
          break;
        }
        case "m:oMath":
        case "m:oMathPara":
          for (const span of readEquations(element)) paragraph.inline.span(span);
          break;
        case "w:p":
        case "w:tbl":
          this.read(element, paragraph.floating);
          break;
        default:
          this.#runs(element.name === "mc:AlternateContent" ? alternative(element) : element, paragraph, url);
      }
    }
  }

  #run(run: XmlElement | undefined, paragraph: WordParagraph, outerUrl: string | undefined): void {
    const { inline, fields } = paragraph;
    const properties = child(run, "w:rPr");
    const style = this.document.styles.get(settingOf(properties, "w:rStyle"));
    const hidden = switchOf(properties, "w:vanish") ?? style.hidden ?? paragraph.hidden;
    inline.styling = withRunProperties(
      style.runs?.reduce(withRunProperties, paragraph.styling) ?? paragraph.styling,
      properties,
    );
    for (const element of run?.children ?? []) {
      if (typeof element === "string" || element === properties) continue;
      const { name } = element;
      const note = NOTE_REFERENCES.get(name);
      const url = fields.url ?? outerUrl;
      if (name === "w:fldChar") {
        const value = markField(fields, element);
        if (!hidden) inline.text(value);
      } else if (name === "w:instrText") fields.addCode(textOf(element));
      else if (hidden || fields.inCode) continue;
      else if (name === "w:t") {
        if (paragraph.monospaced !== false)
          paragraph.monospaced = isMonospaced(child(properties, "w:rFonts")?.attributes["w:ascii"] ?? "");
        if (settingOf(properties, "w:vertAlign") === "superscript") inline.superscript(textOf(element), url);
        else inline.text(textOf(element), url);
      } else if (CHARACTERS.has(name)) inline.text(CHARACTERS.get(name) as string, url);
      else if (note)
        inline.span({ type: "footnote", label: this.document.notes.label(note, element.attributes["w:id"] ?? "") });
      else if (name === "w:sym") inline.text(symbolIn(element), url);
      else if (name === "w:ruby") {
        this.#runs(child(element, "w:rubyBase"), paragraph, url);
        inline.text(`(${textOf(child(element, "w:rt")).trim()})`, url);
      } else if (name === "mc:AlternateContent") this.#run(alternative(element), paragraph, outerUrl);
      else this.#drawing(element, paragraph, this.#pictures(element, paragraph));
    }
    inline.styling = paragraph.styling;
  }

  /** Returns the descriptions that its pictures have taken. */
  #pictures(drawing: XmlElement, { inline, floating }: WordParagraph): Set<string> {
    const { file, images } = this.document;
    const found = images ? imagesOfDrawing(drawing, file, this.relationships) : [];
    for (const image of found) inline.picture(image, child(drawing, "wp:anchor") && floating);
    return new Set(found.map(({ alt = "" }) => alt));
  }

  /** `described` keeps a description from being written twice, for a picture and for its frame. */
  #drawing(element: XmlElement | undefined, paragraph: WordParagraph, described: Set<string>): void {
    if (!element) return;
    const { name } = element;
    const { floating } = paragraph;
    const graphic = this.graphics.take(element) ?? (name === "a:txBody" ? readTextBody(element) : undefined);
    if (graphic) for (const block of graphic) floating.push(block);
    else if (name === "w:txbxContent") this.read(element, floating);
    else if (name === "mc:AlternateContent") this.#drawing(alternative(element), paragraph, described);
    else if (name === "v:textpath") addParagraph(floating, element.attributes.string ?? "", {});
    else {
      const isNamed = name === "wp:docPr" || name.endsWith(":cNvPr");
      const description = isNamed
        ? descriptionOf(element)
        : name === "v:shape"
          ? describe(element.attributes.alt ?? "")
          : "";
      if (description && !described.has(collapse(description))) paragraph.inline.image(description);
      described.add(collapse(description));
      for (const inner of element.children) if (typeof inner !== "string") this.#drawing(inner, paragraph, described);
    }
  }
}
