import {
  ART,
  type ArtRecord,
  bodyOf,
  MAX_GROUP_DEPTH,
  propertiesOf,
  recordsIn,
  wordsOfShape,
} from "../../kit/drawing/office-art.js";
import { imageBlocks } from "../../kit/office/inline-builder.js";
import { inReadingOrder, type Shape, type ShapeBox } from "../../kit/office/slides.js";
import type { BlockInit } from "../../model/blocks.js";
import { flattenBlocks } from "../../model/flatten.js";
import type { ListedSlide, PptDeck } from "./deck.js";
import { programTagOf, RECORD } from "./records.js";
import { tableOfShapes } from "./table.js";
import { readParagraphs, type TextSurroundings } from "./text.js";

interface PptPage extends TextSurroundings {
  deck: PptDeck;
  slide: ListedSlide;
  /** The kinds of placeholder to leave out. */
  skipped: ReadonlySet<number | undefined>;
}

export const PLACEHOLDER = { date: 7, slideNumber: 8, footer: 9, header: 10, slideImage: 11 };
/** The kinds of text that are a title and a centred title. */
const TITLE_KINDS = new Set([0, 6]);
const IS_TABLE = 0x39f;
const IS_DELETED = 8;

/** The shapes of a slide or of a page of notes. */
export function readPageShapes(container: Buffer, page: PptPage): Shape[] {
  // The first of a group is the group itself.
  return readShapes(recordsIn(bodyOf(container, RECORD.drawing, ART.drawing, ART.group)).slice(1), page, 0);
}

function readShapes(records: ArtRecord[], page: PptPage, depth: number): Shape[] {
  return records.flatMap(({ type, body }): Shape | Shape[] => {
    const [own, ...members] = type === ART.group ? recordsIn(body) : [];
    const shape = own?.body ?? body;
    const properties = propertiesOf(shape);
    const { description, wordArt, isHidden } = wordsOfShape(properties);
    const data = bodyOf(shape, ART.clientData);
    const isGone = isHidden || (bodyOf(shape, ART.shapeId)?.[4] ?? 0) & IS_DELETED;
    if (isGone || depth > MAX_GROUP_DEPTH || page.skipped.has(bodyOf(data, RECORD.placeholder)?.[4])) return [];
    const box = boxOfShape(shape);
    if (own) {
      const inner = readShapes(members, page, depth + 1);
      const table = Number(properties.get(IS_TABLE)) & 1 ? tableOfShapes(inner, page.file) : undefined;
      return { box, blocks: [...imageBlocks(description), ...(table ? [table] : inReadingOrder(inner))] };
    }
    const text = textOfShape(shape, data, page);
    const blocks: BlockInit[] = wordArt ? [{ type: "paragraph", text: wordArt }] : text.blocks;
    if (!text.isTitle || blocks.length === 0) return { box, blocks: [...imageBlocks(description), ...blocks] };
    return { isTitle: true, blocks: [{ type: "heading", level: 1, text: flattenBlocks(blocks) }] };
  });
}

function textOfShape(
  shape: Buffer,
  data: Buffer | undefined,
  page: PptPage,
): { blocks: BlockInit[]; isTitle: boolean } {
  const own = recordsIn(bodyOf(shape, ART.text));
  const position = own.find(({ type }) => type === RECORD.listedTextReference)?.body.readUInt32LE(0);
  const { texts } = page.slide;
  const records = position === undefined ? own : (texts[position] ?? []);
  // One text belongs to one shape.
  if (position !== undefined && position < texts.length) texts[position] = [];
  const numbering =
    position === undefined
      ? bodyOf(programTagOf(data, "___PPT9"), RECORD.numbering)
      : page.deck.numberingOf(page.slide, position);
  const kind = records.find(({ type }) => type === RECORD.textStart)?.body[0];
  return { blocks: readParagraphs(records, numbering, page), isTitle: TITLE_KINDS.has(kind ?? -1) };
}

function boxOfShape(shape: Buffer): ShapeBox | undefined {
  const inGroup = bodyOf(shape, ART.childAnchor);
  const anchor = inGroup ?? bodyOf(shape, ART.anchor);
  if (!anchor) return undefined;
  const size = anchor.length >= 16 ? 4 : 2;
  const edge = (at: number): number => anchor.readIntLE(at * size, size);
  return { left: edge(inGroup ? 0 : 1), top: edge(inGroup ? 1 : 0), right: edge(2), bottom: edge(3) };
}
