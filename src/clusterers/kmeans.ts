// biome-ignore-all lint/style/noNonNullAssertion: each index is bounded by its loop
import { distancesFromFour } from "./distances.js";
import { type Seeding, seedCentres } from "./kmeans-seeding.js";
import { dot, type Points, type Rows } from "./points.js";
import type { Work } from "./work.js";

const MAX_ITERATIONS = 300;
/** A start has settled when its centres move less than this share of an axis's variance. */
const TOLERANCE = 1e-4;
/** One start often ends in a poor minimum, so small sets get as many as this many multiplications a pass allow. */
const RESTART_BUDGET = 1e8;
const MIN_RESTARTS = 10;
const MAX_RESTARTS = 100;
/** In clusters smaller than this on average, a point's pull on its own centre is enough to trap Lloyd's method. */
const POLISHED_CLUSTER_SIZE = 100;
/** Polishing goes point by point, so it is left out where a pass would take more multiplications than this. */
const POLISH_BUDGET = 5e6;
/** A move must save more than rounding could, or two points might swap for ever. */
const MIN_SAVING = 1e-9;

function restartsFor({ count, dimension }: Points, k: number): number {
  return Math.max(MIN_RESTARTS, Math.min(MAX_RESTARTS, Math.floor(RESTART_BUDGET / (count * dimension * k))));
}

/** Each point's cluster, from the start that ends with the least inertia. */
export async function kMeans(
  points: Points,
  k: number,
  work: Work,
  restarts = restartsFor(points, k),
): Promise<Int32Array> {
  const totalNorm = points.norms.reduce((sum, norm) => sum + norm, 0);
  const tolerance = (TOLERANCE * totalNorm) / points.values.length;
  const polishes = points.count < POLISHED_CLUSTER_SIZE * k && points.values.length * k <= POLISH_BUDGET;
  let best: { labels: Int32Array; inertia: number } | undefined;
  for (let restart = 0; restart < restarts; restart++) {
    const start = new Start(points, await seedCentres(points, k, work));
    for (let iteration = 0; start.moveCentres() > tolerance && iteration < MAX_ITERATIONS; iteration++) {
      start.reassign();
      await work.pause();
    }
    for (let pass = 0; polishes && pass < MAX_ITERATIONS && start.polish(); pass++) await work.pause();
    const inertia = totalNorm - start.explained();
    if (!best || inertia < best.inertia) best = { labels: start.labels, inertia };
  }
  return best!.labels;
}

/** Lloyd's iterations from one seeding, with Elkan's bounds to skip the distances that cannot matter. */
class Start {
  readonly labels: Int32Array;
  private readonly centres: Rows;
  private readonly sums: Float64Array;
  private readonly sizes: Int32Array;
  /** How far each centre has moved since the bounds were last brought up to date. */
  private readonly drifts: Float64Array;
  /** No point is further than this from its own centre. */
  private readonly upper: Float64Array;
  /** For each centre, no point is nearer to it than this. */
  private readonly lower: Float32Array[];
  private readonly rows: Int32Array;
  private readonly out: Float64Array;

  constructor(
    private readonly points: Points,
    seeding: Seeding,
  ) {
    const { count, dimension } = points;
    this.centres = points.copyRows(seeding.rows);
    this.lower = seeding.distances;
    this.sums = new Float64Array(this.centres.values.length);
    this.sizes = new Int32Array(this.centres.count);
    this.drifts = new Float64Array(this.centres.count);
    this.labels = new Int32Array(count);
    this.upper = new Float64Array(count);
    this.rows = new Int32Array(count);
    this.out = new Float64Array(4 * count);
    for (let row = 0; row < count; row++) {
      let label = 0;
      for (let centre = 1; centre < this.lower.length; centre++) {
        if (this.lower[centre]![row]! < this.lower[label]![row]!) label = centre;
      }
      this.labels[row] = label;
      this.upper[row] = this.lower[label]![row]!;
      this.sizes[label]!++;
      points.addRowTo(this.sums, label * dimension, row, 1);
    }
  }

  /** Puts each centre at the mean of its points, and returns the sum of the squared moves. */
  moveCentres(): number {
    const { sizes, drifts } = this;
    for (let empty = sizes.indexOf(0); empty !== -1; empty = sizes.indexOf(0)) this.refill(empty);
    for (let centre = 0; centre < drifts.length; centre++) drifts[centre] = this.recentre(centre);
    return drifts.reduce((sum, drift) => sum + drift ** 2, 0);
  }

