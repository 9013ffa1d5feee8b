import { isBlank, skipBlank, skipBlankBack } from "../core/blanks.js";
import { type Extent, extentAround } from "../core/extents.js";
import { type Boundary, startsWord } from "./boundaries.js";
import { contentEnd, contentStart, graphemeStart, nextGraphemeStart, splitsPair } from "./characters.js";
import type { Sizes } from "./options.js";
import type { Ruler } from "./ruler.js";

/** What a kind of splitter says about a text. */
export interface Ranking {
  /** From the best place to cut to the worst. */
  boundaries: readonly Boundary[];
  /** Parts that fit in a chunk and are never cut, in order. */
  whole: readonly Extent[];
  /** A cut leaves at least this many characters on each side, where it can. */
  shortest?: number;
  /** Measures a chunk together with the text that is put around it. */
  framed?: Ruler;
}

/** A chunk this empty takes on the start of what follows, if that has to be cut anyway. */
const MIN_FILL = 0.25;
/** A ruler's reach is off by a word or so. After this many tries, the limit falls in proportion. */
const CLOSE_TRIES = 3;
/** No emoji sequence is longer than this. */
const MAX_EMOJI = 16;

/** Cuts a text into chunks. It works on offsets and copies nothing. */
export class Cutter {
  private readonly ruler: Ruler;

  constructor(
    private readonly text: string,
    private readonly bare: Ruler,
    private readonly sizes: Sizes,
    private readonly ranking: Ranking,
  ) {
    this.ruler = ranking.framed ?? bare;
  }

  /** The chunks of one part of the text. None starts or ends with a blank. */
  *chunks(part: Extent): Generator<Extent> {
    const { text } = this;
    const stop = contentEnd(text, part.start, part.end);
    let previous: Extent | undefined;
    for (let fresh = contentStart(text, part.start, stop); fresh < stop; ) {
      previous = (previous && this.#withOverlap(previous, fresh, stop)) ?? {
        start: fresh,
        end: this.#findEnd(fresh, fresh, stop) ?? this.#forcedEnd(fresh, stop),
      };
      // A grapheme that is larger than a chunk may have left its blank alone.
      if (skipBlank(text, previous.start, previous.end) < previous.end) yield previous;
      fresh = contentStart(text, previous.end, stop);
    }
  }

