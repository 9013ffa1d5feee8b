import { latin, latinCounting, type Numerals, roman, upper } from "../numerals.js";
import type { ListPlace } from "../office/paragraphs.js";
import { children, integer, type XmlElement } from "../xml/tree.js";

/** LibreOffice and its kin number ten levels. */
export const MAX_LIST_DEPTH = 10;
/** What stands around a number is a word or two. It is copied to every item, so it is bounded. */
const MAX_AFFIX_LENGTH = 100;

/** The running numbers of one list, or of the headings. */
export class Counter {
  readonly #values: (number | undefined)[] = [];

  /** Counts an item at this depth, from 0. `start` sets its number. */
  next(style: XmlElement | undefined, depth: number, start?: number): ListPlace | undefined {
    const levelAt = (at: number): XmlElement | undefined =>
      children(style).find((level) => integer(level, "text:level") === at + 1);
    const firstAt = (at: number): number => integer(levelAt(at), "text:start-value") ?? 1;
    const values = this.#values;
    values[depth] = start ?? (values[depth] ?? firstAt(depth) - 1) + 1;
    values.length = depth + 1;

    const level = levelAt(depth);
    if (!level || /bullet|image/.test(level.name)) return { depth };
    if (!level.attributes["style:num-format"]) return undefined;
    const numbers: string[] = [];
    for (let at = Math.max(0, depth + 1 - (integer(level, "text:display-levels") ?? 1)); at <= depth; at++) {
      const numerals = numeralsOf(levelAt(at));
      values[at] ??= firstAt(at);
      if (numerals) numbers.push(numerals(values[at] as number));
    }
    const affix = (name: string): string => (level.attributes[name] ?? "").slice(0, MAX_AFFIX_LENGTH);
    return { depth, marker: (affix("style:num-prefix") + numbers.join(".") + affix("style:num-suffix")).trim() };
  }
}

function numeralsOf(level: XmlElement | undefined): Numerals | undefined {
  const format = level?.attributes["style:num-format"];
  if (!format) return undefined;
  const letters = level.attributes["style:num-letter-sync"] === "true" ? latin : latinCounting;
  if (format === "a" || format === "i") return format === "a" ? letters : roman;
  return format === "A" || format === "I" ? upper(format === "A" ? letters : roman) : String;
}
