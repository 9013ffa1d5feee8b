/** What is made for every line, rule or cell is a literal, and not `{ ...box, more }`. `core/objects.ts` says why. */
export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** A PDF transformation: x' = ax + cy + e, y' = bx + dy + f. */
export type Matrix = readonly [a: number, b: number, c: number, d: number, e: number, f: number];

export const IDENTITY: Matrix = [1, 0, 0, 1, 0, 0];

/** `first`, and then `second`. */
export function multiply(first: Matrix, second: Matrix): Matrix {
  return [
    first[0] * second[0] + first[1] * second[2],
    first[0] * second[1] + first[1] * second[3],
    first[2] * second[0] + first[3] * second[2],
    first[2] * second[1] + first[3] * second[3],
    first[4] * second[0] + first[5] * second[2] + second[4],
    first[4] * second[1] + first[5] * second[3] + second[5],
  ];
}

/** From PDF's space, where y grows upwards, to a page whose top left corner is given. */
export const pageMatrix = (left: number, top: number): Matrix => [1, 0, 0, -1, -left, top];

export function mapBox(matrix: Matrix, x0: number, y0: number, x1: number, y1: number): Box {
  const [a, b, c, d, e, f] = matrix;
  return {
    left: Math.min(a * x0, a * x1) + Math.min(c * y0, c * y1) + e,
    top: Math.min(b * x0, b * x1) + Math.min(d * y0, d * y1) + f,
    right: Math.max(a * x0, a * x1) + Math.max(c * y0, c * y1) + e,
    bottom: Math.max(b * x0, b * x1) + Math.max(d * y0, d * y1) + f,
  };
}

/** Turns the page so that writing at this angle is upright. */
export function uprightMatrix(angle: number): Matrix {
  const radians = (angle * Math.PI) / 180;
  return [Math.cos(radians), -Math.sin(radians), Math.sin(radians), Math.cos(radians), 0, 0];
}

/** Turns a page of this size clockwise by a multiple of 90 degrees, and keeps its top left corner at the origin. */
export function turnMatrix(degrees: number, width: number, height: number): Matrix {
  const turns: Matrix[] = [IDENTITY, [0, 1, -1, 0, height, 0], [-1, 0, 0, -1, width, height], [0, -1, 1, 0, 0, width]];
  return turns[(degrees / 90) & 3] as Matrix;
}

/** For a matrix that only turns or mirrors. */
export const invertTurn = ([a, b, c, d]: Matrix): Matrix => [a, c, b, d, 0, 0];

export const scaleMatrix = (scale: number): Matrix => [scale, 0, 0, scale, 0, 0];
