// biome-ignore-all lint/style/noNonNullAssertion: each index is bounded by its loop
import type { Work } from "../work.js";
import type { Affinities } from "./affinities.js";
import { Quadtree } from "./quadtree.js";

const EARLY_EXAGGERATION = 12;
/** Van der Maaten's schedule: groups form while attraction is exaggerated, and then spread out. */
const PHASES = [
  { iterations: 250, exaggeration: EARLY_EXAGGERATION, momentum: 0.5 },
  { iterations: 750, exaggeration: 1, momentum: 0.8 },
];
/** The usual floor of the learning rate. With fewer points than this it flings them apart, so their count is used. */
const MIN_RATE = 200;
const MIN_GAIN = 0.01;

/** Moves `positions` down the gradient of t-SNE's cost, and returns that cost, less a constant. */
export async function descend(positions: Float64Array, affinities: Affinities, work: Work): Promise<number> {
  const count = positions.length / 2;
  const rate = Math.max(count / EARLY_EXAGGERATION, Math.min(MIN_RATE, count));
  const tree = new Quadtree(positions);
  const gradient = new Float64Array(positions.length);
  for (const { iterations, exaggeration, momentum } of PHASES) {
    const motion = { velocity: new Float64Array(positions.length), gains: new Float64Array(positions.length).fill(1) };
    for (let iteration = 0; iteration < iterations; iteration++) {
      scale(gradient, -1 / tree.repel(gradient));
      attract(positions, affinities, exaggeration, gradient);
      step(positions, gradient, motion, momentum, rate);
      await work.pause();
    }
  }
  return stretch(positions, affinities) + Math.log(tree.repel(gradient));
}

/** The part of the Kullback-Leibler divergence that comes from neighbours lying apart. */
function stretch(positions: Float64Array, { ends, partners, weights }: Affinities): number {
  let total = 0;
  for (let row = 0, pair = 0; row < ends.length; row++) {
    for (; pair < ends[row]!; pair++) {
      const at = 2 * partners[pair]!;
      const distance = Math.hypot(positions[2 * row]! - positions[at]!, positions[2 * row + 1]! - positions[at + 1]!);
      total += 2 * weights[pair]! * Math.log1p(distance ** 2);
    }
  }
  return total;
}

function scale(values: Float64Array, factor: number): void {
  for (let at = 0; at < values.length; at++) values[at]! *= factor;
}

function attract(positions: Float64Array, affinities: Affinities, exaggeration: number, gradient: Float64Array): void {
  const { ends, partners, weights } = affinities;
  for (let row = 0, pair = 0; row < ends.length; row++) {
    const x = positions[2 * row]!;
    const y = positions[2 * row + 1]!;
    let pullX = 0;
    let pullY = 0;
    for (const end = ends[row]!; pair < end; pair++) {
      const at = partners[pair]! << 1;
      const dx = x - positions[at]!;
      const dy = y - positions[at | 1]!;
      const pull = (exaggeration * weights[pair]!) / (1 + dx * dx + dy * dy);
      pullX += pull * dx;
      pullY += pull * dy;
      gradient[at]! -= pull * dx;
      gradient[at | 1]! -= pull * dy;
    }
    gradient[2 * row]! += pullX;
    gradient[2 * row + 1]! += pullY;
  }
}

/** A coordinate gains speed while its gradient keeps one direction, and loses it when that turns. */
function step(
  positions: Float64Array,
  gradient: Float64Array,
  { velocity, gains }: { velocity: Float64Array; gains: Float64Array },
  momentum: number,
  rate: number,
): void {
  for (let at = 0; at < positions.length; at++) {
    gains[at] = velocity[at]! * gradient[at]! < 0 ? gains[at]! + 0.2 : Math.max(MIN_GAIN, gains[at]! * 0.8);
    velocity[at] = momentum * velocity[at]! - rate * gains[at]! * gradient[at]!;
    positions[at]! += velocity[at]!;
  }
}
