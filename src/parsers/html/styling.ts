import { EMPHASIS, STRIKE, STRONG, type Styling } from "../../model/inline.js";
import type { Element } from "./elements.js";
import { type PageStyles, STRUCK } from "./stylesheets.js";
import { TagSet } from "./tags.js";

const STRIKING = new TagSet("s strike del");
const BOLD = new TagSet("b strong");
const SLANTED = new TagSet("i em");

const WEIGHT = /(?:^|[;\s])font-weight\s*:\s*(?:(bold|[6-9]00)|normal|[1-5]00)/i;
const ITALIC = /(?:^|[;\s])font-style\s*:\s*(?:italic|oblique)/i;

/** The styles of an element's text, given those around it. */
export function stylingWithin(element: Element, outer: Styling, { struck }: PageStyles): Styling {
  const { tag } = element;
  let styling = outer | (BOLD.has(tag) ? STRONG : SLANTED.has(tag) ? EMPHASIS : STRIKING.has(tag) ? STRIKE : 0);
  if (struck.size > 0 && hasOneOf(struck, element)) styling |= STRIKE;
  const style = element.attribute("style");
  if (style === undefined) return styling;
  if (STRUCK.test(style)) styling |= STRIKE;
  if (ITALIC.test(style)) styling |= EMPHASIS;
  const weight = WEIGHT.exec(style);
  return !weight ? styling : weight[1] ? styling | STRONG : styling & ~STRONG;
}

const hasOneOf = (classes: ReadonlySet<string>, element: Element): boolean =>
  (element.attribute("class") ?? "").split(/\s+/).some((name) => classes.has(name));
