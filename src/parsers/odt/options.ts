import { ODF } from "../../kit/office/mime-types.js";
import { RICH_TEXT_RULE, type RichTextOptions } from "../../kit/rich-text.js";
import type { Format } from "../format.js";

export const ODT: Format<{ odt?: RichTextOptions }> = {
  name: "odt",
  types: [`${ODF}.text`, `${ODF}.text-template`],
  version: 3,
  rules: { odt: RICH_TEXT_RULE },
};
