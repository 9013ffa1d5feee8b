import { RICH_TEXT_RULE, type RichTextOptions } from "../../kit/rich-text.js";
import type { Format } from "../format.js";

export const EPUB: Format<{ epub?: RichTextOptions }> = {
  name: "epub",
  types: ["application/epub+zip"],
  version: 2,
  rules: { epub: RICH_TEXT_RULE },
};
