import type { Extent } from "../../../core/extents.js";
import { isElement } from "../elements.js";
import { LISTS } from "../tags.js";
import type { Article } from "./article.js";
import type { PageMap } from "./page-map.js";
import { isLinks, isSentence } from "./prose.js";
import { isData, type PagePassage, type PageRegion } from "./survey.js";

/** An aside with a sentence or two reads like content. So does a box of links that has them. */
const ASIDE_PROSE = 120;
/** Between the headline and the body, a line with less prose is a date, a byline or a label. */
const LEAD_PROSE = 50;
/** The article ends with the last passage of this much prose, or with the short lines that go on from it. */
const CLOSING_PROSE = 40;
/** What has more of a page's prose than this is its content, whatever it is called. */
const CONTENT_SHARE = 0.5;
/** A line is a pointer to another page if so much of it is a link. */
const POINTER_SHARE = { sentence: 0.8, other: 0.5 };
const MAX_CREDIT_LENGTH = 200;
const CREDIT = /©|^\(?(?:foto|photo|bild|image|credit)s?\s*:/i;

/** For each passage, whether it is kept. */
export type Kept = boolean[];

/** The article without what stands in it and is no part of it. */
export function trimArticle(page: PageMap, article: Article): Kept {
  const { passages, prose, headline } = page;
  const kept = passages.map((_, at) => at >= article.start && at < article.end);
  // Documentation has code. Its links are references that its readers need, and its short lines are facts.
  const isTechnical = passages.some(({ kind, quotesCode }, at) => kept[at] && (kind === "code" || quotesCode));
  dropBoxes(page, article, kept, isTechnical);
  for (let at = article.start; at < article.end; at++) {
    const passage = passages[at] as PagePassage;
    if (passage.kind !== "text") continue;
    const isLabel = at < article.body.start && (prose[at] as number) < LEAD_PROSE && !isTechnical;
    if (isLabel || isCredit(passage) || (!isTechnical && isPointer(passage))) kept[at] = false;
  }
  kept.fill(false, endOfText(page, article, kept, isTechnical), article.end);
  dropEmptySections(page, article, kept);
  if (page.holdsHeadline(article)) kept[headline] = true;
  return kept;
}

/** All but what the markup calls furniture. */
export function trimFurniture(page: PageMap): Kept {
  const kept = page.passages.map(() => true);
  const most = page.proseIn(page.root) * CONTENT_SHARE;
  const visit = (region: PageRegion, inContent: boolean): void => {
    const { name } = region.element;
    const isOfPage = !inContent && region.hint === "aside" && (name === "header" || name === "aside");
    if ((region.hint === "furniture" || isOfPage) && page.proseIn(region) <= most) drop(kept, region);
    else for (const child of region.children) visit(child, inContent || region.hint === "content");
  };
  for (const child of page.root.children) visit(child, page.root.hint === "content");
  return kept;
}

function drop(kept: Kept, { start, end }: Extent): void {
  kept.fill(false, start, end);
}

function dropBoxes(page: PageMap, article: Article, kept: Kept, isTechnical: boolean): void {
  const { body } = article;
  const isBox = (region: PageRegion): boolean => {
    const { hint, element, start, end } = region;
    if (hint === "furniture") return !(isTechnical && page.holdsData(region) && !isLinks(region));
    if (page.proseIn(region) >= ASIDE_PROSE || page.holdsData(region)) return false;
    if (hint === "aside") return !isTechnical || isLinks(region) || element.name === "form";
    // A list that stands among the article's paragraphs is its own.
    const isOwnList = start >= body.start && (LISTS.has(element.tag) || page.passages[start]?.kind === "item");
    return isLinks(region) && end - start > 1 && !isTechnical && !isOwnList;
  };
  const visit = (region: PageRegion): void => {
    if (region.end <= article.start || region.start >= article.end) return;
    const holdsBody = region.start <= body.start && region.end >= body.end;
    if (holdsBody || !isBox(region)) for (const child of region.children) visit(child);
    else if (region.element.name !== "header" || region.hint === "furniture") drop(kept, region);
    else for (let at = region.start; at < region.end; at++) kept[at] &&= page.passages[at]?.kind === "heading";
  };
  visit(page.root);
}

const isPicture = ({ nodes }: PagePassage): boolean => nodes.every((node) => isElement(node) && node.name === "img");

const isCredit = ({ length, text }: PagePassage): boolean => length < MAX_CREDIT_LENGTH && CREDIT.test(text);

function isPointer(passage: PagePassage): boolean {
  const { length, linked } = passage;
  return linked > length * POINTER_SHARE[isSentence(passage) ? "sentence" : "other"];
}

/** What follows the last real passage is tags, links and labels, unless it goes on in the same way. */
function endOfText({ passages, prose }: PageMap, article: Article, kept: Kept, isTechnical: boolean): number {
  const closes = (passage: PagePassage, at: number): boolean =>
    isData(passage.kind) ||
    (prose[at] as number) >= CLOSING_PROSE ||
    (isTechnical && at < article.body.end && (isSentence(passage) || passage.kind === "item"));
  const last = passages.findLastIndex((passage, at) => kept[at] && closes(passage, at));
  if (last < article.body.start) return article.end;
  const home = (passages[last] as PagePassage).region;
  const goesOn = ({ region, kind }: PagePassage): boolean =>
    kind === "item" ||
    region === home ||
    (region.element.name === "p" && (isTechnical || region.parent === home.parent));
  let end = last + 1;
  for (let at = end; at < article.end; at++) {
    const passage = passages[at] as PagePassage;
    if (kept[at] && passage.length === 0 && end === at && isPicture(passage)) end++;
    if (!kept[at] || passage.length === 0 || passage.kind === "heading") continue;
    if ((isLinks(passage) && !isTechnical) || !goesOn(passage)) break;
    end = at + 1;
  }
  return end;
}

/** A heading goes when all that it introduced has gone. */
function dropEmptySections({ passages, prose }: PageMap, { start, end }: Article, kept: Kept): void {
  let below: "nothing" | "dropped" | "kept" = "nothing";
  let nextLevel = "";
  for (let at = end - 1; at >= start; at--) {
    const { kind, length, region } = passages[at] as PagePassage;
    if (length === 0) continue;
    if (kind === "heading" && kept[at] && prose[at] === 0) {
      // "h3" sorts after "h2", and is a part of its section.
      if (below === "dropped" && nextLevel <= region.element.name) kept[at] = false;
      else nextLevel = region.element.name;
      below = "nothing";
    } else if (kept[at]) below = "kept";
    else if (below === "nothing") below = "dropped";
  }
}
