import { posix } from "node:path";
import type { BlockInit, ImageInit, Inline } from "../../model/blocks.js";
import { flattenBlocks } from "../../model/flatten.js";
import { STRIKE } from "../../model/inline.js";
import { describe } from "../drawing/text.js";
import { byline, InlineBuilder, imageBlocks, signed } from "../office/inline-builder.js";
import { Notes } from "../office/notes.js";
import { addParagraph, type ListPlace } from "../office/paragraphs.js";
import { checkBox } from "../word/fields.js";
import { child, children, descendants, integer, textOf, type XmlElement } from "../xml/tree.js";
import { Counter, MAX_LIST_DEPTH } from "./lists.js";
import { latexOfObject, odfChartCaption } from "./objects.js";
import { CONTENT, type OpenDocument } from "./open.js";
import { imageOfFrame } from "./pictures.js";
import { withTextStyle } from "./styles.js";
import { readOdfTable } from "./table.js";

interface OdfParagraph {
  inline: InlineBuilder;
  /** Frames and shapes that are anchored in it. They follow it. */
  floating: BlockInit[];
  /** White space in the XML counts once, and not at all after more of it. */
  afterSpace: boolean;
}

interface OdfList {
  styleName: string | undefined;
  counter: Counter;
  depth: number;
}

/** The deleted text of tracked changes, the templates of indexes, and the pictures that stand in for objects. */
const NOT_SHOWN =
  /^(?:text:tracked-changes|text:[\w-]+-(?:source|decls)|office:(?:forms|binary-data|annotation)|svg:\w+|text:number|presentation:notes)$/;
/** A run of spaces is only layout, and its count could be any number. */
const MAX_SPACES = 80;

/** The file keeps what a condition came to when it was saved. */
const isHiddenByCondition = ({ attributes }: XmlElement): boolean => attributes["text:is-hidden"] === "true";

const isShown = (element: XmlElement): boolean =>
  !NOT_SHOWN.test(element.name) && element.attributes["text:display"] !== "none" && !isHiddenByCondition(element);

/** The field that hides a paragraph lies among its words, and not in a note or a frame that it holds. */
const hidesParagraph = (element: XmlElement): boolean =>
  element.name === "text:hidden-paragraph"
    ? isHiddenByCondition(element)
    : (element.name === "text:span" || element.name === "text:a") && children(element).some(hidesParagraph);

/** Reads text as OpenDocument stores it, in documents, slides and cells alike. */
export class TextReader {
  readonly notes = new Notes();
  readonly #headings = new Counter();
  /** The latest count of each list, by its id and by its style, for a list that goes on from it. */
  readonly #counters = new Map<string, Counter>();
  readonly #objects = new Map<XmlElement, XmlElement>();

  /** Whether pictures become blocks. */
  images = false;

  /** Without `chartData`, as in a workbook, whose cells hold it already, a chart gives only its caption. */
  constructor(
    private readonly document: OpenDocument,
    private readonly chartData = true,
  ) {}

  /** Loads the formulas and charts within an element, which lie in parts of their own. Call it before `read`. */
  async loadObjects(element: XmlElement): Promise<void> {
    const { file } = this.document;
    for (const object of descendants(element, "draw:object")) {
      const path = posix.join(object.attributes["xlink:href"] ?? "", CONTENT);
      if (path === CONTENT || !file.has(path)) continue;
      const content = await file.optional("an embedded object", () => file.tree(path));
      if (content) this.#objects.set(object, content);
    }
  }