  /** The chunk that repeats the end of `previous`; nothing if that leaves no room for what comes at `fresh`. */
  #withOverlap(previous: Extent, fresh: number, stop: number): Extent | undefined {
    const { chunkOverlap } = this.sizes;
    if (chunkOverlap === 0) return undefined;
    let earliest = this.bare.reach(previous.end, previous.start + 1, chunkOverlap);
    for (let tries = 1; ; tries++) {
      const start = this.#overlapStart(previous, earliest);
      if (start >= previous.end) return undefined;
      const size = this.bare.measure(start, previous.end);
      if (size <= chunkOverlap) {
        const end = this.#findEnd(start, fresh, stop);
        return end === undefined ? undefined : { start, end };
      }
      const inProportion = previous.end - Math.floor(((previous.end - start) * chunkOverlap) / size);
      earliest = Math.max(skipBlank(this.text, start, stop) + 1, tries < CLOSE_TRIES ? 0 : inProportion);
    }
  }

  /** The first word that starts at `earliest` or later; failing that, the first character. */
  #overlapStart({ start, end }: Extent, earliest: number): number {
    const { text } = this;
    let at = earliest;
    while (at < end && !startsWord(text, at)) at++;
    if (skipBlank(text, at, end) >= end) at = earliest;
    at = extentAround(this.ranking.whole, at)?.end ?? at;
    return at >= end ? end : contentStart(text, nextGraphemeStart(text, start, at, end), end);
  }

  /** The best end of a chunk from `start` that takes in some of the text at `fresh`. */
  #findEnd(start: number, fresh: number, stop: number): number | undefined {
    const { text, ruler } = this;
    const { chunkSize } = this.sizes;
    const floor = skipBlank(text, fresh, stop);
    let limit = ruler.reach(start, stop, chunkSize);
    for (let tries = 1; limit > floor; tries++) {
      const cut = limit >= stop ? stop : this.#bestCut(floor, limit, stop);
      const end = contentEnd(text, start, cut === stop ? stop : graphemeStart(text, start, cut));
      if (end <= floor) {
        // The best boundary was within the first grapheme.
        return this.#firstGraphemeEnd(start, floor, limit);
      }
      const size = ruler.measure(start, end);
      if (size <= chunkSize) return end;
      const inProportion = start + Math.floor(((end - start) * chunkSize) / size);
      limit = Math.min(
        skipBlankBack(text, start, end) - 1,
        tries < CLOSE_TRIES ? end : Math.max(inProportion, floor + 1),
      );
    }
    return undefined;
  }

  /** The end of the first grapheme at `floor`, if it is within the limit and may be cut after. */
  #firstGraphemeEnd(start: number, floor: number, limit: number): number | undefined {
    const { text } = this;
    if (extentAround(this.ranking.whole, floor + 1)) return undefined;
    const end = nextGraphemeStart(text, start, floor + 1, Math.min(text.length, limit + 2));
    return end <= limit && this.ruler.measure(start, end) <= this.sizes.chunkSize ? end : undefined;
  }

  /** The last boundary of the best rank that there is between `floor` and `limit`. */
  #bestCut(floor: number, limit: number, stop: number): number {
    const { boundaries, shortest = 0 } = this.ranking;
    const beforeTail =
      stop - shortest < limit ? (extentAround(this.ranking.whole, stop - shortest)?.start ?? stop - shortest) : floor;
    const to = beforeTail > floor + shortest ? beforeTail : this.#lastAllowed(limit, stop);
    let best = -1;
    for (let rank = 0; rank < boundaries.length; rank++) {
      best = Math.max(best, this.#lastCut(boundaries[rank] as Boundary, Math.max(floor, best), to));
      if (best === -1 || best - floor < shortest) continue;
      if (best - floor >= (limit - floor) * MIN_FILL || this.#fitsNext(best, rank, stop)) break;
    }
    return best === -1 ? Math.max(to, floor) : best;
  }

  /** Blanks after the limit cost nothing, as they are trimmed, and they say what kind of boundary it is. */
  #lastAllowed(limit: number, stop: number): number {
    const to = isBlank(this.text.charCodeAt(limit)) ? skipBlank(this.text, limit, stop) : limit;
    return extentAround(this.ranking.whole, to)?.start ?? to;
  }

  #lastCut(boundary: Boundary, from: number, to: number): number {
    for (let before = to; before > from; ) {
      const cut = boundary(this.text, from, before);
      const divided = extentAround(this.ranking.whole, cut);
      if (!divided) return cut;
      before = divided.start;
    }
    return -1;
  }

  /** Whether the paragraph, line or other unit of this rank that follows `cut` fits in the next chunk. */
  #fitsNext(cut: number, rank: number, stop: number): boolean {
    const from = skipBlank(this.text, cut, stop);
    const limit = this.ruler.reach(from, stop, this.sizes.chunkSize - this.sizes.chunkOverlap);
    if (limit >= stop) return true;
    const to = this.#lastAllowed(limit, stop);
    return this.ranking.boundaries.slice(0, rank + 1).some((boundary) => this.#lastCut(boundary, from, to) !== -1);
  }

  /** For what no search could end: a whole part, or as many code points of a grapheme as fit, and at least one. */
  #forcedEnd(start: number, stop: number): number {
    const { text, ruler } = this;
    const { chunkSize } = this.sizes;
    const whole = extentAround(this.ranking.whole, start + 1);
    if (whole) return whole.end;
    const reach = ruler.reach(start, stop, chunkSize);
    // A part of a grapheme can cost more tokens than all of it, so the search may have stopped short.
    let end = nextGraphemeStart(text, start, start + 1, Math.min(stop, start + 2 * (reach - start) + MAX_EMOJI));
    for (;;) {
      if (splitsPair(text, end)) end += end - 1 > start ? -1 : 1;
      const size = ruler.measure(start, end);
      if (size <= chunkSize || end - start <= (splitsPair(text, start + 1) ? 2 : 1)) return end;
      end = Math.max(start + 1, Math.min(end - 1, start + Math.floor(((end - start) * chunkSize) / size)));
    }
  }
}
