import { type Element, isElement, isText, textOf } from "./elements.js";
import { type IsHidden, NEVER_SHOWN } from "./hidden.js";
import { TagSet } from "./tags.js";
import { append, parseTree, type Tree } from "./tree.js";

/** A page that shows less than this has a spinner or a notice, and no content. */
const MIN_CONTENT_LENGTH = 200;
/** The menus and footer around a hidden article are no longer than this. */
const MAX_FRAME_LENGTH = 5000;
/** Hidden text is the page itself, and not a menu or a dialog, if it is this many times as long as what is shown. */
const VEILED_FACTOR = 4;
/** A request to turn scripts on is no longer than this. */
const MAX_NOTICE_LENGTH = 400;
const LANDMARKS = new TagSet("h1 main article");

const hasContent = ({ length, hasLandmark }: Shown): boolean =>
  length >= (hasLandmark ? MIN_CONTENT_LENGTH : MAX_FRAME_LENGTH);

/**
 * Some pages are hidden until a script has run, or have their text only in `<noscript>`. For those, the result no
 * longer hides what holds the content. What is hidden inside that stays so.
 */
export function unveil(tree: Tree, isHidden: IsHidden): IsHidden {
  const shown = new Shown(tree.body, isHidden, hasContent);
  if (hasContent(shown)) return isHidden;
  const isEmpty = shown.length < MIN_CONTENT_LENGTH;

  const unveiled = new Set<Element>();
  const isContent = ({ length, hasLandmark }: Shown): boolean =>
    shown.length === 0
      ? length > 0
      : length >= Math.max(MIN_CONTENT_LENGTH, hasLandmark ? shown.length : shown.length * VEILED_FACTOR) &&
        (isEmpty || hasLandmark);
  const lift = (veil: Element): boolean => {
    const own = new Shown(veil, isHidden);
    // One veil may lie over another.
    const holdsContent = isContent(own) || (own.length < MIN_CONTENT_LENGTH && own.veils.filter(liftStyled).length > 0);
    if (holdsContent) unveiled.add(veil);
    return holdsContent;
  };
  const liftStyled = (veil: Element): boolean => !NEVER_SHOWN.has(veil.tag) && veil.name !== "dialog" && lift(veil);
  shown.veils.forEach(liftStyled);

  if (unveiled.size === 0) {
    const head = tree.html.children[0] as Element;
    for (const noscript of [...head.children.filter(isElement), ...shown.veils].filter(
      ({ name }) => name === "noscript",
    )) {
      const { body } = parseTree(textOf(noscript));
      const own = new Shown(body, isHidden);
      if (!isContent(own) || (own.length < MAX_NOTICE_LENGTH && /javascript/i.test(textOf(body)))) continue;
      body.name = "div";
      noscript.children = [];
      append(noscript.parent === head ? tree.body : noscript, body);
      unveiled.add(noscript);
    }
  }
  return unveiled.size === 0 ? isHidden : (element) => !unveiled.has(element) && isHidden(element);
}

/** The text that is shown below an element. */
class Shown {
  length = 0;
  /** Whether any of it is in a headline, a main part or an article. */
  hasLandmark = false;
  /** The outermost elements that are hidden. */
  readonly veils: Element[] = [];

  /** It is measured no further once it `isEnough`. */
  constructor(
    root: Element,
    private readonly isHidden: IsHidden,
    private readonly isEnough?: (sofar: Shown) => boolean,
  ) {
    this.#add(root, LANDMARKS.has(root.tag));
  }

  #add(parent: Element, inLandmark: boolean): void {
    for (const node of parent.children) {
      if (this.isEnough?.(this)) return;
      if (isText(node)) {
        const { length } = node.data.trim();
        this.length += length;
        this.hasLandmark ||= inLandmark && length > 0;
      } else if (this.isHidden(node)) this.veils.push(node);
      else this.#add(node, inLandmark || LANDMARKS.has(node.tag));
    }
  }
}
