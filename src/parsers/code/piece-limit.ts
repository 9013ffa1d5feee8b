import { countWhile, type Extent } from "../../core/extents.js";
import { type LengthFunction, measureText } from "../../core/length.js";

/** The most that a part of a source file may measure, in characters or by `length`. */
export class PieceLimit {
  constructor(
    private readonly size: number,
    private readonly length?: LengthFunction,
  ) {}

  /** How much of the limit a part of a text takes, where 1 is all of it. */
  share(text: string, { start, end }: Extent = { start: 0, end: text.length }): number {
    return (this.length ? measureText(text.slice(start, end), this.length) : end - start) / this.size;
  }

  fits(text: string, extent?: Extent): boolean {
    return this.share(text, extent) <= 1;
  }

  /** How many characters of the extent fit, and at least one. */
  reach(text: string, { start, end }: Extent = { start: 0, end: text.length }): number {
    if (!this.length) return Math.min(this.size, end - start);
    const fits = (count: number): boolean => this.fits(text, { start, end: start + count });
    let bound = this.size;
    while (bound < end - start && fits(bound)) bound *= 2;
    return Math.max(
      1,
      countWhile(Math.min(bound, end - start), (count) => fits(count + 1)),
    );
  }
}
