import { WHITE } from "../colors.js";
import type { Box, Matrix } from "../matrix.js";
import { type Graphics, type Paint, type PlacedImage, UNTAGGED } from "../page.js";

/** A filled shape up to this many points thick is a line. */
const MAX_RULE_THICKNESS = 3;
/** A line's ends may differ by this many points and still be level. */
const MAX_SLANT = 0.7;
/** Maps and plots have countless marks, and no table needs more. */
const MAX_SHAPES = 20_000;
/** Four corners, the first again, and once more if the path is then closed. */
const MAX_RECTANGLE_POINTS = 6;

/** Sorts an engine's paths into rules, fills and drawings. */
export class GraphicsCollector implements Graphics {
  /** As for `RunCollector`. */
  static readonly keepsCompiled = new GraphicsCollector();

  readonly rules: Graphics["rules"] = [];
  readonly fills: Graphics["fills"] = [];
  readonly drawings: Graphics["drawings"] = [];
  readonly images: Graphics["images"] = [];
  readonly paints: Paint[] = [];
  /** Those of what is drawn next. */
  layer = 0;
  tag = UNTAGGED;
  isOpaque = true;
  #matrix: Matrix = [1, 0, 0, 1, 0, 0];
  #isStroked = false;
  #fill: number | undefined;
  #points: { x: number; y: number }[] = [];
  #isCurved = false;

  get isFull(): boolean {
    return this.rules.length + this.fills.length + this.drawings.length >= MAX_SHAPES;
  }

  beginPath(matrix: Matrix, isStroked: boolean, fill: number | undefined): void {
    this.#matrix = matrix;
    this.#isStroked = isStroked;
    this.#fill = fill;
  }

  addImage(box: PlacedImage): void {
    this.images.push(box);
    this.#addPaint(box, undefined, false, true);
  }

  addGradient(box: Box): void {
    this.#addPaint(box, undefined, false, false);
  }

  /** A path of which only the bounds matter, in place of its points. */
  addDrawing(box: Box): void {
    this.drawings.push(box);
    if (this.#fill !== undefined && this.isOpaque) this.#addPaint(box, this.#fill, false, false);
    this.#dropShape();
  }

  #addPaint({ left, top, right, bottom }: Box, color: number | undefined, isSolid: boolean, isImage: boolean): void {
    if (this.paints.length < MAX_SHAPES) {
      this.paints.push({ left, top, right, bottom, layer: this.layer, tag: this.tag, color, isSolid, isImage });
    }
  }

  moveTo(x: number, y: number): void {
    this.endPath();
    this.lineTo(x, y);
  }

  lineTo(x: number, y: number): void {
    const m = this.#matrix;
    this.#points.push({ x: m[0] * x + m[2] * y + m[4], y: m[1] * x + m[3] * y + m[5] });
  }

  curveTo(x: number, y: number): void {
    this.#isCurved = true;
    this.lineTo(x, y);
  }

  close(): void {
    if (this.#points[0]) this.#points.push(this.#points[0]);
  }

  endPath(): void {
    if (this.#points.length > 1 && !this.isFull) this.#addShape();
    this.#dropShape();
  }

  #dropShape(): void {
    this.#points = [];
    this.#isCurved = false;
  }

  #addShape(): void {
    const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
    const sides: Box[] = [];
    let isSquare = !this.#isCurved;
    let last: { x: number; y: number } | undefined;
    for (const point of this.#points) {
      const { x, y } = point;
      box.left = Math.min(box.left, x);
      box.right = Math.max(box.right, x);
      box.top = Math.min(box.top, y);
      box.bottom = Math.max(box.bottom, y);
      if (last && Math.abs(x - last.x) > MAX_SLANT && Math.abs(y - last.y) > MAX_SLANT) isSquare = false;
      else if (last && this.#isStroked && (x !== last.x || y !== last.y)) {
        sides.push({
          left: Math.min(x, last.x),
          top: Math.min(y, last.y),
          right: Math.max(x, last.x),
          bottom: Math.max(y, last.y),
        });
      }
      last = point;
    }
    const width = box.right - box.left;
    const height = box.bottom - box.top;
    if (!Number.isFinite(width + height)) return;
    if (this.#fill !== undefined && this.isOpaque && Math.min(width, height) > MAX_RULE_THICKNESS) {
      this.#addPaint(box, this.#fill, isSquare && this.#points.length <= MAX_RECTANGLE_POINTS, false);
    }
    if (Math.min(width, height) <= MAX_RULE_THICKNESS) {
      const color = this.#isStroked ? undefined : this.#fill;
      if (Math.max(width, height) > MAX_RULE_THICKNESS) this.rules.push({ ...box, color });
    } else if (!isSquare) this.drawings.push(box);
    else {
      for (const side of sides) this.rules.push(side);
      if (this.#fill !== undefined && this.#fill !== WHITE)
        this.fills.push({ left: box.left, top: box.top, right: box.right, bottom: box.bottom, color: this.#fill });
    }
  }
}
