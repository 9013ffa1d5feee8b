import { type Element, textOf } from "./elements.js";

// These are for the declarations of a rule or of a `style` attribute.
export const HIDING = /(?:^|[;\s])(?:display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse))/i;
export const SHOWING = /(?:^|[;\s])(?:display\s*:\s*(?!none)[a-z]|visibility\s*:\s*visible)/i;
export const STRUCK = /(?:^|[;\s])text-decoration(?:-line)?\s*:[^;]*line-through/i;

const COMMENT = /\/\*[\s\S]*?(?:\*\/|$)|<!--|-->/g;
const ABOUT_VISIBILITY = /display|visibility/gi;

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

export function readStylesheets(sheets: Element[]): PageStyles {
  const styles: PageStyles = { hiding: new Set(), showing: new Set(), struck: new Set() };
  for (const sheet of sheets) {
    const css = textOf(sheet).replace(COMMENT, "");
    readVisibility(css, /^(?:all|screen)?$/i.test(sheet.attribute("media") ?? ""), styles);
    readStrikes(css, styles);
  }
  return styles;
}

/** A sheet may have thousands of rules, of which only those that name one of the two properties are cut out. */
function readVisibility(css: string, isForScreens: boolean, { hiding, showing }: PageStyles): void {
  let depth = 0;
  let open = css.indexOf("{");
  for (let start = 0, mention = nextMention(css, 0); mention !== -1; ) {
    const close = css.indexOf("}", start);
    const end = close === -1 ? css.length : close;
    for (; open !== -1 && open < end; open = css.indexOf("{", open + 1)) depth++;
    if (mention < end) {
      const [selectors = "", declarations = ""] = css.slice(start, end).split("{").slice(-2);
      if (SHOWING.test(declarations)) {
        for (const selector of selectors.match(/[.#][\w-]+/g) ?? []) showing.add(selector);
      } else if (isForScreens && depth === 1 && HIDING.test(declarations)) {
        for (const selector of selectors.split(","))
          if (/^\s*[.#][\w-]+\s*$/.test(selector)) hiding.add(selector.trim());
      }
      mention = nextMention(css, end);
    }
    depth = Math.max(0, depth - 1);
    start = end + 1;
  }
}

function nextMention(css: string, from: number): number {
  ABOUT_VISIBILITY.lastIndex = from;
  return ABOUT_VISIBILITY.exec(css)?.index ?? -1;
}

function readStrikes(css: string, { struck }: PageStyles): void {
  for (let at = css.indexOf("line-through"); at !== -1; ) {
    const [open, close] = [css.lastIndexOf("{", at), css.indexOf("}", at)];
    if (open === -1 || close === -1) break;
    if (STRUCK.test(css.slice(open + 1, close))) {
      for (const selector of css.slice(css.lastIndexOf("}", open) + 1, open).split(",")) {
        const name = /^\s*(?:span)?\.([\w-]+)\s*$/.exec(selector)?.[1];
        if (name) struck.add(name);
      }
    }
    at = css.indexOf("line-through", close);
  }
}
