import { type ChildNode, type Element, isText } from "../elements.js";
import { HEADINGS, type HtmlTag, TagSet } from "../tags.js";

/**
 * What an element's markup says that it is. Sites use markup loosely, so this is evidence to weigh:
 * - `content`: the page's article or main part.
 * - `furniture`: what surrounds the content, such as navigation, comments or a cookie notice.
 * - `aside`: what is furniture on most pages, and content if it reads like it.
 */
export type Hint = "content" | "furniture" | "aside" | undefined;

const FURNITURE_ELEMENTS = new TagSet("nav search dialog footer");
const ASIDE_ELEMENTS = new TagSet("aside header form address fieldset");
const FURNITURE_ROLES = new Set(
  "navigation banner contentinfo complementary search menu menubar toolbar dialog alertdialog".split(" "),
);
const NAMED_BY_ID = new TagSet("div section aside ul ol table");
const CONTROLS = new TagSet("button select textarea label");

const words = (list: string): string => list.trim().split(/\s+/).join("|");
const anyOf = (parts: string, whole: string): RegExp =>
  new RegExp(`${words(parts)}|(?:^|-)(?:${words(whole)})s?(?:-|\\d|$)`);

/** The first list counts anywhere in a name, and the second only as a word of its own. */
const FURNITURE_NAME = anyOf(
  `navbar navbox navigation sidebar breadcrumb paginat footer masthead cookie consent gdpr sharing shariff sharedaddy social
   newsletter subscri advert sponsor related recommend popular trending noprint editsection dropdown comment(?!ar[iy])
   kommentar disqus copyright popup paywall login signup byline postmeta tagcloud blogroll disclaimer nocontent donat`,
  `nav navi subnav topnav mainnav menu submenu pager toc share ad promo skip respond reply modal overlay author bio meta
   metadata tag categories credit rating like cta toolbar tools print feedback search similar next prev previous`,
);
const ASIDE_NAME = anyOf(
  "widget teaser banner caption gallery slider carousel contact kontakt",
  "header head aside side date time info more link source button btn form bottom profile action rail card",
);
const CONTENT_NAME =
  /^(?:(?:article|entry|post|story|blog|news|main|page|markdown|doc)-*(?:body|content|text)|content|main|article|h?entry|post|story)$/;
/** Boxes that stand apart from the text and belong to it. */
const NOTE_NAME = /admonition|callout|footnote|(?:^|[\s-])(?:note|tip|warning|alert)(?:\s|$)/;
/** Names that tell of a state, or of what a post is filed under, and not of what the element is. */
const DESCRIBING_NAME = /^(?:has|with|without|no|not|is|tag|category|format|status|type|layout|template)-|[:[]/;
/** An id of more words than this is made from a heading. */
const MAX_ID_WORDS = 4;
/** Text for screen readers, and MediaWiki's edit links. */
const UNSEEN_LABEL = /(?:^|[\s_-])(?:sr-only|screen-?reader|visually-?hidden|editsection|noprint)/i;

/** Reads the hints of one page, which uses the same few classes again and again. */
export function hintReader(): (element: Element) => Hint {
  const known = new Map<string, Hint>();
  const hintOfNames = (written: string | undefined): Hint => {
    if (!written) return undefined;
    if (!known.has(written)) known.set(written, readNames(written));
    return known.get(written);
  };
  return (element) => {
    const { name, tag } = element;
    if (name === "html" || name === "body") return undefined;
    const role = element.attribute("role") ?? "";
    if (name === "main" || role === "main" || element.attribute("itemprop") === "articleBody") return "content";
    if (FURNITURE_ELEMENTS.has(tag) || FURNITURE_ROLES.has(role)) return "furniture";
    const classes = element.attribute("class");
    const id = element.attribute("id");
    const byClass = hintOfNames(classes);
    const byId = id && !isAnchor(tag, id, classes) ? hintOfNames(id) : undefined;
    if (byClass === "furniture" || byId === "furniture") return "furniture";
    if (HEADINGS.has(tag) || NOTE_NAME.test(classes ?? "")) return undefined;
    if (ASIDE_ELEMENTS.has(tag) || element.attribute("aria-hidden") === "true") return "aside";
    return byClass ?? byId ?? (name === "article" ? "content" : undefined);
  };
}

function readNames(written: string): Hint {
  const list = written
    .replace(/([a-z])([A-Z])/g, "$1-$2")
    .toLowerCase()
    .replaceAll("_", "-")
    .split(/\s+/)
    .filter((name) => !DESCRIBING_NAME.test(name));
  if (list.some((name) => FURNITURE_NAME.test(name))) return "furniture";
  if (list.some((name) => CONTENT_NAME.test(name))) return "content";
  return list.some((name) => ASIDE_NAME.test(name)) ? "aside" : undefined;
}

/** Whether the id is there to be linked to, as a section's "related-work" is. It then tells the topic. */
function isAnchor(tag: HtmlTag, id: string, classes: string | undefined): boolean {
  if (!NAMED_BY_ID.has(tag)) return true;
  if ((classes ?? tag.name) === "section") return true;
  return id.split(/[-_]/).length > MAX_ID_WORDS;
}

const isWords = (node: ChildNode | null): boolean => node !== null && isText(node) && /\S/.test(node.data);

/** Whether an element in a line of text is there to be used, and not to be read. One within a sentence is a word of it. */
export function isControl(element: Element): boolean {
  const { name, tag, parent, prev, next } = element;
  if (name === "input") return element.attribute("type") !== "checkbox";
  // A heading that folds its section has its words in a button.
  if (name === "button" && parent && HEADINGS.has(parent.tag)) return false;
  if (CONTROLS.has(tag)) return name === "select" || !(isWords(prev) && isWords(next));
  return UNSEEN_LABEL.test(element.attribute("class") ?? "");
}
