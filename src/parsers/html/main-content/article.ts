import type { Extent } from "../../../core/extents.js";
import { TagSet } from "../tags.js";
import type { PageMap } from "./page-map.js";
import { isLinks } from "./prose.js";
import { isData, type PagePassage, type PageRegion } from "./survey.js";

/** What a character of a link list takes from the score of the region that it is in. */
const LINK_COST = 0.5;
/** How much of its score a region keeps for each element around it with this hint. Comments can outweigh a post. */
const TRUST = { furniture: 0.2, aside: 0.7 };
/** How much of an aside's score counts for the region around it. */
const ASIDE_SHARE = 0.3;
/** The lead that a region has when the page itself calls it the content. */
const CONTENT_BONUS = 1.2;
/** Content seldom ends before its headline. */
const BEFORE_HEADLINE = 0.4;
/** A region that starts this many characters after the headline keeps half of its score. */
const HALF_DISTANCE = 3000;
/** Below this, as on a page of pictures, the text proves too little, and the markup decides. */
const CLEAR_RANK = 100;
/** A child with this much of its parent's score is the article, and the rest only stands near it. */
const DOMINANT_SHARE = 0.85;
/** More prose than this between the headline and the body is no lead, so the headline is another text's. */
const MAX_LEAD = 2000;
/** A paragraph of this much prose shows how the article's paragraphs are marked up. */
const PARAGRAPH_PROSE = 100;

/** Parts of an article, which are never all of it. */
const PARTS = new TagSet("p pre blockquote ul ol dl li dd figure details");

/** The passages that the content is among. `body` is the region that has most of it. */
export interface Article extends Extent {
  body: PageRegion;
}

export function findArticle(page: PageMap): Article {
  const { best, scores } = scoreRegions(page);
  let body = best;
  for (let inner: PageRegion | undefined = body; inner; inner = dominantChild(page, body, scores)) body = inner;
  while (body.parent && isOneOfSections(page, body)) body = body.parent;
  const { headline } = page;
  const hasLead = headline >= 0 && headline < body.start;
  const isNear = page.holdsHeadline(best) || (hasLead && page.proseIn({ start: headline, end: body.start }) < MAX_LEAD);
  const start = hasLead && isNear ? headline : page.holdsHeadline(best) ? body.start : Math.min(best.start, body.start);
  let whole = body;
  while (whole.parent && whole.start > start) whole = whole.parent;
  return { body, start, end: endOfSequel(page, body, whole) };
}

/** A region scores by its prose, less its lists of links. The best is that which also stands where content does. */
function scoreRegions(page: PageMap): { best: PageRegion; scores: Map<PageRegion, number> } {
  const scores = new Map<PageRegion, number>();
  page.passages.forEach((passage, at) => {
    const cost = isLinks(passage) && !isData(passage.kind) ? passage.length * LINK_COST : 0;
    scores.set(passage.region, (scores.get(passage.region) ?? 0) + (page.prose[at] as number) - cost);
  });
  let [best, bestRank] = [page.root, 0];
  const visit = (region: PageRegion, outerTrust: number): number => {
    const { hint, element } = region;
    const trust = outerTrust * (hint === "furniture" || hint === "aside" ? TRUST[hint] : 1);
    let score = scores.get(region) ?? 0;
    for (const child of region.children) {
      const inner = visit(child, trust);
      if (child.hint !== "furniture") score += child.hint === "aside" && inner > 0 ? inner * ASIDE_SHARE : inner;
    }
    scores.set(region, score);
    const rank = score * trust * nearness(page, region) * (hint === "content" ? CONTENT_BONUS : 1);
    if (rank > bestRank && !PARTS.has(element.tag)) [best, bestRank] = [region, rank];
    return score;
  };
  visit(page.root, 1);
  return { best: bestRank < CLEAR_RANK ? (markedArticle(page) ?? best) : best, scores };
}

/** The innermost region that the page calls its content, and that has the headline and more. */
function markedArticle({ passages, headline }: PageMap): PageRegion | undefined {
  const title = passages[headline];
  let region = title?.region;
  while (region && (region.hint !== "content" || region.length === title?.length)) region = region.parent;
  return region;
}

function nearness(page: PageMap, region: PageRegion): number {
  if (page.headline < 0 || page.holdsHeadline(region)) return 1;
  if (region.end <= page.headline) return BEFORE_HEADLINE;
  return 1 / (1 + page.lengthOf({ start: page.headline, end: region.start }) / HALF_DISTANCE);
}

/** None if the child has paragraphs, code or tables beside it. */
function dominantChild(page: PageMap, parent: PageRegion, scores: Map<PageRegion, number>): PageRegion | undefined {
  const needed = (scores.get(parent) ?? 0) * DOMINANT_SHARE;
  if (needed < CLEAR_RANK) return undefined;
  const found = parent.children.find(
    (child) => child.hint !== "furniture" && !PARTS.has(child.element.tag) && (scores.get(child) ?? 0) >= needed,
  );
  if (!found || isData((page.passages[found.start] as PagePassage).kind)) return undefined;
  const goesWithIt = (other: PageRegion): boolean =>
    other !== found &&
    isPlain(other) &&
    (scores.get(other) ?? 0) > 0 &&
    (page.holdsData(other) || other.element.name === "p");
  return parent.children.some(goesWithIt) ? undefined : found;
}

/** Whether it has neighbours of its own kind with a heading and text, however short. */
function isOneOfSections(page: PageMap, region: PageRegion): boolean {
  const { element } = region;
  if (page.holdsHeadline(region) || (element.name !== "section" && element.attribute("class") === undefined))
    return false;
  const isSection = (other: PageRegion): boolean =>
    other !== region &&
    isPlain(other) &&
    styleOf(other) === styleOf(region) &&
    page.passages[other.start]?.kind === "heading" &&
    !page.holdsHeadline(other) &&
    (page.holdsData(other) || !isLinks(other));
  return region.parent?.children.some(isSection) ?? false;
}

const isPlain = ({ hint }: PageRegion): boolean => hint !== "furniture" && hint !== "aside";

const styleOf = (region: PageRegion | undefined): string =>
  `${region?.element.name}.${region?.element.attribute("class") ?? ""}`;

/** An article that pictures or adverts break up goes on in paragraphs that are marked up as its own are. */
function endOfSequel(page: PageMap, body: PageRegion, whole: PageRegion): number {
  const { passages, prose } = page;
  const markupOf = (at: number): string | undefined => {
    const { region } = passages[at] as PagePassage;
    const isNamed = region.parent?.element.attribute("class") !== undefined;
    return isNamed && (prose[at] as number) >= PARAGRAPH_PROSE
      ? styleOf(region.parent) + region.element.name
      : undefined;
  };
  const known = new Set<string | undefined>();
  for (let at = body.start; at < body.end; at++) known.add(markupOf(at));
  known.delete(undefined);
  let { end } = body;
  const visit = (region: PageRegion): void => {
    if (region.end <= body.end || (region.hint === "furniture" && region.start >= body.end)) return;
    if (region.children.length === 0 && known.has(markupOf(region.start))) end = region.parent?.end ?? end;
    for (const child of region.children) visit(child);
  };
  visit(whole);
  return end;
}
