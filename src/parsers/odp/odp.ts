import type { Blob } from "../../blob/blob.js";
import { bodyElements, openOdf } from "../../kit/odf/open.js";
import { TextReader } from "../../kit/odf/text.js";
import { signed } from "../../kit/office/inline-builder.js";
import { boxOf, inReadingOrder, type Shape, type ShapeBox, slideReading } from "../../kit/office/slides.js";
import { child, children, type XmlElement } from "../../kit/xml/tree.js";
import type { Reading } from "../../model/document.js";
import { flattenBlocks } from "../../model/flatten.js";
import type { ParseContext } from "../format.js";

const MILLIMETRES: Record<string, number> = { mm: 1, cm: 10, in: 25.4, pt: 25.4 / 72, pc: 25.4 / 6, px: 25.4 / 96 };

export async function* parseOdp(blob: Blob, context: ParseContext): AsyncGenerator<Reading> {
  const document = await openOdf(blob, context);
  const { file } = document;
  let number = 0;
  for await (const pages of bodyElements(document, "presentation", (name) => name === "draw:page")) {
    for (const page of pages) {
      const reader = new TextReader(document);
      reader.images = context.images ?? false;
      await reader.loadObjects(page);
      const comments = children(page)
        .filter(({ name }) => name.endsWith(":annotation"))
        .map((annotation) => reader.comment(annotation))
        .map(({ by, text }) => signed(by, text));
      const notes = inReadingOrder(readShapes(child(page, "presentation:notes"), reader));
      const shapes = [...readShapes(page, reader), { blocks: reader.notes.blocks() }];
      const slide = slideReading(file, { shapes, notes, comments }, ++number);
      if (slide) yield slide;
    }
  }
  if (number === 0) file.warn("NO_TEXT", "has no slides.");
}

function readShapes(parent: XmlElement | undefined, reader: TextReader): Shape[] {
  return children(parent).flatMap((element): Shape | Shape[] => {
    const kind = element.attributes["presentation:class"];
    if (!element.name.startsWith("draw:") || kind === "page-number") return [];
    if (element.name === "draw:a") return readShapes(element, reader);
    if (element.name === "draw:g") {
      const members = readShapes(element, reader);
      return { blocks: inReadingOrder(members), box: boxAround(members) };
    }
    const blocks = reader.read(element);
    if (kind !== "title" || blocks.length === 0) return { blocks, box: positionOf(element) };
    const lines = blocks.map((block) =>
      block.type === "item" ? { type: "paragraph" as const, text: block.text } : block,
    );
    return { isTitle: true, blocks: [{ type: "heading", level: 1, text: flattenBlocks(lines) }] };
  });
}

function positionOf({ attributes }: XmlElement): ShapeBox | undefined {
  const [left, top, width, height] = ["x", "y", "width", "height"].map((name) => {
    const [, number, unit = ""] = /^(-?[\d.]+)(mm|cm|in|pt|pc|px)$/.exec(attributes[`svg:${name}`] ?? "") ?? [];
    const length = Number(number) * (MILLIMETRES[unit] ?? Number.NaN);
    return Number.isNaN(length) ? undefined : length;
  });
  return boxOf(left, top, width, height);
}

/** A group has no position of its own. */
function boxAround(shapes: Shape[]): ShapeBox | undefined {
  const boxes = shapes.flatMap(({ box }) => box ?? []);
  if (boxes.length === 0) return undefined;
  return boxes.reduce((a, b) => ({
    left: Math.min(a.left, b.left),
    top: Math.min(a.top, b.top),
    right: Math.max(a.right, b.right),
    bottom: Math.max(a.bottom, b.bottom),
  }));
}