  /** Adds what an element holds to `blocks`. */
  read(element: XmlElement | undefined, blocks: BlockInit[] = []): BlockInit[] {
    if (!element || !isShown(element)) return blocks;
    const { name } = element;
    if (name === "text:p" || name === "text:h") this.#paragraph(element, blocks);
    else if (name === "text:list") this.#list(element, blocks);
    else if (name === "table:table")
      readOdfTable(element, blocks, this.document.file, (cell, into) => this.read(cell, into));
    else if (name === "draw:object") this.#object(element, blocks);
    else {
      const image = this.#image(element);
      if (image) blocks.push(image);
      else if (name.startsWith("draw:")) blocks.push(...imageBlocks(shapeDescription(element)));
      for (const inner of children(element)) this.read(inner, blocks);
    }
    return blocks;
  }

  /** The byline and text of an `office:annotation`. */
  comment(annotation: XmlElement): { by: string; text: Inline } {
    const blocks = children(annotation).flatMap((inner) => this.read(inner));
    return {
      by: byline(textOf(child(annotation, "dc:creator")), textOf(child(annotation, "dc:date"))),
      text: flattenBlocks(blocks),
    };
  }

  /** `listPlace` is null within a list that gives it no number. Only outside lists do headings count on their own. */
  #paragraph(element: XmlElement, blocks: BlockInit[], listPlace?: ListPlace | null): void {
    const { styles } = this.document;
    const { name, attributes } = element;
    const style = styles.text("paragraph", attributes["text:style-name"]);
    if (style.hidden || children(element).some(hidesParagraph)) return;
    const paragraph: OdfParagraph = { inline: new InlineBuilder(), floating: [], afterSpace: true };
    // A heading is bold by being one.
    paragraph.inline.styling = withTextStyle(0, style) & (name === "text:h" || style.heading ? STRIKE : ~0);
    this.#spans(element, paragraph, undefined, false);
    let { heading } = style;
    let place = listPlace ?? undefined;
    if (name === "text:h") {
      heading = Math.min(Math.max(integer(element, "text:outline-level") ?? 1, 1), MAX_LIST_DEPTH);
      if (listPlace === undefined && attributes["text:is-list-header"] !== "true" && style.listStyle !== "") {
        place = this.#headings.next(styles.outline, heading - 1, integer(element, "text:start-value"));
      }
    }
    addParagraph(blocks, paragraph.inline.build(), { heading, kind: style.kind }, place);
    for (const block of paragraph.floating) blocks.push(block);
  }

  #list(element: XmlElement, blocks: BlockInit[], outer?: OdfList): void {
    const { attributes } = element;
    const { styles } = this.document;
    const styleName = attributes["text:style-name"] ?? outer?.styleName;
    const continued =
      attributes["text:continue-list"] ?? (attributes["text:continue-numbering"] === "true" && `style ${styleName}`);
    const counter = outer?.counter ?? ((continued && this.#counters.get(continued)) || new Counter());
    if (!outer) this.#counters.set(`style ${styleName}`, counter).set(attributes["xml:id"] ?? "", counter);
    const list = { styleName, counter, depth: outer ? Math.min(outer.depth + 1, MAX_LIST_DEPTH - 1) : 0 };
    for (const item of children(element)) {
      // Only an item's first paragraph has the number.
      let isNumbered = item.name === "text:list-item";
      for (const inner of children(item)) {
        if (inner.name === "text:list") this.#list(inner, blocks, list);
        else if (inner.name === "text:p" || inner.name === "text:h") {
          const own = styles.text("paragraph", inner.attributes["text:style-name"]).listStyle;
          const style = styles.list(item.attributes["text:style-override"] ?? styleName ?? own);
          const place = isNumbered ? counter.next(style, list.depth, integer(item, "text:start-value")) : undefined;
          this.#paragraph(inner, blocks, place ?? null);
        } else {
          this.read(inner, blocks);
          continue;
        }
        isNumbered = false;
      }
    }
  }

  #spans(parent: XmlElement | undefined, paragraph: OdfParagraph, url: string | undefined, raised: boolean): void {
    const { inline } = paragraph;
    for (const node of parent?.children ?? []) {
      if (typeof node === "string") {
        const collapsed = node.replace(/[ \t\r\n]{2,}|[\t\r\n]/g, " ");
        const text = paragraph.afterSpace && collapsed.startsWith(" ") ? collapsed.slice(1) : collapsed;
        if (raised) inline.superscript(text, url);
        else inline.text(text, url);
        paragraph.afterSpace = collapsed.endsWith(" ");
      } else if (node.name === "text:span") {
        const style = this.document.styles.text("text", node.attributes["text:style-name"]);
        const outer = inline.styling;
        inline.styling = withTextStyle(outer, style);
        if (!style.hidden) this.#spans(node, paragraph, url, raised || style.raised);
        inline.styling = outer;
      } else if (node.name === "text:a") {
        const target = node.attributes["xlink:href"];
        this.#spans(node, paragraph, target?.startsWith("#") ? undefined : target, raised);
      } else if (this.#special(node, paragraph, url)) paragraph.afterSpace = false;
      else if (isShown(node)) this.#spans(node, paragraph, url, raised);
    }
  }

  /** Adds an element that is more than its text, and says whether this was one. */
  #special(element: XmlElement, paragraph: OdfParagraph, url: string | undefined): boolean {
    const { inline, floating } = paragraph;
    const { name, attributes } = element;
    if (name === "text:s")
      inline.text(" ".repeat(Math.min(Math.max(integer(element, "text:c") ?? 1, 0), MAX_SPACES)), url);
    else if (name === "text:tab") inline.text("\t");
    else if (name === "text:line-break") inline.text("\n");
    else if (name === "text:ruby-text") inline.text(`(${textOf(element)})`);
    else if (name === "text:note") {
      const kind = attributes["text:note-class"] === "endnote" ? "endnote" : "footnote";
      const text = flattenBlocks(this.read(child(element, "text:note-body")));
      inline.span({ type: "footnote", label: this.notes.label(kind, String(this.notes.count(kind)), text) });
    } else if (name === "office:annotation") {
      const { by, text } = this.comment(element);
      inline.span({
        type: "footnote",
        label: this.notes.label("comment", String(this.notes.count("comment")), signed(by, text)),
      });
    } else if (name === "field:fieldmark" && /CHECKBOX/.test(attributes["field:type"] ?? "")) {
      inline.text(checkBox(children(element).some((param) => param.attributes["field:value"] === "true")));
    } else if (name.startsWith("draw:")) {
      const formula = this.#formula(child(element, "draw:object"));
      if (formula !== undefined) inline.span({ type: "math", text: formula });
      else {
        const image = this.#image(element);
        if (image) inline.picture(image, attributes["text:anchor-type"] === "as-char" ? undefined : floating);
        else inline.image(shapeDescription(element));
        for (const inner of children(element)) this.read(inner, floating);
      }
    } else return false;
    return true;
  }

  #image(element: XmlElement): ImageInit | undefined {
    const isWanted = this.images && element.name === "draw:frame";
    return isWanted ? imageOfFrame(element, this.document.file, shapeDescription(element)) : undefined;
  }

  #formula(object: XmlElement | undefined): string | undefined {
    const content = object && (this.#objects.get(object) ?? child(object, "math"));
    return content && latexOfObject(content);
  }

  #object(object: XmlElement, blocks: BlockInit[]): void {
    const formula = this.#formula(object);
    const body = child(this.#objects.get(object), "office:body");
    const chart = child(body, "office:chart", "chart:chart");
    this.#objects.delete(object);
    if (formula) blocks.push({ type: "paragraph", text: [{ type: "math", text: formula, display: true }] });
    else if (chart) {
      blocks.push(odfChartCaption(chart));
      if (this.chartData) this.read(child(chart, "table:table"), blocks);
    } else if (child(body, "office:text")) this.read(body, blocks);
  }
}

const shapeDescription = (shape: XmlElement): string =>
  describe(textOf(child(shape, "svg:title")), textOf(child(shape, "svg:desc")));
