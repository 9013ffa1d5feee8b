import type { Limits } from "../../core/limits.js";
import type { Metadata } from "../../core/metadata.js";
import type { BlockInit } from "../../model/blocks.js";
import { About } from "./about.js";
import type { ChildNode, Element } from "./elements.js";
import { type IsHidden, Visibility } from "./hidden.js";
import type { PictureAt } from "./pictures.js";
import { BlockReader } from "./reader.js";
import { type PageStyles, readStylesheets } from "./stylesheets.js";
import { parseTree, type TreeOptions } from "./tree.js";
import { unveil } from "./unveil.js";

const NOT_PRINTABLE = /[^ -~]/;
/** A path from the root that resolving would leave as it is. */
const PLAIN_PATH = /^(?!\/\/|.*\/(?:\.|%2e))\/[\w/.,:;=&?#%()+~-]*$/i;
const HAS_SCHEME = /^[a-z][a-z\d+.-]*:/i;
/** Links that run or hold something, and lead nowhere. */
const NO_DESTINATION = /^(?:#|$|(?:javascript|vbscript|data|blob|about|cid):)/i;

/** No page has a longer address, and it is copied into every link. */
const MAX_BASE_LENGTH = 2048;

interface PageOptions extends TreeOptions {
  source: string;
  limits: Limits;
  /** Whether the page was made to run scripts, and may show its text only once they have. */
  hasScripts?: boolean;
  /** The page's own address, if it is known. */
  url?: string;
  /** Whether a link that stays relative is plain text, as one between the chapters of a book is. */
  absoluteLinksOnly?: boolean;
  /** Without it, a picture gives only its alternative text. */
  pictureAt?: PictureAt;
}

/** A parsed page: what it says of itself, and its content as blocks. */
export class WebPage {
  readonly html: Element;
  readonly isHidden: IsHidden;
  readonly about: About;
  readonly #options: PageOptions;
  readonly #styles: PageStyles;
  readonly #base: string | undefined;
  readonly #origin: string | undefined;

  /** Bytes must be valid UTF-8. */
  constructor(html: string | Buffer, options: PageOptions) {
    this.#options = options;
    const tree = parseTree(html, options);
    this.html = tree.html;
    this.#styles = readStylesheets(tree.about.filter(({ name }) => name === "style"));
    const visibility = new Visibility(this.#styles);
    const isHidden: IsHidden = (element) => visibility.hides(element);
    this.isHidden = options.hasScripts ? unveil(tree, isHidden) : isHidden;
    this.about = new About(tree);
    const url = options.url ?? absolute(this.about.canonicalLink);
    const base = tree.about.find((element) => element.name === "base" && element.attribute("href") !== undefined);
    const address = absolute(base?.attribute("href"), url) ?? url;
    this.#base = address && address.length <= MAX_BASE_LENGTH ? address : undefined;
    this.#origin = /^https?:/i.test(this.#base ?? "") ? absolute("/", this.#base)?.slice(0, -1) : undefined;
  }

  get title(): string | undefined {
    return this.about.title;
  }

  get metadata(): Metadata {
    const { title, author, description, published, language, canonicalUrl } = this.about;
    const canonical = absolute(canonicalUrl, this.#base);
    const fields = { title, author, description, published, language, canonical_url: canonical };
    return Object.fromEntries(Object.entries(fields).filter(([, value]) => value)) as Metadata;
  }

  blocks(roots: Element[] = [this.html], leftOut?: ReadonlySet<ChildNode>): BlockInit[] {
    const { source, limits, pictureAt } = this.#options;
    const reader = new BlockReader({
      source,
      limits,
      isHidden: leftOut ? (element) => leftOut.has(element) || this.isHidden(element) : this.isHidden,
      leftOut,
      pictureAt,
      styles: this.#styles,
      resolve: (href) => this.#resolve(href),
    });
    const [only] = roots;
    return only && roots.length === 1 ? reader.read([only]) : roots.flatMap((root) => reader.read([root]));
  }

  #resolve(written: string): string | undefined {
    // Browsers skip these, so "java\nscript:" is a script.
    const href = (NOT_PRINTABLE.test(written) ? written.replace(/\p{Cc}/gu, "") : written).trim();
    if (NO_DESTINATION.test(href)) return undefined;
    if (HAS_SCHEME.test(href)) return href;
    // Most links of a page are of this kind, and parsing a URL is slow.
    if (this.#origin && PLAIN_PATH.test(href)) return this.#origin + href;
    return (this.#base && absolute(href, this.#base)) || (this.#options.absoluteLinksOnly ? undefined : href);
  }
}

function absolute(href: string | undefined, base?: string): string | undefined {
  if (href === undefined) return undefined;
  try {
    const url = new URL(href, base).href;
    return NO_DESTINATION.test(url) ? undefined : url;
  } catch {
    return undefined;
  }
}
