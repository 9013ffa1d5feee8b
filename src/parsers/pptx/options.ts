import { OOXML, withMacros } from "../../kit/office/mime-types.js";
import { RICH_TEXT_RULE, type RichTextOptions } from "../../kit/rich-text.js";
import type { Format } from "../format.js";

export const PPTX: Format<{ pptx?: RichTextOptions }> = {
  name: "pptx",
  types: [
    ...["presentation", "slideshow", "template"].map((kind) => `${OOXML}.presentationml.${kind}`),
    ...withMacros("powerpoint", ["presentation", "slideshow", "template"]),
  ],
  version: 2,
  rules: { pptx: RICH_TEXT_RULE },
};
