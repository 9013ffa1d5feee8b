import { type Element, textOf } from "./elements.js";

// These are for the declarations of a rule or of a `style` attribute.
export const HIDING = /(?:^|[;\s])(?:display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse))/i;
export const SHOWING = /(?:^|[;\s])(?:display\s*:\s*(?!none)[a-z]|visibility\s*:\s*visible)/i;
export const STRUCK = /(?:^|[;\s])text-decoration(?:-line)?\s*:[^;]*line-through/i;

const COMMENT = /\/\*[\s\S]*?(?:\*\/|$)|<!--|-->/g;
const MENTION = /display|visibility|line-through/gi;

/**
 * What a page's `style` elements say that changes its text. Without the full cascade, an element that any rule may
 * show counts as shown: a word too many is better than one lost. Stylesheets in other files are not fetched.
 */
export interface PageStyles {
  /** The classes and ids that a plain rule hides, as `.name` and `#name`. */
  hiding: Set<string>;
  /** Those that any rule may show again. */
  showing: Set<string>;
  /** The names of the classes that a rule strikes out whole. */
  struck: Set<string>;
}

interface CssRule {
  selectors: string;
  declarations: string;
  /** Whether it stands in another, such as `@media`. */
  isNested: boolean;
}

export function readStylesheets(sheets: Element[]): PageStyles {
  const styles: PageStyles = { hiding: new Set(), showing: new Set(), struck: new Set() };
  for (const sheet of sheets) {
    const media = sheet.attribute("media") ?? "";
    for (const rule of rulesThatMatter(textOf(sheet).replace(COMMENT, ""))) heed(rule, media, styles);
  }
  return styles;
}

function heed({ selectors, declarations, isNested }: CssRule, media: string, styles: PageStyles): void {
  if (SHOWING.test(declarations)) {
    for (const selector of selectors.match(/[.#][\w-]+/g) ?? []) styles.showing.add(selector);
  } else if (!isNested && HIDING.test(declarations) && /^(?:all|screen)?$/i.test(media)) {
    for (const selector of capturedIn(selectors, /^\s*([.#][\w-]+)\s*$/)) styles.hiding.add(selector);
  }
  if (STRUCK.test(declarations) && media.toLowerCase() !== "print") {
    for (const name of capturedIn(selectors, /^\s*(?:span)?\.([\w-]+)\s*$/)) styles.struck.add(name);
  }
}

const capturedIn = (selectors: string, pattern: RegExp): string[] =>
  selectors.split(",").flatMap((selector) => pattern.exec(selector)?.[1] ?? []);

/** A sheet may have thousands of rules, so only those that mention something of use are cut out. */
function rulesThatMatter(css: string): CssRule[] {
  const rules: CssRule[] = [];
  let depth = 0;
  let open = css.indexOf("{");
  for (let start = 0, mention = nextMention(css, 0); mention !== -1; ) {
    const close = css.indexOf("}", start);
    const end = close === -1 ? css.length : close;
    for (; open !== -1 && open < end; open = css.indexOf("{", open + 1)) depth++;
    if (mention < end) {
      const [selectors = "", declarations = ""] = css.slice(start, end).split("{").slice(-2);
      rules.push({ selectors, declarations, isNested: depth > 1 });
      mention = nextMention(css, end);
    }
    depth = Math.max(0, depth - 1);
    start = end + 1;
  }
  return rules;
}

function nextMention(css: string, from: number): number {
  MENTION.lastIndex = from;
  return MENTION.exec(css)?.index ?? -1;
}
