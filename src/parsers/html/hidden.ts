import { classesOf, type Element, names, textOf } from "./elements.js";

/** Elements whose content a browser does not show as text. */
export const NEVER_SHOWN = names(
  "head title script style template noscript noembed noframes iframe datalist rp audio video desc defs symbol metadata",
);
const HIDING = /(?:^|[;\s])(?:display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse))/i;
const SHOWING = /(?:^|[;\s])(?:display\s*:\s*(?!none)[a-z]|visibility\s*:\s*visible)/i;
/** Drawings of what stands beside them as MathML, and the line numbers of code. */
const DUPLICATES = /(?:^|\s)(?:katex-html|MathJax_Preview|mwe-math-fallback-image-\w+|linenos?|lnt)(?:\s|$)/;

type ClassVerdict = "duplicate" | "shown" | "hidden" | "silent";

export type IsHidden = (element: Element) => boolean;

/** Tells what a reader of a page with these `style` elements does not see. Stylesheets in other files are not fetched. */
export function hiddenIn(sheets: Element[]): IsHidden {
  const { hiding, showing } = readStyles(sheets);
  // A page repeats a few lists of classes thousands of times.
  const verdicts = new Map<string, ClassVerdict>();
  const judge = (element: Element, classes: string): ClassVerdict => {
    if (DUPLICATES.test(classes)) return "duplicate";
    const selectors = hiding.size === 0 ? [] : classesOf(element).map((word) => `.${word}`);
    if (selectors.some((one) => showing.has(one))) return "shown";
    return selectors.some((one) => hiding.has(one)) ? "hidden" : "silent";
  };
  const verdictOf = (element: Element, classes: string): ClassVerdict => {
    const verdict = verdicts.get(classes) ?? judge(element, classes);
    verdicts.set(classes, verdict);
    return verdict;
  };
  return (element) => {
    const { name, attribs } = element;
    if (NEVER_SHOWN.has(name)) return name !== "script" || !attribs.type?.startsWith("math/tex");
    // A page that hides all of itself does so until a script has run.
    if (name === "body" || name === "html") return false;
    if (attribs.hidden !== undefined && attribs.hidden !== "until-found") return true;
    if (name === "dialog" && attribs.open === undefined) return true;
    if (attribs.style !== undefined) {
      // MediaWiki hides a formula's MathML and shows a picture of it.
      if (HIDING.test(attribs.style)) return !attribs.class?.includes("mwe-math-mathml");
      if (SHOWING.test(attribs.style)) return false;
    }
    const byClass = attribs.class === undefined ? undefined : verdictOf(element, attribs.class);
    if (byClass === "duplicate") return true;
    if (hiding.size === 0 || byClass === "shown") return false;
    if (attribs.id === undefined) return byClass === "hidden";
    return (byClass === "hidden" || hiding.has(`#${attribs.id}`)) && !showing.has(`#${attribs.id}`);
  };
}

/**
 * The classes and ids that a plain rule hides, and those that any rule may show again. Without the full
 * cascade, an element with one of the latter counts as shown: a word too many is better than one lost.
 */
function readStyles(sheets: Element[]): { hiding: Set<string>; showing: Set<string> } {
  const hiding = new Set<string>();
  const showing = new Set<string>();
  for (const sheet of sheets) {
    const always = /^(?:all|screen)?$/i.test(sheet.attribs.media ?? "");
    const css = textOf(sheet).replace(/\/\*[\s\S]*?(?:\*\/|$)|<!--|-->/g, "");
    let depth = 0;
    for (const piece of css.split("}")) {
      for (let at = piece.indexOf("{"); at !== -1; at = piece.indexOf("{", at + 1)) depth++;
      const [selectors = "", declarations = ""] = /display|visibility/i.test(piece) ? piece.split("{").slice(-2) : [];
      if (SHOWING.test(declarations)) {
        for (const selector of selectors.match(/[.#][\w-]+/g) ?? []) showing.add(selector);
      } else if (always && depth === 1 && HIDING.test(declarations)) {
        for (const selector of selectors.split(","))
          if (/^\s*[.#][\w-]+\s*$/.test(selector)) hiding.add(selector.trim());
      }
      depth = Math.max(0, depth - 1);
    }
  }
  return { hiding, showing };
}
