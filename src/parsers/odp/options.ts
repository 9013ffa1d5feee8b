import { ODF } from "../../kit/office/mime-types.js";
import { RICH_TEXT_RULE, type RichTextOptions } from "../../kit/rich-text.js";
import type { Format } from "../format.js";

export const ODP: Format<{ odp?: RichTextOptions }> = {
  name: "odp",
  types: [`${ODF}.presentation`, `${ODF}.presentation-template`],
  version: 3,
  rules: { odp: RICH_TEXT_RULE },
};
