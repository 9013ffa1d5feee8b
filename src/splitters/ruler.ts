import { type LengthFunction, measureText } from "../core/length.js";
import { splitsPair } from "./characters.js";

/** Measures the parts of one text. */
export interface Ruler {
  measure(start: number, end: number): number;
  /** About how far `budget` goes from `from` towards `stop`, which may lie on either side. It errs on the far side. */
  reach(from: number, stop: number, budget: number): number;
}

const CHARACTERS: Ruler = {
  measure: (start, end) => end - start,
  reach: (from, stop, budget) => (stop > from ? Math.min(stop, from + budget) : Math.max(stop, from - budget)),
};

export const rulerFor = (text: string, length: LengthFunction | undefined): Ruler =>
  length ? new FunctionRuler(text, length) : CHARACTERS;

/** A step aims at this share of the budget that is left, since one that goes too far is measured in vain. */
const STEP_SHARE = 0.8;
/** How far a step is moved to end before a space, where tokenizers cut too. */
const MAX_WORD = 24;
/** Text that costs nothing would otherwise make the next step endless. */
const MAX_GROWTH = 4;

/** Adds up the lengths of pieces, so that finding a chunk's end measures its text about once. */
class FunctionRuler implements Ruler {
  /** What an empty text measures, such as a model's start and end tokens. */
  readonly #overhead: number;
  #charactersPerUnit = 1;

  constructor(
    private readonly text: string,
    private readonly length: LengthFunction,
  ) {
    this.#overhead = this.measure(0, 0);
  }

  measure(start: number, end: number): number {
    return measureText(this.text.slice(start, end), this.length);
  }

  reach(from: number, stop: number, budget: number): number {
    const direction = Math.sign(stop - from);
    let left = budget - this.#overhead;
    let at = from;
    let room = Math.abs(stop - from);
    let density = this.#charactersPerUnit;
    while (room > 0) {
      const stride = Math.min(room, Math.max(1, Math.floor(left * density * STEP_SHARE)));
      const next = this.#stepEnd(at, direction, stride, room);
      const span = Math.abs(next - at);
      const cost = this.measure(Math.min(at, next), Math.max(at, next)) - this.#overhead;
      density = cost > 0 ? Math.min(span / cost, density * MAX_GROWTH) : density * MAX_GROWTH;
      if (at === from && cost > 0) this.#charactersPerUnit = density;
      if (cost <= left) {
        at = next;
        left -= cost;
        room -= span;
      } else if (span <= MAX_WORD) return next;
      else room = Math.min(span - 1, Math.max(MAX_WORD, Math.ceil(span * STEP_SHARE), Math.ceil(left * density)));
    }
    return at;
  }

  #stepEnd(at: number, direction: number, stride: number, room: number): number {
    const end = at + direction * stride;
    const slack = Math.min(MAX_WORD, room - stride);
    for (let more = 0; more <= slack; more++) {
      if (this.text.charCodeAt(end + direction * more) === 0x20) return end + direction * more;
    }
    return slack > 0 && splitsPair(this.text, end) ? end + direction : end;
  }
}
