// biome-ignore-all lint/style/noNonNullAssertion: each index is bounded by its loop
import { dot, type Points } from "../points.js";
import type { Work } from "../work.js";

/** The start only has to be roughly right, to keep the large-scale layout. */
const POWER_ITERATIONS = 20;
/** The points start close together, so that they can still pass one another. */
const START_SPREAD = 1e-4;
/** Of that spread. It gives points on a line a second dimension to move in. */
const JITTER = 0.01;

/** Positions (x and y of each point in turn) along the two principal components. */
export async function principalPositions(points: Points, work: Work): Promise<Float64Array> {
  const { count, dimension, values } = points;
  const positions = new Float64Array(2 * count);
  const axes: Float64Array[] = [];
  for (const side of [0, 1]) {
    let axis = new Float64Array(dimension).map(() => work.random() - 0.5);
    for (let iteration = 0; iteration < POWER_ITERATIONS; iteration++) {
      makeOrthonormal(axis, axes[0]);
      const next = new Float64Array(dimension);
      for (let row = 0; row < count; row++) {
        positions[2 * row + side] = dot(values, row * dimension, axis, 0, dimension);
        points.addRowTo(next, 0, row, positions[2 * row + side]!);
      }
      axis = next;
      await work.pause();
    }
    makeOrthonormal(axis, axes[0]);
    axes.push(axis);
  }
  const spread = Math.sqrt(dot(positions, 0, positions, 0, positions.length) / count) || 1;
  return positions.map((value) => START_SPREAD * (value / spread + JITTER * (work.random() - 0.5)));
}

export function randomPositions(count: number, work: Work): Float64Array {
  return new Float64Array(2 * count).map(() => START_SPREAD * (work.random() - 0.5));
}

function makeOrthonormal(axis: Float64Array, other: Float64Array | undefined): void {
  if (other) {
    const shared = dot(axis, 0, other, 0, axis.length);
    for (let at = 0; at < axis.length; at++) axis[at]! -= shared * other[at]!;
  }
  const length = Math.sqrt(dot(axis, 0, axis, 0, axis.length)) || 1;
  for (let at = 0; at < axis.length; at++) axis[at]! /= length;
}
