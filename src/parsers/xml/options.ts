import { type Rules, rule } from "../../core/options.js";
import type { Format } from "../format.js";

export interface XmlOptions {
  /** Whether attributes are read too, as `name: value`. Default: false. */
  attributes?: boolean;
}

const XML_RULES: Rules<XmlOptions> = { attributes: rule.boolean("read attributes too") };

export const XML: Format<{ xml?: XmlOptions }> = {
  name: "xml",
  types: ["application/xml"],
  version: 2,
  // It hands XHTML to the reader of web pages.
  formatFrom: "html",
  rules: { xml: rule.group(XML_RULES) },
};
