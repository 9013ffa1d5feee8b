import { type Rules, rule } from "../../core/options.js";
import type { Format } from "../format.js";

export interface XmlOptions {
  /** Whether attributes are read too, as `name: value`. By default those of data are, and those of prose are not. */
  attributes?: boolean;
  /** The name of the elements that are a document each, or `"auto"` to find them. Default: the file is one document. */
  records?: string;
}

const XML_RULES: Rules<XmlOptions> = {
  attributes: rule.boolean("read attributes too (in data, not in prose)"),
  records: rule.string("the element that is a document each, or auto", "NAME"),
};

export const XML: Format<{ xml?: XmlOptions }> = {
  name: "xml",
  types: ["application/xml"],
  version: 3,
  // It hands XHTML to the reader of web pages.
  formatFrom: "html",
  rules: { xml: rule.group(XML_RULES) },
};
