import type { Box } from "../../matrix.js";
import { type Matrix, mapBox, multiply } from "../../matrix.js";
import { type Graphics, type Page, type PlacedImage, UNTAGGED, WATERMARK } from "../../page.js";
import { GraphicsCollector } from "../graphics-collector.js";
import type { PdfiumRuntime } from "./runtime.js";

const OBJECT = { text: 1, path: 2, image: 3, shading: 4, form: 5 };
const SEGMENT = { line: 0, curve: 1, move: 2 };
/** A longer path that has curves is artwork, and only its bounds matter. */
const MAX_OUTLINE_SEGMENTS = 24;
/** The names of marks that matter here are shorter. */
const MAX_NAME_BYTES = 64;

/** Where a text object is in the page's drawing. */
export interface TextPlace {
  layer: number;
  tag: number;
  isOptional: boolean;
}

export interface PageObjects {
  graphics: Graphics & Pick<Page, "paints">;
  texts: Map<number, TextPlace>;
  /** Every object, by its layer. */
  objects: number[];
}

export function readObjects(runtime: PdfiumRuntime, page: number, toPage: Matrix): PageObjects {
  const { api } = runtime;
  const collector = new GraphicsCollector();
  const texts = new Map<number, TextPlace>();
  const objects: number[] = [];
  // PDFium bounds how deep forms nest.
  const visit = (object: number, matrix: Matrix, outer: TextPlace): void => {
    const type = api.FPDFPageObj_GetType(object);
    const place = { layer: objects.push(object) - 1, tag: outer.tag, isOptional: outer.isOptional };
    if (type !== OBJECT.path) readMarks(runtime, object, place);
    collector.layer = place.layer;
    collector.tag = place.tag;
    if (type === OBJECT.text) texts.set(object, place);
    else if (type === OBJECT.image) collector.addImage(readImage(runtime, object, matrix));
    else if (type === OBJECT.shading) collector.addGradient(objectBounds(runtime, object, matrix));
    else if (type === OBJECT.path && !collector.isFull) readPath(runtime, collector, object, matrix);
    else if (type === OBJECT.form) {
      const inner = multiply(matrixOf(runtime, object), matrix);
      const count = api.FPDFFormObj_CountObjects(object);
      for (let index = 0; index < count; index++) visit(api.FPDFFormObj_GetObject(object, index), inner, place);
    }
  };
  const count = api.FPDFPage_CountObjects(page);
  const top = { layer: 0, tag: UNTAGGED, isOptional: false };
  for (let index = 0; index < count; index++) visit(api.FPDFPage_GetObject(page, index), toPage, top);
  const { rules, fills, drawings, images, paints } = collector;
  return { graphics: { rules, fills, drawings, images, paints }, texts, objects };
}

/** Adds what the marked content around an object says of it. */
function readMarks(runtime: PdfiumRuntime, object: number, place: TextPlace): void {
  const { api, scratch } = runtime;
  const count = api.FPDFPageObj_CountMarks(object);
  if (count <= 0) return;
  const tag = api.FPDFPageObj_GetMarkedContentID(object);
  if (place.tag === UNTAGGED) place.tag = tag;
  if (tag !== UNTAGGED && count === 1) return;
  // These calls return the size through a pointer, which must lie clear of the text.
  const read = (fill: (buffer: number, size: number, needed: number) => number): string =>
    runtime.readString((buffer) =>
      fill(buffer, MAX_NAME_BYTES, scratch + MAX_NAME_BYTES)
        ? Math.min(runtime.integer(MAX_NAME_BYTES / 4), MAX_NAME_BYTES)
        : 0,
    );
  for (let index = 0; index < count; index++) {
    const mark = api.FPDFPageObj_GetMark(object, index);
    const name = read((...into) => api.FPDFPageObjMark_GetName(mark, ...into));
    if (name === "OC") place.isOptional = true;
    else if (name === "Artifact" && api.FPDFPageObjMark_CountParams(mark) > 0) {
      const subtype = runtime.withString("Subtype", (key) =>
        read((...into) => api.FPDFPageObjMark_GetParamStringValue(mark, key, ...into)),
      );
      if (subtype === "Watermark") place.tag = WATERMARK;
    }
  }
}

