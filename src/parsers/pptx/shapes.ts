import type { GraphicParts } from "../../kit/drawing/graphics.js";
import { imagesOfDrawing } from "../../kit/drawing/pictures.js";
import { descriptionOf, isTrue, readTable, readTextBody } from "../../kit/drawing/text.js";
import { imageBlocks } from "../../kit/office/inline-builder.js";
import type { Package } from "../../kit/office/package.js";
import { alternative, type Relationships } from "../../kit/office/relationships.js";
import { inReadingOrder, type Shape } from "../../kit/office/slides.js";
import { child, children, type XmlElement } from "../../kit/xml/tree.js";
import type { BlockInit } from "../../model/blocks.js";
import { flattenBlocks } from "../../model/flatten.js";
import { identityOf, placeholderOf, positionOf, type SlideLayout, typeOf } from "./layouts.js";

interface SlidePart {
  file: Package;
  relationships: Relationships;
  graphics: GraphicParts;
  layout: SlideLayout;
  /** The types of placeholder to leave out. */
  skipped: ReadonlySet<string>;
  /** With the option `images`: the pictures that are on nearly every slide. */
  logos?: ReadonlySet<string>;
}

/** The shapes of a slide or a group. A group counts as one shape, so that its members stay together. */
export function readShapes(parent: XmlElement | undefined, part: SlidePart, shapes: Shape[] = []): Shape[] {
  for (const element of children(parent)) {
    if (element.name === "mc:AlternateContent") readShapes(alternative(element), part, shapes);
    else {
      const shape = readShape(element, part);
      if (shape) shapes.push(shape);
    }
  }
  return shapes;
}

function readShape(element: XmlElement, part: SlidePart): Shape | undefined {
  const { file, relationships, logos } = part;
  const properties = child(identityOf(element), "p:cNvPr");
  const placeholder = placeholderOf(element);
  const type = placeholder && typeOf(placeholder);
  if (isTrue(properties?.attributes.hidden) || (type && part.skipped.has(type))) return undefined;
  const inherited = placeholder && part.layout(placeholder);

  let blocks: BlockInit[];
  if (element.name === "p:grpSp") blocks = inReadingOrder(readShapes(element, part));
  else if (element.name === "p:graphicFrame") blocks = readGraphic(child(element, "a:graphic", "a:graphicData"), part);
  else blocks = readTextBody(child(element, "p:txBody"), relationships, inherited?.listStyles);
  if (type === "title" && blocks.length > 0) {
    return { isTitle: true, blocks: [{ type: "heading", level: 1, text: flattenBlocks(blocks) }] };
  }
  const images = logos && element.name !== "p:grpSp" ? imagesOfDrawing(element, file, relationships, logos) : [];
  blocks = [...(images.length > 0 ? images : imageBlocks(descriptionOf(properties))), ...blocks];
  return blocks.length > 0 ? { box: positionOf(element) ?? inherited?.box, blocks } : undefined;
}

function readGraphic(data: XmlElement | undefined, { file, relationships, graphics }: SlidePart): BlockInit[] {
  return children(data).flatMap((element) =>
    element.name === "a:tbl" ? readTable(element, file, relationships) : (graphics.take(element) ?? []),
  );
}
