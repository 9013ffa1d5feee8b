import { type Rules, rule } from "../../core/options.js";
import { FORMAT_RULE, type RichTextOptions } from "../../kit/rich-text.js";
import type { Format } from "../format.js";

export interface HtmlOptions extends RichTextOptions {
  /** A CSS selector. Only the elements that it matches are read. */
  selector?: string;
  /** Keeps the article, and leaves out navigation, sidebars, comments, footers and the like. Default: false. */
  mainContent?: boolean;
  /** What relative links are resolved against. By default, the page's own address, if it is known. */
  baseUrl?: string;
}

const HTML_RULES: Rules<HtmlOptions> = {
  selector: rule.string("read only the elements that this CSS selector matches", "CSS"),
  mainContent: rule.boolean("leave out navigation, banners, sidebars and footers"),
  baseUrl: rule.custom("an absolute URL", (value) => typeof value === "string" && URL.canParse(value), {
    help: "what relative links are resolved against",
    placeholder: "URL",
    read: (texts) => texts.at(-1),
  }),
  format: FORMAT_RULE,
};

export const HTML: Format<{ html?: HtmlOptions }> = {
  name: "html",
  types: ["text/html", "application/xhtml+xml"],
  version: 3,
  rules: { html: rule.group(HTML_RULES) },
};
