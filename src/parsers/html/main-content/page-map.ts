import type { Extent } from "../../../core/extents.js";
import { isExcerpt, isLinks, proseOf } from "./prose.js";
import { isData, type PagePassage, type PageRegion, type Survey } from "./survey.js";

/** What holds the headline and this much prose is the article, whatever its class says. */
const ARTICLE_PROSE = 300;
/** A teaser is a linked title and a sentence or two about another page. */
const MAX_TEASER_LENGTH = 600;
const MIN_TEASER_TITLE = 15;
/** Fewer teasers side by side may be chance, unless their parent holds nothing else. */
const MIN_TEASERS = 3;
/** The evidence that a heading is the headline. One that is in the title also gets its share of the title's length. */
const HEADLINE = { inTitle: 0.2, firstLevel: 0.4, linked: -0.2, needed: 0.35 };

/** A page's passages with what each is worth, and its headline. Making it corrects the hints that the text belies. */
export class PageMap {
  readonly passages: PagePassage[];
  readonly root: PageRegion;
  readonly prose: number[];
  /** The index of the heading that names the page's content, or -1. */
  readonly headline: number;
  readonly #proseBefore: number[];
  readonly #lengthBefore: number[];
  readonly #dataBefore: number[];

  constructor({ passages, root }: Survey, title: string) {
    this.passages = passages;
    this.root = root;
    this.prose = passages.map(proseOf);
    this.headline = findHeadline(passages, title);
    this.#proseBefore = runningSums(this.prose);
    this.#lengthBefore = runningSums(passages.map(({ length }) => length));
    this.#dataBefore = runningSums(passages.map(({ kind, length }) => (isData(kind) ? length : 0)));
    this.#correctHints(root);
  }

  proseIn(extent: Extent): number {
    return sumIn(this.#proseBefore, extent);
  }

  lengthOf(extent: Extent): number {
    return sumIn(this.#lengthBefore, extent);
  }

  /** Whether there is code or a table of data in it. */
  holdsData(extent: Extent): boolean {
    return sumIn(this.#dataBefore, extent) > 0;
  }

  holdsHeadline({ start, end }: Extent): boolean {
    return start <= this.headline && this.headline < end;
  }

  #correctHints(region: PageRegion): void {
    const { children, hint } = region;
    const isBelied = hint === "aside" || (hint === "furniture" && this.proseIn(region) > ARTICLE_PROSE);
    if (isBelied && this.holdsHeadline(region)) region.hint = undefined;
    const teasers = children.length > 1 ? children.filter((child) => this.#isTeaser(child)) : [];
    if (teasers.length >= Math.min(MIN_TEASERS, children.length))
      for (const teaser of teasers) teaser.hint = "furniture";
    for (const child of children) this.#correctHints(child);
  }

  #isTeaser(region: PageRegion): boolean {
    const { start, end, length, linked } = region;
    if (length > MAX_TEASER_LENGTH || end - start < 2 || linked === 0) return false;
    if (this.holdsHeadline(region) || this.holdsData(region)) return false;
    const texts = this.passages.slice(start, end).filter((passage) => passage.length > 0);
    if (texts.some(({ quotesCode }) => quotesCode)) return false;
    const isTitle = (passage: PagePassage, at: number): boolean =>
      passage.length > MIN_TEASER_TITLE &&
      passage.linked === passage.length &&
      (passage.kind === "heading" || (at === 0 && passage.kind === "text"));
    return texts.some((passage, at) => isTitle(passage, at) || isExcerpt(passage));
  }
}

function runningSums(values: number[]): number[] {
  let sum = 0;
  const sums = [0];
  for (const value of values) {
    sum += value;
    sums.push(sum);
  }
  return sums;
}

const sumIn = (before: number[], { start, end }: Extent): number => (before[end] as number) - (before[start] as number);

const lettersOf = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "");

function findHeadline(passages: PagePassage[], title: string): number {
  const titleLetters = lettersOf(title);
  let [found, best] = [-1, HEADLINE.needed];
  passages.forEach((passage, at) => {
    const letters = passage.kind === "heading" ? lettersOf(passage.text) : "";
    if (letters === "") return;
    const { element, parent } = passage.region;
    const evidence =
      (titleLetters.includes(letters) ? HEADLINE.inTitle + letters.length / titleLetters.length : 0) +
      (element.name === "h1" || parent?.element.name === "h1" ? HEADLINE.firstLevel : 0) +
      (isLinks(passage) ? HEADLINE.linked : 0);
    if (evidence > best) [found, best] = [at, evidence];
  });
  return found;
}
