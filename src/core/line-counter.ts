/** Gives the line, from 1, of positions that never go back. LF, CRLF and CR each end a line. */
export class LineCounter {
  #line = 1;
  #nextFeed: number;
  #nextReturn: number;

  constructor(private readonly text: string) {
    this.#nextFeed = this.#find("\n", 0);
    this.#nextReturn = this.#find("\r", 0);
  }

  lineAt(position: number): number {
    for (; this.#nextFeed < position; this.#nextFeed = this.#find("\n", this.#nextFeed + 1)) this.#line++;
    for (; this.#nextReturn < position; this.#nextReturn = this.#find("\r", this.#nextReturn + 1)) {
      if (this.text[this.#nextReturn + 1] !== "\n") this.#line++;
    }
    return this.#line;
  }

  #find(character: string, from: number): number {
    const at = this.text.indexOf(character, from);
    return at === -1 ? Infinity : at;
  }
}
