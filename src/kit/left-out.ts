/** Less than this is a wrapper's own few fields, such as a title, a count and the link to the next page. */
const NOTABLE_LENGTH = 1000;
const NOTABLE_SHARE = 0.05;
/** This share of a file is worth a word however short the file is. */
const LARGE_SHARE = 0.25;

/** Notes what is passed over around records that were found by a guess, so that nothing much is lost in silence. */
export class LeftOut {
  #length = 0;
  #largest = { name: "", length: 0 };

  add(name: string, length: number): void {
    this.#length += length;
    if (length > this.#largest.length) this.#largest = { name, length };
  }

  /** As in "40% of the file, such as /orders,". Nothing, if it is too little to speak of. */
  describe(fileLength: number): string | undefined {
    const share = this.#length / fileLength;
    if (!(share >= (this.#length < NOTABLE_LENGTH ? LARGE_SHARE : NOTABLE_SHARE))) return undefined;
    return `${Math.round(share * 100)}% of the file, such as ${this.#largest.name},`;
  }
}
