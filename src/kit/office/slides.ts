import type { BlockInit, Inline, Role } from "../../model/blocks.js";
import type { Reading } from "../../model/document.js";
import { showsText } from "../../model/flatten.js";
import type { OfficeFile } from "./file.js";

export interface ShapeBox {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export interface Shape {
  blocks: BlockInit[];
  box?: ShapeBox;
  isTitle?: boolean;
}

export interface Slide {
  shapes: Shape[];
  notes: BlockInit[];
  comments: Inline[];
}

/** Cutting is quadratic, and a slide with more shapes than this is a drawing that has no order to find. */
const MAX_SHAPES_TO_CUT = 200;

/** A slide's reading, or a warning if it has no text. */
export function slideReading(file: OfficeFile, slide: Slide, number: number): Reading | undefined {
  const section = (title: string, role: Role, blocks: BlockInit[]): BlockInit[] =>
    blocks.length === 0
      ? []
      : [{ type: "heading", level: 2, text: title, role }, ...blocks.map((block) => ({ ...block, role }))];
  const comments = slide.comments.map((text): BlockInit => ({ type: "paragraph", text }));
  const blocks = [
    ...inReadingOrder(slide.shapes),
    ...section("Notes", "notes", slide.notes),
    ...section("Comments", "comment", comments),
  ];
  if (file.context.structure) for (const block of blocks) block.locations = [{ type: "slide", slide: number }];
  if (showsText(blocks)) return { blocks, metadata: { slide_number: number } };
  file.warn("NO_TEXT", `slide ${number} has no text.`);
  return undefined;
}

/** The title, then the shapes as the eye meets them, then those without a position in the file's order. */
export function inReadingOrder(all: Shape[]): BlockInit[] {
  const shapes = all.filter((shape) => shape.blocks.length > 0);
  const others = shapes.filter((shape) => !shape.isTitle);
  const placed = others.filter((shape): shape is Placed => shape.box !== undefined);
  const ordered = [...shapes.filter((shape) => shape.isTitle), ...cut(placed), ...others.filter((shape) => !shape.box)];
  return ordered.flatMap((shape) => shape.blocks);
}

type Placed = Shape & { box: ShapeBox };

/** Splits at the widest empty band, across or down, so that a column stays together. */
function cut(shapes: Placed[]): Placed[] {
  if (shapes.length < 2) return shapes;
  const rows = widestGap(shapes, "top", "bottom");
  const columns = widestGap(shapes, "left", "right");
  const { sorted, at } = columns.width > rows.width ? columns : rows;
  if (at === 0 || shapes.length > MAX_SHAPES_TO_CUT) return rows.sorted;
  return [...cut(sorted.slice(0, at)), ...cut(sorted.slice(at))];
}

function widestGap(
  shapes: Placed[],
  start: keyof ShapeBox,
  end: keyof ShapeBox,
): { sorted: Placed[]; at: number; width: number } {
  const sorted = shapes.toSorted((a, b) => a.box[start] - b.box[start] || a.box.left - b.box.left);
  const widest = { sorted, at: 0, width: -1 };
  let reach = -Infinity;
  sorted.forEach(({ box }, at) => {
    if (at > 0 && box[start] - reach > widest.width) Object.assign(widest, { at, width: box[start] - reach });
    reach = Math.max(reach, box[end]);
  });
  return widest;
}

export function boxOf(left?: number, top?: number, width = 0, height = 0): ShapeBox | undefined {
  return left === undefined || top === undefined ? undefined : { left, top, right: left + width, bottom: top + height };
}
