import { type Element, isElement } from "./elements.js";

const ROMAN = Object.entries({
  m: 1000,
  cm: 900,
  d: 500,
  cd: 400,
  c: 100,
  xc: 90,
  l: 50,
  xl: 40,
  x: 10,
  ix: 9,
  v: 5,
  iv: 4,
  i: 1,
});
/** Browsers show larger numbers in digits too. */
const MAX_ROMAN = 3999;

/** Gives each item of a list in turn the label that a browser shows. A bullet has none. */
export function markersOf(list: Element): (item: Element) => string | undefined {
  if (list.name !== "ol") return () => undefined;
  const { start, reversed, type } = list.attribs;
  const step = reversed === undefined ? 1 : -1;
  const first = step === 1 ? 1 : list.children.filter((child) => isElement(child) && child.name === "li").length;
  let next = wholeNumber(start) ?? first;
  return ({ attribs }) => {
    const number = wholeNumber(attribs.value) ?? next;
    next = number + step;
    return `${spell(number, attribs.type ?? type)}.`;
  };
}

export function wholeNumber(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const number = Number.parseInt(text, 10);
  return Number.isFinite(number) ? number : undefined;
}

function spell(number: number, type = "1"): string {
  if (number < 1 || number > MAX_ROMAN || !/^[ai]$/i.test(type)) return String(number);
  let label = "";
  let rest = number;
  if (type.toLowerCase() === "a") {
    for (; rest > 0; rest = Math.floor((rest - 1) / 26)) label = String.fromCharCode(97 + ((rest - 1) % 26)) + label;
  } else {
    for (const [letters, value] of ROMAN) for (; rest >= value; rest -= value) label += letters;
  }
  return type === type.toUpperCase() ? label.toUpperCase() : label;
}
