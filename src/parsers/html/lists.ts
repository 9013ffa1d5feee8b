import { latinCounting, roman, upper } from "../../kit/numerals.js";
import { wholeNumber } from "./attributes.js";
import { type Element, isElement } from "./elements.js";

/** By the `type` of a list or an item. */
const NUMERALS = new Map([
  ["a", latinCounting],
  ["A", upper(latinCounting)],
  ["i", roman],
  ["I", upper(roman)],
]);

/** Gives each item of a list in turn the label that a browser shows. A bullet has none. */
export function markersOf(list: Element): (item: Element) => string | undefined {
  if (list.name !== "ol") return () => undefined;
  const { start, reversed, type } = list.attribs;
  const step = reversed === undefined ? 1 : -1;
  const first = step === 1 ? 1 : list.children.filter((child) => isElement(child) && child.name === "li").length;
  let next = wholeNumber(start) ?? first;
  return (item) => {
    const number = wholeNumber(item.attribute("value")) ?? next;
    next = number + step;
    return `${NUMERALS.get(item.attribute("type") ?? type ?? "")?.(number) ?? number}.`;
  };
}
