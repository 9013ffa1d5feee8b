import {
  ART,
  bodyOf,
  propertiesOf,
  RECORD_HEADER_BYTES,
  recordAt,
  recordsIn,
  shapesIn,
  wordsOfShape,
} from "../../kit/drawing/office-art.js";
import { decodeCodePage } from "../../kit/office/code-pages.js";
import { byline } from "../../kit/office/inline-builder.js";
import type { NoteKind } from "../../kit/office/notes.js";
import { unpackTime } from "../../kit/word/document.js";
import { formFieldText } from "../../kit/word/fields.js";
import { countedText, type Fib, type StoryName, type TableName, type TextRange } from "./fib.js";

export interface DocNote {
  kind: NoteKind;
  range: TextRange;
  byline: string;
}

export interface DocShape {
  description: string;
  wordArt: string;
  /** Its text box. */
  range: TextRange | undefined;
}

const BYTES = { anchor: 26, box: 22, comment: 30, oldComment: 20, commentTime: 18 };

/** The stretches into which a table cuts a story. */
export function rangesOf(fib: Fib, name: StoryName & TableName, itemBytes = 0): TextRange[] {
  const [start, end] = fib.stories[name];
  if (start === end) return [];
  const positions = fib.plex(name, itemBytes).positions.map((position) => Math.min(start + position, end));
  return positions.slice(1).map((to, at) => [positions[at] as number, to]);
}

/** The footnotes, endnotes and comments, by the position of each one's mark in the body. */
export function readNotes(fib: Fib): Map<number, DocNote> {
  const notes = new Map<number, DocNote>();
  for (const kind of ["footnote", "endnote", "comment"] as const) {
    const ranges = rangesOf(fib, `${kind}s`);
    if (ranges.length === 0) continue;
    const { positions, items } = fib.plex(
      `${kind}Marks`,
      kind !== "comment" ? 2 : fib.isOld ? BYTES.oldComment : BYTES.comment,
    );
    const bylines = kind === "comment" ? readBylines(fib, items) : [];
    items.forEach((_, at) => {
      const [position = 0, range] = [positions[at], ranges[at]];
      if (range && position < fib.stories.body[1]) notes.set(position, { kind, range, byline: bylines[at] ?? "" });
    });
  }
  return notes;
}

function readBylines(fib: Fib, comments: Buffer[]): string[] {
  const table = fib.table("commentAuthors");
  const authors: string[] = [];
  for (let at = 0; at < table.length; ) {
    const oldEnd = at + 1 + table.readUInt8(at);
    const [name, end] = fib.isOld
      ? [decodeCodePage(table.subarray(at + 1, oldEnd), fib.codePage), oldEnd]
      : countedText(table, at);
    authors.push(name);
    at = end;
  }
  const times = fib.table("commentTimes");
  return comments.map((comment, at) => {
    const time =
      (at + 1) * BYTES.commentTime <= times.length ? unpackTime(times.readUInt32LE(at * BYTES.commentTime)) : "";
    return byline(authors[comment.readUInt16LE(fib.isOld ? 10 : 20)], time);
  });
}

/** The floating shapes, by the position of each one's anchor. A group is several at one anchor. */
export function readShapes(fib: Fib): Map<number, DocShape[]> {
  const anchored = new Map<number, DocShape[]>();
  const drawn = drawnShapes(fib.table("drawings"));
  for (const [anchors, story, boxes] of [
    ["shapeAnchors", "body", "boxes"],
    ["headerShapeAnchors", "headers", "headerBoxes"],
  ] as const) {
    const ranges = rangesOf(fib, boxes, BYTES.box);
    // The last box is never used.
    const items = ranges.length === 0 ? [] : fib.plex(boxes, BYTES.box).items.slice(0, -1);
    const boxOfShape = new Map(items.map((box, at) => [box.readUInt16LE(8) ? -1 : box.readUInt32LE(14), ranges[at]]));
    const [start, end] = fib.stories[story];
    const { positions, items: marks } = fib.plex(anchors, BYTES.anchor);
    marks.forEach((mark, at) => {
      const [position, id] = [start + (positions[at] as number), mark.readUInt32LE(0)];
      const shapes = (drawn.get(id) ?? []).map((shape) => {
        const range = boxOfShape.get(shapeIdOf(shape));
        boxOfShape.delete(shapeIdOf(shape));
        return { ...wordsOfShape(propertiesOf(shape)), range };
      });
      drawn.delete(id);
      if (position < end) anchored.set(position, shapes);
    });
  }
  return anchored;
}

const shapeIdOf = (shape: Buffer | undefined): number => bodyOf(shape, ART.shapeId)?.readUInt32LE(0) ?? 0;

/** The shapes of each group or single shape, by its id. The drawings follow their shared settings, a byte before each. */
function drawnShapes(table: Buffer): Map<number, Buffer[]> {
  const drawn = new Map<number, Buffer[]>();
  for (let at = 0; at + RECORD_HEADER_BYTES <= table.length; ) {
    const { type, body } = recordAt(table, at);
    for (const record of type === ART.drawing ? recordsIn(bodyOf(body, ART.group)) : []) {
      const shapes = shapesIn(record);
      drawn.set(shapeIdOf(shapes[0]), shapes);
    }
    at += RECORD_HEADER_BYTES + body.length + 1;
  }
  return drawn;
}

/** A picture with this kind has its file's name before its shape. */
const LINKED_PICTURE = 0x66;

/** The description of a picture that stands in the line. */
export function pictureDescription(data: Buffer, offset: number): string {
  if (offset + 8 > data.length) return "";
  let at = offset + data.readUInt16LE(offset + 4);
  if (data.readUInt16LE(offset + 6) === LINKED_PICTURE) at += 1 + (data[at] ?? 0);
  const shape = at + RECORD_HEADER_BYTES <= data.length ? recordAt(data, at) : undefined;
  return shape?.type === ART.shape ? wordsOfShape(propertiesOf(shape.body)).description : "";
}

/** Word allows a drop-down list 25, so a larger count is damage. */
const MAX_ENTRIES = 32;

/** What a check box or a drop-down list shows. */
export function formText(data: Buffer, offset: number): string {
  const start = offset + data.readUInt16LE(offset + 4);
  const flags = data.readUInt16LE(start + 4);
  // Its name, its default, and five texts that are not shown come before the entries. Each text ends in a zero.
  let at = countedText(data, start + 10)[1] + 2;
  const byDefault = data.readUInt16LE(at);
  at += 2;
  const entries: string[] = [];
  if ((flags & 3) === 2) {
    for (let left = 5; left > 0; left--) at = countedText(data, at)[1] + 2;
    const count = Math.min(data.readUInt16LE(at + 2), MAX_ENTRIES);
    for (at += 6; entries.length < count; at = countedText(data, at)[1]) entries.push(countedText(data, at)[0]);
  }
  return formFieldText(flags & 3, (flags >> 2) & 31, byDefault, entries);
}
