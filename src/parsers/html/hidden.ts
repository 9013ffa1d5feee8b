import type { Element } from "./elements.js";
import { HIDING, type PageStyles, SHOWING } from "./stylesheets.js";
import { TagSet } from "./tags.js";

/** Elements whose content a browser does not show as text. */
export const NEVER_SHOWN = new TagSet(
  "head title script style template noscript noembed noframes iframe datalist rp audio video desc defs symbol metadata",
);
/** Drawings of what stands beside them as MathML, and the line numbers of code. */
const DUPLICATES = /(?:^|\s)(?:katex-html|MathJax_Preview|mwe-math-fallback-image-\w+|linenos?|lnt)(?:\s|$)/;

type ClassVerdict = "duplicate" | "shown" | "hidden" | "silent";

export type IsHidden = (element: Element) => boolean;

/** Tells what a reader of a page with these styles does not see. */
export class Visibility {
  /** A page repeats a few lists of classes thousands of times. */
  readonly #verdicts = new Map<string, ClassVerdict>();

  constructor(private readonly styles: PageStyles) {}

  hides(element: Element): boolean {
    const { name } = element;
    if (NEVER_SHOWN.has(element.tag)) return name !== "script" || !element.attribute("type")?.startsWith("math/tex");
    // A page that hides all of itself does so until a script has run.
    if (name === "body" || name === "html") return false;
    const hidden = element.attribute("hidden");
    if (hidden !== undefined && hidden !== "until-found") return true;
    if (name === "dialog" && element.attribute("open") === undefined) return true;
    const style = element.attribute("style");
    const classes = element.attribute("class");
    if (style !== undefined) {
      // MediaWiki hides a formula's MathML and shows a picture of it.
      if (HIDING.test(style)) return !classes?.includes("mwe-math-mathml");
      if (SHOWING.test(style)) return false;
    }
    const { hiding, showing } = this.styles;
    if (hiding.size === 0) return classes !== undefined && DUPLICATES.test(classes);
    const byClass = classes === undefined ? "silent" : (this.#verdicts.get(classes) ?? this.#judge(classes));
    if (byClass === "duplicate" || byClass === "shown") return byClass === "duplicate";
    const id = element.attribute("id");
    if (id === undefined) return byClass === "hidden";
    return (byClass === "hidden" || hiding.has(`#${id}`)) && !showing.has(`#${id}`);
  }

  #judge(classes: string): ClassVerdict {
    const verdict = DUPLICATES.test(classes) ? "duplicate" : verdictOfStyles(classes, this.styles);
    this.#verdicts.set(classes, verdict);
    return verdict;
  }
}

function verdictOfStyles(classes: string, { hiding, showing }: PageStyles): ClassVerdict {
  let verdict: ClassVerdict = "silent";
  for (const name of classes.split(/\s+/)) {
    const selector = `.${name}`;
    if (showing.has(selector)) return "shown";
    if (hiding.has(selector)) verdict = "hidden";
  }
  return verdict;
}
