import { decodeHTML } from "entities/decode";
import { isRecord } from "../../core/options.js";
import { collapse } from "../../core/text.js";
import { type Element, textOf } from "./elements.js";
import type { Tree } from "./tree.js";

const NAMING_ATTRIBUTES = ["name", "property", "itemprop", "http-equiv"];
/** The names of meta tags, the most trusted first. */
const DESCRIPTION = ["description", "og:description", "twitter:description", "dc.description"];
const PUBLISHED = ["article:published_time", "datepublished", "citation_publication_date", "dcterms.issued"];
const DATE = ["dc.date.issued", "dcterms.date", "dc.date", "citation_date", "pubdate", "publishdate", "date"];
const LANGUAGE = ["content-language", "dc.language", "language", "og:locale"];

/** The types of schema.org that are the page's content, and those that are the page. Others tell of its site. */
const CONTENT_TYPE = /(?:Article|Posting|Report|Recipe|Review|HowTo|Episode)$/;
const PAGE_TYPE = /Page$/;
const LANGUAGE_TAG = /^([a-z]{2,3})((?:[-_][a-z\d]{2,8})*)(?:$|\s*[,;])/i;
const YEAR_FIRST = /^([12]\d{3})[-/.]?(0[1-9]|1[0-2])[-/.]?(0[1-9]|[12]\d|3[01])(?!\d)/;
const TIME = /^[T ](\d\d:\d\d(?::\d\d)?)(?:\.\d+)? ?(Z|[+-]\d\d:?\d\d)?$/;
const NAMES_ITS_MONTH = /\b(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.? (?:\d\d?,? )?\d{4}/i;

/** What a page says of itself, in its meta tags and its JSON-LD. */
export class About {
  readonly #tree: Tree;
  readonly #metas = new Map<string, string>();
  #things: Record<string, unknown>[] | undefined;

  constructor(tree: Tree) {
    this.#tree = tree;
    for (const element of tree.about) {
      const content = element.name === "meta" ? element.attribute("content") : undefined;
      if (!content?.trim()) continue;
      for (const attribute of NAMING_ATTRIBUTES) {
        const key = element.attribute(attribute)?.toLowerCase();
        if (key && !this.#metas.has(key)) this.#metas.set(key, content);
      }
    }
  }

  get title(): string | undefined {
    const title = this.#tree.about.find(({ name }) => name === "title");
    return (title && collapse(textOf(title))) || this.#meta(["og:title"]);
  }

  get author(): string | undefined {
    return this.#meta(["author", "dc.creator"]);
  }

  get description(): string | undefined {
    return this.#meta(DESCRIPTION) ?? this.#linked("description");
  }

  get published(): string | undefined {
    return isoDate(this.#meta(PUBLISHED)) ?? isoDate(this.#linked("datePublished")) ?? isoDate(this.#meta(DATE));
  }

  get language(): string | undefined {
    const { attribs } = this.#tree.html;
    return (
      languageTag(attribs.lang ?? attribs["xml:lang"]) ??
      LANGUAGE.map((name) => languageTag(this.#meta([name]))).find(Boolean) ??
      languageTag(this.#linked("inLanguage"))
    );
  }

  get canonicalLink(): string | undefined {
    const isCanonical = (element: Element): boolean =>
      element.name === "link" && element.attribute("rel")?.toLowerCase() === "canonical";
    return this.#tree.about.find(isCanonical)?.attribute("href") || undefined;
  }

  /** It may be relative. */
  get canonicalUrl(): string | undefined {
    return this.canonicalLink ?? this.#meta(["og:url"]) ?? this.#linked("url") ?? this.#linked("mainEntityOfPage");
  }

  #meta(keys: string[]): string | undefined {
    const key = keys.find((one) => this.#metas.has(one));
    return key && collapse(this.#metas.get(key) as string);
  }

  #linked(key: string): string | undefined {
    this.#things ??= readJsonLd(this.#tree.about.filter(({ name }) => name === "script"));
    for (const thing of this.#things) {
      const value = thing[key];
      const text = isRecord(value) ? (value["@value"] ?? value["@id"]) : value;
      if (typeof text === "string" && text.trim() !== "") return collapse(decodeHTML(text));
    }
    return undefined;
  }
}

/** The objects that describe the content, and then those that describe the page. */
function readJsonLd(scripts: Element[]): Record<string, unknown>[] {
  const things = scripts
    .flatMap((script) => parseLoosely(textOf(script)))
    .flatMap((thing) => (isRecord(thing) && thing["@graph"]) || thing)
    .filter(isRecord);
  return [CONTENT_TYPE, PAGE_TYPE].flatMap((kind) =>
    things.filter((thing) => [thing["@type"]].flat().some((type) => typeof type === "string" && kind.test(type))),
  );
}

/** Templates leave line ends in strings. What is broken in other ways says nothing. */
function parseLoosely(json: string): unknown {
  try {
    return JSON.parse(json.replace(/[\n\t]/g, " "));
  } catch {
    return [];
  }
}

/** ISO 8601, in the page's own time zone. A date such as 03/04/2020 may be read in two ways, and gives nothing. */
function isoDate(written = ""): string | undefined {
  const [start, year, month, day] = YEAR_FIRST.exec(written) ?? [];
  if (start) {
    const [, time, zone = ""] = TIME.exec(written.slice(start.length)) ?? [];
    return `${year}-${month}-${day}${time ? `T${time}${zone.replace(/(\d\d)(\d\d)/, "$1:$2")}` : ""}`;
  }
  const named = NAMES_ITS_MONTH.exec(written);
  if (!named) return undefined;
  const date = new Date(`${written.slice(0, named.index + named[0].length)} UTC`);
  return Number.isNaN(date.getTime()) ? undefined : date.toISOString().slice(0, 10);
}

/** `de_de` is `de-DE`. */
function languageTag(written = ""): string | undefined {
  const [, language, rest = ""] = LANGUAGE_TAG.exec(written.trim()) ?? [];
  return (
    language &&
    language.toLowerCase() + rest.replaceAll("_", "-").replace(/-[a-z]{2}\b/i, (region) => region.toUpperCase())
  );
}
