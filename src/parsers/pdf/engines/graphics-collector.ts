import { WHITE } from "../colors.js";
import type { Box, Matrix } from "../matrix.js";
import { type Graphics, type Paint, type PlacedImage, UNTAGGED, withColor } from "../page.js";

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
  /** The first `#count` of these are the points of the shape in hand. */
  readonly #xs: number[] = [];
  readonly #ys: number[] = [];
  #count = 0;
  /** Whether all its sides so far are level or upright. */
  #isSquare = true;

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
    this.#addPoint(m[0] * x + m[2] * y + m[4], m[1] * x + m[3] * y + m[5]);
  }

  curveTo(x: number, y: number): void {
    this.#isSquare = false;
    this.lineTo(x, y);
  }

  close(): void {
    if (this.#count > 0) this.#addPoint(this.#xs[0] as number, this.#ys[0] as number);
  }

  endPath(): void {
    if (this.#count > 1 && !this.isFull) this.#addShape(this.#bounds());
    this.#dropShape();
  }

  #addPoint(x: number, y: number): void {
    const at = this.#count++;
    this.#xs[at] = x;
    this.#ys[at] = y;
    if (at === 0) return;
    const across = Math.abs(x - (this.#xs[at - 1] as number));
    if (across > MAX_SLANT && Math.abs(y - (this.#ys[at - 1] as number)) > MAX_SLANT) this.#isSquare = false;
  }

  #dropShape(): void {
    this.#count = 0;
    this.#isSquare = true;
  }

  /** Of the points from `start` up to `end`. */
  #bounds(start = 0, end = this.#count): Box {
    let left = Infinity;
    let top = Infinity;
    let right = -Infinity;
    let bottom = -Infinity;
    for (let at = start; at < end; at++) {
      left = Math.min(left, this.#xs[at] as number);
      top = Math.min(top, this.#ys[at] as number);
      right = Math.max(right, this.#xs[at] as number);
      bottom = Math.max(bottom, this.#ys[at] as number);
    }
    return { left, top, right, bottom };
  }

  #addShape(box: Box): void {
    const width = box.right - box.left;
    const height = box.bottom - box.top;
    if (!Number.isFinite(width + height)) return;
    const fill = this.#fill;
    if (Math.min(width, height) <= MAX_RULE_THICKNESS) {
      if (Math.max(width, height) > MAX_RULE_THICKNESS)
        this.rules.push(withColor(box, this.#isStroked ? undefined : fill));
      return;
    }
    if (fill !== undefined && this.isOpaque)
      this.#addPaint(box, fill, this.#isSquare && this.#count <= MAX_RECTANGLE_POINTS, false);
    if (!this.#isSquare) this.drawings.push(box);
    else {
      if (this.#isStroked) this.#addSides();
      if (fill !== undefined && fill !== WHITE) this.fills.push(withColor(box, fill));
    }
  }

  #addSides(): void {
    for (let at = 1; at < this.#count; at++) {
      const side = this.#bounds(at - 1, at + 1);
      if (side.left !== side.right || side.top !== side.bottom) this.rules.push(withColor(side, undefined));
    }
  }
}
