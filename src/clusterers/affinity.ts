// biome-ignore-all lint/style/noNonNullAssertion: each index is bounded by its loop
import { invalidOption } from "../core/options.js";
import { pairTable } from "./distances.js";
import { type Points, rowNumbers } from "./points.js";
import type { Work } from "./work.js";

/** The share of each message that is kept. The first is the usual one; the others calm messages that oscillate. */
const DAMPINGS = [0.5, 0.75, 0.9];
/** At the usual damping. Both grow as damping slows the messages. */
const MAX_ITERATIONS = 200;
const STEADY_ITERATIONS = 15;
/** Noise of this relative size breaks ties, between which the messages would swing for ever. */
const TIE_NOISE = 1e-12;

/** The row of each point's exemplar, by Frey and Dueck's affinity propagation with the median preference. */
export async function affinityPropagation(points: Points, work: Work): Promise<Int32Array> {
  const { count } = points;
  const similarities = await pairTable(points, work, (squared) => -squared);
  const preference = preferenceOf(similarities);
  for (let row = 0; row < count; row++) similarities[row * count + row] = preference;
  // Each candidate has one handicap, so that copies of a point break their ties alike.
  const handicaps = new Float64Array(count).map(() => TIE_NOISE * preference * work.random());
  for (let at = 0; at < similarities.length; at++) similarities[at]! += handicaps[at % count]!;

  for (const damping of DAMPINGS) {
    const exemplars = await findExemplars(new Messages(similarities, count, damping), work);
    if (!exemplars) continue;
    const first = assign(similarities, count, exemplars);
    const refined = exemplars.map((exemplar) => mostCentral(similarities, first, exemplar));
    // The noise can make exemplars of two copies of one point.
    const isCopy = (row: number, other: number): boolean =>
      similarities[row * count + other]! >= TIE_NOISE * preference;
    const distinct = refined.filter((row, at) => !refined.slice(0, at).some((other) => isCopy(row, other)));
    return assign(similarities, count, distinct);
  }
  throw invalidOption('Affinity propagation did not settle on these items. Use the "kmeans" or "ward" algorithm.');
}

function preferenceOf(similarities: Float64Array): number {
  const sorted = similarities.toSorted();
  const median = (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
  // Where most items are copies the median is 0, and each copy would be a cluster of its own.
  return median < 0 ? median : (sorted.findLast((value) => value < 0) ?? -1) / 2;
}

async function findExemplars(messages: Messages, work: Work): Promise<number[] | undefined> {
  const slowing = 0.5 / (1 - messages.damping);
  let last = "";
  for (let iteration = 0, steady = 0; iteration < MAX_ITERATIONS * slowing; iteration++) {
    const exemplars = messages.pass();
    const key = exemplars.join();
    steady = key === last ? steady + 1 : 1;
    last = key;
    const needed = STEADY_ITERATIONS * slowing;
    if (iteration >= needed && steady >= needed && exemplars.length > 0) return exemplars;
    await work.pause();
  }
  return undefined;
}

class Messages {
  private readonly responsibilities: Float64Array;
  private readonly availabilities: Float64Array;
  /** For each candidate, its own responsibility plus the positive ones that it is sent. */
  private readonly support: Float64Array;

  constructor(
    private readonly similarities: Float64Array,
    private readonly count: number,
    readonly damping: number,
  ) {
    this.responsibilities = new Float64Array(similarities.length);
    this.availabilities = new Float64Array(similarities.length);
    this.support = new Float64Array(count);
  }

  /** Sends every message once, and returns the points that now choose themselves. */
  pass(): number[] {
    const exemplars: number[] = [];
    this.support.fill(0);
    for (let row = 0; row < this.count; row++) this.sendResponsibilities(row);
    for (let row = 0; row < this.count; row++) {
      this.receiveAvailabilities(row);
      const own = row * this.count + row;
      if (this.availabilities[own]! + this.responsibilities[own]! > 0) exemplars.push(row);
    }
    return exemplars;
  }

  private sendResponsibilities(row: number): void {
    const { similarities, responsibilities, availabilities, support, count, damping } = this;
    const start = row * count;
    let best = -Infinity;
    let second = -Infinity;
    let bestAt = start;
    for (let at = start; at < start + count; at++) {
      const value = availabilities[at]! + similarities[at]!;
      if (value > best) {
        second = best;
        best = value;
        bestAt = at;
      } else if (value > second) second = value;
    }
    for (let column = 0, at = start; column < count; column++, at++) {
      const fresh = similarities[at]! - (at === bestAt ? second : best);
      const value = damping * responsibilities[at]! + (1 - damping) * fresh;
      responsibilities[at] = value;
      if (value > 0 || column === row) support[column]! += value;
    }
  }

  private receiveAvailabilities(row: number): void {
    const { responsibilities, availabilities, support, count, damping } = this;
    for (let column = 0, at = row * count; column < count; column++, at++) {
      const own = responsibilities[at]!;
      const fromOthers = own > 0 || column === row ? support[column]! - own : support[column]!;
      const fresh = fromOthers < 0 || column === row ? fromOthers : 0;
      availabilities[at] = damping * availabilities[at]! + (1 - damping) * fresh;
    }
  }
}

function assign(similarities: Float64Array, count: number, exemplars: number[]): Int32Array {
  const labels = rowNumbers(count).map((row) =>
    exemplars.reduce((best, next) =>
      similarities[row * count + next]! > similarities[row * count + best]! ? next : best,
    ),
  );
  for (const exemplar of exemplars) labels[exemplar] = exemplar;
  return labels;
}

/** The member of an exemplar's cluster that is most similar to the others. */
function mostCentral(similarities: Float64Array, labels: Int32Array, exemplar: number): number {
  const members = [...labels.keys()].filter((row) => labels[row] === exemplar);
  const totals = members.map((column) =>
    members.reduce((sum, row) => sum + similarities[row * labels.length + column]!, 0),
  );
  return members[totals.indexOf(Math.max(...totals))]!;
}