function readPath(runtime: PdfiumRuntime, collector: GraphicsCollector, path: number, matrix: Matrix): void {
  const { api, scratch } = runtime;
  api.FPDFPath_GetDrawMode(path, scratch, scratch + 4);
  const hasFill = runtime.integer(0) !== 0;
  const isStroked = runtime.integer(1) !== 0 && runtime.color(api.FPDFPageObj_GetStrokeColor, path) !== undefined;
  const fill = hasFill ? runtime.color(api.FPDFPageObj_GetFillColor, path) : undefined;
  if (!isStroked && fill === undefined) return;
  collector.isOpaque = runtime.opacity === 1;
  collector.beginPath(multiply(matrixOf(runtime, path), matrix), isStroked, fill);
  const count = api.FPDFPath_CountSegments(path);
  for (let index = 0; index < count; index++) {
    const segment = api.FPDFPath_GetPathSegment(path, index);
    const type = api.FPDFPathSegment_GetType(segment);
    if (type === SEGMENT.curve && count > MAX_OUTLINE_SEGMENTS) {
      collector.addDrawing(objectBounds(runtime, path, matrix));
      return;
    }
    api.FPDFPathSegment_GetPoint(segment, scratch, scratch + 4);
    if (type === SEGMENT.move) collector.moveTo(runtime.float(0), runtime.float(1));
    else if (type === SEGMENT.line) collector.lineTo(runtime.float(0), runtime.float(1));
    else collector.curveTo(runtime.float(0), runtime.float(1));
    if (api.FPDFPathSegment_GetClose(segment)) collector.close();
  }
  collector.endPath();
}

/** An image is cropped by clipping it. */
function readImage(runtime: PdfiumRuntime, image: number, matrix: Matrix): PlacedImage {
  const { api, scratch } = runtime;
  const box = objectBounds(runtime, image, matrix);
  const isKnown = api.FPDFImageObj_GetImagePixelSize(image, scratch, scratch + 4);
  const [width, height] = isKnown ? [runtime.integer(0), runtime.integer(1)] : [0, 0];
  const perPoint = Math.sqrt((width * height) / ((box.right - box.left) * (box.bottom - box.top) || Infinity));
  const clip = api.FPDFPageObj_GetClipPath(image);
  for (let path = clip ? api.FPDFClipPath_CountPaths(clip) - 1 : -1; path >= 0; path--) {
    const count = api.FPDFClipPath_CountPathSegments(clip, path);
    if (count <= 0 || count > MAX_OUTLINE_SEGMENTS) continue;
    const [xs, ys]: [number[], number[]] = [[], []];
    for (let index = 0; index < count; index++) {
      api.FPDFPathSegment_GetPoint(api.FPDFClipPath_GetPathSegment(clip, path, index), scratch, scratch + 4);
      xs.push(runtime.float(0));
      ys.push(runtime.float(1));
    }
    const { left, top, right, bottom } = mapBox(
      matrix,
      Math.min(...xs),
      Math.min(...ys),
      Math.max(...xs),
      Math.max(...ys),
    );
    [box.left, box.top] = [Math.max(box.left, left), Math.max(box.top, top)];
    box.right = Math.max(box.left, Math.min(box.right, right));
    box.bottom = Math.max(box.top, Math.min(box.bottom, bottom));
  }
  return { left: box.left, top: box.top, right: box.right, bottom: box.bottom, pixels: { width, height, perPoint } };
}

function matrixOf(runtime: PdfiumRuntime, object: number): Matrix {
  runtime.api.FPDFPageObj_GetMatrix(object, runtime.scratch);
  return [runtime.float(0), runtime.float(1), runtime.float(2), runtime.float(3), runtime.float(4), runtime.float(5)];
}

function objectBounds(runtime: PdfiumRuntime, object: number, matrix: Matrix): Box {
  const { api, scratch } = runtime;
  api.FPDFPageObj_GetBounds(object, scratch, scratch + 4, scratch + 8, scratch + 12);
  return mapBox(matrix, runtime.float(0), runtime.float(1), runtime.float(2), runtime.float(3));
}
