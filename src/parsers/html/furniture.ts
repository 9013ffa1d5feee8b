import { BLOCKS, type Element, findOutermost, isElement, isText, names } from "./elements.js";
import type { IsHidden } from "./hidden.js";

const ELEMENTS = names("nav search dialog button select");
const ROLES = names("navigation banner contentinfo complementary search menu menubar toolbar dialog alertdialog");
/** A header, footer or aside inside one of these belongs to it, and not to the page. */
const SECTIONS = names("article section");
/** The words that sites commonly put in the class or id of their furniture. */
const NAMED =
  /(?:^|[\s_-])(?:nav|navbar|navbox|navigation|menu|sidebar|breadcrumbs?|pagination|pager|toc|footer|masthead|cookies?|consent|share|sharing|social|newsletter|ads?|advert|advertisement|promo|related|skip|noprint|editsection|dropdown)(?:[\s_-]|$)/i;
/** What holds more of the text than this is the content, whatever it is called. */
const CONTENT_SHARE = 0.5;

/** The elements around a page's content: navigation, banners, sidebars, footers and the like. */
export function findFurniture(roots: Element[], isHidden: IsHidden): Set<Element> {
  const furniture = new Set<Element>();
  for (const root of roots) {
    const lengths = new Map<Element, number>();
    const total = measure(root, isHidden, lengths);
    const holdsContent = (element: Element): boolean => (lengths.get(element) ?? 0) > total * CONTENT_SHARE;
    const visit = (parent: Element, inSection: boolean): void => {
      for (const child of parent.children) {
        if (!isElement(child) || isHidden(child)) continue;
        if (isMarkedUp(child, inSection) || (isNamed(child) && !holdsContent(child))) furniture.add(child);
        else if (child.name !== "pre") visit(child, inSection || isSection(child));
      }
    };
    visit(root, isSection(root));
  }
  return furniture;
}

/** What the page itself marks as its main content, or else all of it. */
export function findMain(html: Element, isHidden: IsHidden): Element[] {
  const found = findOutermost(html, (element) => isHidden(element) || isMain(element));
  const main = found.filter((element) => !isHidden(element) && measure(element, isHidden, new Map()) > 0);
  return main.length > 0 ? main : [html];
}

const isMain = ({ name, attribs }: Element): boolean => name === "main" || attribs.role === "main";
const isSection = (element: Element): boolean => SECTIONS.has(element.name) || isMain(element);

function isMarkedUp({ name, attribs }: Element, inSection: boolean): boolean {
  if (ROLES.has(attribs.role ?? "")) return true;
  if (name === "header" || name === "footer" || name === "aside") return !inSection;
  return ELEMENTS.has(name);
}

function isNamed(element: Element): boolean {
  const { name, attribs } = element;
  if (isSection(element) || !(BLOCKS.has(name) || name === "span" || name === "a")) return false;
  // An id of many words is made from a heading, such as "related-work".
  const id = attribs.id && /^(?:(?:site|page|main|top|left|right)[_-])?[a-z]+$/i.test(attribs.id) ? attribs.id : "";
  return NAMED.test(attribs.class ?? "") || ((name === "div" || name === "ul") && NAMED.test(id));
}

function measure(element: Element, isHidden: IsHidden, lengths: Map<Element, number>): number {
  let length = 0;
  for (const child of element.children) {
    if (isText(child)) length += child.data.trim().length;
    else if (isElement(child) && !isHidden(child)) length += measure(child, isHidden, lengths);
  }
  lengths.set(element, length);
  return length;
}
