import { EMPHASIS, STRIKE, STRONG, type Styling } from "../../model/inline.js";
import { classesOf, type Element, textOf } from "./elements.js";

const BY_NAME: ReadonlyMap<string, Styling> = new Map([
  ["s", STRIKE],
  ["strike", STRIKE],
  ["del", STRIKE],
  ["b", STRONG],
  ["strong", STRONG],
  ["i", EMPHASIS],
  ["em", EMPHASIS],
]);

const STRUCK = /(?:^|[;\s])text-decoration(?:-line)?\s*:[^;]*line-through/i;
const WEIGHT = /(?:^|[;\s])font-weight\s*:\s*(?:(bold|[6-9]00)|normal|[1-5]00)/i;
const ITALIC = /(?:^|[;\s])font-style\s*:\s*(?:italic|oblique)/i;

/** Gives the styles of an element's text from those around it. */
export type StylingOf = (element: Element, outer: Styling) => Styling;

/** For a page with these `style` elements. Of their rules, only one that strikes out a whole class is heeded. */
export function stylingIn(sheets: Element[]): StylingOf {
  const struckClasses = new Set(sheets.flatMap((sheet) => struckClassesOf(textOf(sheet))));
  return (element, outer) => {
    const { style, class: classes } = element.attribs;
    let styling = outer | (BY_NAME.get(element.name) ?? 0);
    if (classes && struckClasses.size > 0 && classesOf(element).some((name) => struckClasses.has(name)))
      styling |= STRIKE;
    if (style === undefined) return styling;
    if (STRUCK.test(style)) styling |= STRIKE;
    if (ITALIC.test(style)) styling |= EMPHASIS;
    const weight = WEIGHT.exec(style);
    return !weight ? styling : weight[1] ? styling | STRONG : styling & ~STRONG;
  };
}

function struckClassesOf(css: string): string[] {
  const found: string[] = [];
  for (let at = css.indexOf("line-through"); at !== -1; ) {
    const [open, close] = [css.lastIndexOf("{", at), css.indexOf("}", at)];
    if (open === -1 || close === -1) break;
    const selectors = css.slice(css.lastIndexOf("}", open) + 1, open).replace(/^[\s\S]*\*\//, "");
    if (STRUCK.test(css.slice(open + 1, close))) {
      for (const selector of selectors.split(","))
        found.push(...(/^\s*(?:span)?\.([\w-]+)\s*$/.exec(selector)?.slice(1) ?? []));
    }
    at = css.indexOf("line-through", close);
  }
  return found;
}
