import { sha256 } from "./hash.js";
import { invalidOption, rule } from "./options.js";

export type LengthFunction = ((text: string) => number) & {
  /** Names what it counts, for `sync`. Without one, its source and a sample's length stand in. */
  readonly version?: string;
};

export const LENGTH_RULE = rule.custom(
  "a function, such as `await tokenLength()`",
  (value) => typeof value === "function",
);

/** A text's size by `length`, or in characters. */
export function measureText(text: string, length: LengthFunction | undefined): number {
  const size: unknown = length ? length(text) : text.length;
  if (typeof size === "number" && size >= 0) return size;
  const given = size instanceof Promise ? "a promise" : typeof size === "number" ? size : typeof size;
  throw invalidOption(`Option "length" must return a number of 0 or more, not ${given}.`);
}

/** Two closures can share their source. What they make of this text tells them apart. */
const SAMPLE = "Übergrößenträger weigh 1,234,567 kg.\n\n\t東京の天気は晴れ。Привет, नमस्ते! 🙂 x=>y[0];";

/** Names what a function counts, for `sync`. */
export const describeLength = (length: LengthFunction): string =>
  length.version ?? sha256(`${length}\0${length(SAMPLE)}`).slice(0, 16);
