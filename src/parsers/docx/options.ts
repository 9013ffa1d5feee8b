import { invalidOption, type Rules, rule } from "../../core/options.js";
import { OOXML, withMacros } from "../../kit/office/mime-types.js";
import { FORMAT_RULE, type RichTextOptions } from "../../kit/rich-text.js";
import type { Format } from "../format.js";

export interface DocxOptions extends RichTextOptions {
  /** `"mammoth"` needs that package, and is for those who use its style maps. Default: `"native"`. */
  engine?: "native" | "mammoth";
  /** Rules for mammoth, such as `"p[style-name='Lead'] => h2:fresh"`. */
  styleMap?: string | string[];
}

const DOCX_RULES: Rules<DocxOptions> = {
  format: FORMAT_RULE,
  engine: rule.oneOf(["native", "mammoth"], "what reads Word files (native)"),
  styleMap: rule.strings("a style rule for the mammoth engine; may be repeated", "RULE"),
};

export const DOCX: Format<{ docx?: DocxOptions }> = {
  name: "docx",
  types: [
    `${OOXML}.wordprocessingml.document`,
    `${OOXML}.wordprocessingml.template`,
    ...withMacros("word", ["document", "template"]),
  ],
  version: 2,
  rules: { docx: rule.group(DOCX_RULES) },
  check({ docx }) {
    if (docx?.styleMap && docx.engine !== "mammoth")
      throw invalidOption('"docx.styleMap" needs docx.engine "mammoth".');
  },
};
