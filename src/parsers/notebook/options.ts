import { type Rules, rule } from "../../core/options.js";
import { FORMAT_RULE, type RichTextOptions } from "../../kit/rich-text.js";
import type { Format } from "../format.js";

export interface NotebookOptions extends RichTextOptions {
  /** Whether what the cells printed is read too. Default: true. */
  outputs?: boolean;
}

const NOTEBOOK_RULES: Rules<NotebookOptions> = {
  outputs: rule.boolean("read what the cells printed (on)"),
  format: FORMAT_RULE,
};

export const NOTEBOOK: Format<{ notebook?: NotebookOptions }> = {
  name: "notebook",
  types: ["application/x-ipynb+json"],
  version: 2,
  rules: { notebook: rule.group(NOTEBOOK_RULES) },
};
