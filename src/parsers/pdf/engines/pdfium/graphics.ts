import type { Box } from "../../matrix.js";
import { type Matrix, mapBox, multiply } from "../../matrix.js";
import type { Graphics } from "../../page.js";
import { GraphicsCollector } from "../graphics-collector.js";
import type { PdfiumRuntime } from "./runtime.js";

const OBJECT = { path: 2, image: 3, form: 5 };
const SEGMENT = { line: 0, curve: 1, move: 2 };
/** A longer path that has curves is artwork, and only its bounds matter. */
const MAX_OUTLINE_SEGMENTS = 24;

export function readGraphics(runtime: PdfiumRuntime, page: number, toPage: Matrix): Graphics {
  const { api } = runtime;
  const collector = new GraphicsCollector();
  // PDFium bounds how deep forms nest.
  const visit = (object: number, matrix: Matrix): void => {
    const type = api.FPDFPageObj_GetType(object);
    if (type === OBJECT.image) collector.images.push(boundsOf(runtime, object, matrix));
    else if (type === OBJECT.path && !collector.isFull) readPath(runtime, collector, object, matrix);
    else if (type === OBJECT.form) {
      const inner = multiply(matrixOf(runtime, object), matrix);
      const count = api.FPDFFormObj_CountObjects(object);
      for (let index = 0; index < count; index++) visit(api.FPDFFormObj_GetObject(object, index), inner);
    }
  };
  const count = api.FPDFPage_CountObjects(page);
  for (let index = 0; index < count; index++) visit(api.FPDFPage_GetObject(page, index), toPage);
  const { rules, fills, drawings, images } = collector;
  return { rules, fills, drawings, images };
}

function readPath(runtime: PdfiumRuntime, collector: GraphicsCollector, path: number, matrix: Matrix): void {
  const { api, scratch } = runtime;
  api.FPDFPath_GetDrawMode(path, scratch, scratch + 4);
  const hasFill = runtime.integer(0) !== 0;
  const isStroked = runtime.integer(1) !== 0 && runtime.color(api.FPDFPageObj_GetStrokeColor, path) !== undefined;
  const fill = hasFill ? runtime.color(api.FPDFPageObj_GetFillColor, path) : undefined;
  if (!isStroked && fill === undefined) return;
  collector.beginPath(multiply(matrixOf(runtime, path), matrix), isStroked, fill);
  const count = api.FPDFPath_CountSegments(path);
  for (let index = 0; index < count; index++) {
    const segment = api.FPDFPath_GetPathSegment(path, index);
    const type = api.FPDFPathSegment_GetType(segment);
    if (type === SEGMENT.curve && count > MAX_OUTLINE_SEGMENTS) {
      collector.drawings.push(boundsOf(runtime, path, matrix));
      collector.dropShape();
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

function matrixOf(runtime: PdfiumRuntime, object: number): Matrix {
  runtime.api.FPDFPageObj_GetMatrix(object, runtime.scratch);
  return [runtime.float(0), runtime.float(1), runtime.float(2), runtime.float(3), runtime.float(4), runtime.float(5)];
}

function boundsOf(runtime: PdfiumRuntime, object: number, matrix: Matrix): Box {
  const { api, scratch } = runtime;
  api.FPDFPageObj_GetBounds(object, scratch, scratch + 4, scratch + 8, scratch + 12);
  return mapBox(matrix, runtime.float(0), runtime.float(1), runtime.float(2), runtime.float(3));
}
