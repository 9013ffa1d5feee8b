import type { ChildNode, Element } from "../elements.js";
import type { IsHidden } from "../hidden.js";
import { findArticle } from "./article.js";
import { PageMap } from "./page-map.js";
import { type PageRegion, type Survey, survey } from "./survey.js";
import { type Kept, trimArticle, trimFurniture } from "./trim.js";

/** Content that is shorter than this, and so small a share of what it was chosen from, was misjudged. */
const PLAUSIBLE = { length: 300, share: 0.1 };

/** What stands around a page's main content, and in it without being a part of it. */
export function findFurniture(html: Element, isHidden: IsHidden, title = ""): ChildNode[] {
  const found = survey(html, isHidden);
  const kept = chooseContent(new PageMap(found, title));
  return kept ? nodesLeftOut(found, kept) : found.controls;
}

/** The article, or else all but the marked furniture, or else nothing, which stands for the whole page. */
function chooseContent(page: PageMap): Kept | undefined {
  const { passages, root } = page;
  const lengthOf = (kept: Kept): number => passages.reduce((sum, { length }, at) => sum + (kept[at] ? length : 0), 0);
  const isPlausible = (kept: Kept, whole: number): boolean =>
    lengthOf(kept) > Math.min(PLAUSIBLE.length, whole * PLAUSIBLE.share);
  const rest = trimFurniture(page);
  // Without a link there is no site around the text, as in a report that was saved as a page.
  if (root.linked > 0) {
    const article = findArticle(page);
    const kept = trimArticle(page, article);
    const isMarked = article.body.hint === "content" && page.holdsHeadline(article);
    const restProse = page.prose.reduce((sum, prose, at) => sum + (rest[at] ? prose : 0), 0);
    if (isPlausible(kept, isMarked ? restProse : Math.max(lengthOf(rest), page.proseIn(root)))) return kept;
  }
  return isPlausible(rest, page.proseIn(root)) ? rest : undefined;
}

/** For an element that is known to be content: only what its markup calls furniture. */
export function findFurnitureWithin(root: Element, isHidden: IsHidden): ChildNode[] {
  const found = survey(root, isHidden);
  return nodesLeftOut(found, trimFurniture(new PageMap(found, "")));
}

function nodesLeftOut({ passages, root, controls }: Survey, kept: Kept): ChildNode[] {
  const nodes: ChildNode[] = [...controls, ...passages.flatMap((passage, at) => (kept[at] ? [] : passage.nodes))];
  const visit = (region: PageRegion): void => {
    const { element, start, end, children } = region;
    // A cell is emptied and stays, or its neighbours would move to other columns.
    if (element.name !== "td" && element.name !== "th" && !kept.slice(start, end).includes(true)) nodes.push(element);
    else children.forEach(visit);
  };
  root.children.forEach(visit);
  return nodes;
}
