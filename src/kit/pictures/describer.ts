import type { Blob } from "../../blob/blob.js";
import { sha256 } from "../../core/hash.js";
import type { AboutImage, DescribeImage } from "./options.js";

/** Enough to hide a server's delay, and few enough for its rate limit and for our memory. */
export const MAX_DESCRIBED_AT_ONCE = 4;
/** A logo comes again soon, so the latest answers are enough. */
const MAX_REMEMBERED = 10_000;

/** Calls a function a few times at once, and once for identical pictures. A call that failed is made again. */
export class Describer {
  readonly #describe: DescribeImage;
  readonly #answers = new Map<string, Promise<string>>();
  readonly #waiting: (() => void)[] = [];
  #running = 0;

  constructor(describe: DescribeImage) {
    this.#describe = describe;
  }

  /** `image` holds its bytes. A call that still waits for its turn is not made once `signal` has aborted. */
  describe(image: Blob, about: AboutImage, signal?: AbortSignal): Promise<string> {
    const key = sha256(image.data as Uint8Array);
    let answer = this.#answers.get(key);
    if (!answer) {
      answer = this.#inTurn(image, about, signal);
      answer.catch(() => this.#answers.delete(key));
    }
    this.#answers.delete(key);
    this.#answers.set(key, answer);
    if (this.#answers.size > MAX_REMEMBERED) this.#answers.delete(this.#answers.keys().next().value as string);
    return answer;
  }

  async #inTurn(image: Blob, about: AboutImage, signal: AbortSignal | undefined): Promise<string> {
    if (this.#running < MAX_DESCRIBED_AT_ONCE) this.#running++;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      signal?.throwIfAborted();
      const words: unknown = await this.#describe(image, about);
      if (typeof words === "string") return words;
      throw new TypeError(`it gave ${words === null ? "null" : typeof words}, and not a string`);
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#running--;
    }
  }
}
