import type { Blob } from "../../blob/blob.js";
import { detailOf } from "../../core/errors.js";
import { GraphicParts } from "../../kit/drawing/graphics.js";
import { readInline } from "../../kit/drawing/text.js";
import { isMalformed } from "../../kit/office/file.js";
import { byline, signed } from "../../kit/office/inline-builder.js";
import { Package } from "../../kit/office/package.js";
import { mainPart, Relationships } from "../../kit/office/relationships.js";
import { inReadingOrder, type Shape, type Slide, slideReading } from "../../kit/office/slides.js";
import { child, children, descendants, textOf, type XmlElement } from "../../kit/xml/tree.js";
import type { Inline } from "../../model/blocks.js";
import type { ParseContext, ReaderOutput } from "../format.js";
import { embeddedDocuments } from "../routing/embedded.js";
import { Layouts, needsLayout } from "./layouts.js";
import { findLogos } from "./logos.js";
import { readShapes } from "./shapes.js";

const USUAL_PART = "ppt/presentation.xml";
const NOT_ON_SLIDES = new Set(["sldNum"]);
/** What a page of notes has beside the notes. */
const NOT_IN_NOTES = new Set(["sldNum", "sldImg", "hdr", "ftr", "dt"]);

export async function* parsePptx(blob: Blob, context: ParseContext): AsyncGenerator<ReaderOutput> {
  const file = await Package.open(blob, context);
  const main = file.has(USUAL_PART) ? USUAL_PART : mainPart(file, await Relationships.of(file, ""), USUAL_PART);
  const presentation = await file.tree(main);
  if (presentation.name !== "p:presentation") {
    throw file.malformed(`its part ${main} is no presentation. If it is of another type, set fileType.`);
  }
  const relationships = await Relationships.of(file, main);
  const deck = new Deck(file, relationships, context.images ? await findLogos(file, relationships) : undefined);
  const listed = children(child(presentation, "p:sldIdLst"), "p:sldId");
  if (listed.length === 0) file.warn("NO_TEXT", "has no slides.");
  for (const [index, { attributes }] of listed.entries()) {
    let slide: Slide;
    try {
      slide = await deck.slide(attributes["r:id"]);
    } catch (error) {
      if (!isMalformed(error)) throw error;
      context.fail(file.malformed(`slide ${index + 1}: ${detailOf(error)}`));
      continue;
    }
    const reading = slideReading(file, slide, index + 1);
    if (reading) yield reading;
  }
  yield* embeddedDocuments(blob, file, context);
}

class Deck {
  readonly #layouts: Layouts;
  #authors: Map<string | undefined, string | undefined> | undefined;

  constructor(
    private readonly file: Package,
    private readonly relationships: Relationships,
    private readonly logos: ReadonlySet<string> | undefined,
  ) {
    this.#layouts = new Layouts(file);
  }

  async slide(id: string | undefined): Promise<Slide> {
    const { file } = this;
    const path = this.relationships.get(id)?.target;
    if (path === undefined) throw file.malformed("the deck does not say where it is. Get a fresh copy.");
    const relationships = await Relationships.of(file, path);
    const shapes = await this.#shapes(path, relationships, NOT_ON_SLIDES);
    const [notesPath] = relationships.parts("notesSlide");
    const readNotes = async (part: string) => this.#shapes(part, await Relationships.of(file, part), NOT_IN_NOTES);
    const notes = notesPath ? await file.optional("a slide's notes", () => readNotes(notesPath)) : [];
    const paths = relationships.parts("comments");
    const comments = paths.length > 0 ? await file.optional("a slide's comments", () => this.#comments(paths)) : [];
    return { shapes, notes: inReadingOrder(notes ?? []), comments: comments ?? [] };
  }

  async #shapes(path: string, relationships: Relationships, skipped: ReadonlySet<string>): Promise<Shape[]> {
    const { file } = this;
    const tree = child(await file.tree(path), "p:cSld", "p:spTree");
    const layout = await this.#layouts.get(
      needsLayout(tree, skipped) ? relationships.parts("slideLayout")[0] : undefined,
    );
    return readShapes(tree, {
      file,
      relationships,
      layout,
      skipped,
      logos: this.logos,
      graphics: await GraphicParts.of(file, relationships),
    });
  }

  /** Both the old kind, which is plain text, and the new, which has replies. */
  async #comments(paths: string[]): Promise<Inline[]> {
    const found: XmlElement[] = [];
    for (const path of paths) {
      for (const comment of children(await this.file.tree(path))) {
        found.push(comment);
        descendants(comment, "p188:reply", found);
      }
    }
    if (found.length === 0) return [];
    const authors = await this.#readAuthors();
    return found.map((comment) => {
      const text = textOf(child(comment, "p:text")) || readInline(child(comment, "p188:txBody"));
      const { authorId, created, dt } = comment.attributes;
      return signed(byline(authors.get(authorId), created ?? dt), text);
    });
  }

  async #readAuthors(): Promise<Map<string | undefined, string | undefined>> {
    if (this.#authors) return this.#authors;
    this.#authors = new Map();
    for (const path of [...this.relationships.parts("commentAuthors"), ...this.relationships.parts("authors")]) {
      for (const { attributes } of children(await this.file.tree(path)))
        this.#authors.set(attributes.id, attributes.name);
    }
    return this.#authors;
  }
}