  /**
   * One pass of Hartigan's method, which moves each point whose move lowers the inertia once both centres
   * have shifted. It returns whether any moved. It leaves the bounds stale, so it comes last.
   */
  polish(): boolean {
    const { points, centres, labels, sizes } = this;
    const { values, norms, dimension } = points;
    const costOf = (row: number, centre: number, change: number): number => {
      const product = dot(values, row * dimension, centres.values, centre * dimension, dimension);
      return ((norms[row]! + centres.norms[centre]! - 2 * product) * sizes[centre]!) / (sizes[centre]! + change);
    };
    let moved = false;
    for (let row = 0; row < points.count; row++) {
      const from = labels[row]!;
      if (sizes[from] === 1) continue;
      let least = costOf(row, from, -1) - MIN_SAVING * norms[row]!;
      for (let centre = 0; centre < centres.count; centre++) {
        const cost = centre === from ? Infinity : costOf(row, centre, 1);
        if (cost >= least) continue;
        least = cost;
        labels[row] = centre;
      }
      if (labels[row] === from) continue;
      this.transfer(row, from);
      this.recentre(from);
      this.recentre(labels[row]!);
      moved = true;
    }
    return moved;
  }

  reassign(): void {
    const before = this.labels.slice();
    const doubtful = this.loosenBounds();
    for (let first = 0; first < this.centres.count; first += 4) this.tryFourCentres(first, doubtful);
    for (const row of doubtful) if (this.labels[row] !== before[row]) this.transfer(row, before[row]!);
  }

  /** The part of the points' total norm that the centres account for. The rest is the inertia. */
  explained(): number {
    return this.centres.norms.reduce((sum, norm, centre) => sum + norm * this.sizes[centre]!, 0);
  }

  /** Returns how far the centre moved. */
  private recentre(centre: number): number {
    const { centres, sums, sizes } = this;
    let squared = 0;
    for (let at = centre * centres.dimension; at < (centre + 1) * centres.dimension; at++) {
      const mean = sums[at]! / sizes[centre]!;
      squared += (mean - centres.values[at]!) ** 2;
      centres.values[at] = mean;
    }
    centres.measure(centre);
    return Math.sqrt(squared);
  }

  /** Allows for the centres' moves, and returns the points that may now be nearer to another centre. */
  private loosenBounds(): Int32Array {
    const { points, labels, upper, lower, drifts, rows } = this;
    let found = 0;
    for (let row = 0; row < points.count; row++) {
      const label = labels[row]!;
      let rival = Infinity;
      for (let centre = 0; centre < lower.length; centre++) {
        const bounds = lower[centre]!;
        bounds[row]! -= drifts[centre]!;
        if (centre !== label && bounds[row]! < rival) rival = bounds[row]!;
      }
      upper[row]! += drifts[label]!;
      if (upper[row]! > rival) rows[found++] = row;
    }
    return rows.slice(0, found);
  }

  /** A point's own centre is tried like any other, which makes its upper bound exact again. */
  private tryFourCentres(first: number, doubtful: Int32Array): void {
    const { labels, upper, lower, rows, out } = this;
    const end = Math.min(first + 4, lower.length);
    let found = 0;
    for (const row of doubtful) {
      let centre = first;
      while (centre < end && lower[centre]![row]! >= upper[row]!) centre++;
      if (centre < end) rows[found++] = row;
    }
    distancesFromFour(this.centres, first, this.points, rows.subarray(0, found), out);
    for (let at = 0; at < found; at++) {
      const row = rows[at]!;
      for (let centre = first; centre < end; centre++) {
        const distance = Math.sqrt(out[4 * at + centre - first]!);
        lower[centre]![row] = distance;
        if (distance >= upper[row]!) continue;
        upper[row] = distance;
        labels[row] = centre;
      }
    }
  }

  /** Gives a centre that has lost all its points the point that fits worst elsewhere. */
  private refill(centre: number): void {
    const { labels, upper, sizes } = this;
    let worst = -1;
    for (let row = 0; row < labels.length; row++) {
      if (sizes[labels[row]!]! > 1 && (worst === -1 || upper[row]! > upper[worst]!)) worst = row;
    }
    const from = labels[worst]!;
    labels[worst] = centre;
    upper[worst] = 0;
    this.transfer(worst, from);
  }

  private transfer(row: number, from: number): void {
    const to = this.labels[row]!;
    this.points.addRowTo(this.sums, from * this.points.dimension, row, -1);
    this.points.addRowTo(this.sums, to * this.points.dimension, row, 1);
    this.sizes[from]!--;
    this.sizes[to]!++;
  }
}
