import { rule } from "../core/options.js";
import type { OutputFormat } from "../model/blocks.js";

/** The options that every rich format has. */
export interface RichTextOptions {
  /** Whether rich formats come out as Markdown (the default) or as plain text. */
  format?: OutputFormat;
}

/** For a format's own `format`, which overrides the general one. */
export const FORMAT_RULE = rule.oneOf(["markdown", "text"]);

/** For a format that has no other option. */
export const RICH_TEXT_RULE = rule.group({ format: FORMAT_RULE });

export interface AttachmentOptions extends RichTextOptions {
  /** Whether attachments are loaded too. Default: true. */
  attachments?: boolean;
}

export const ATTACHMENT_RULES = { attachments: rule.boolean("load attachments too (on)"), format: FORMAT_RULE };

export const ATTACHMENT_RULE = rule.group(ATTACHMENT_RULES);
