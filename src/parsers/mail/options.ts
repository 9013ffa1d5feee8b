import { rule } from "../../core/options.js";
import { ATTACHMENT_RULES, type AttachmentOptions } from "../../kit/rich-text.js";
import type { Format } from "../format.js";

export interface MailOptions extends AttachmentOptions {
  /** Whether quoted replies and signatures are kept. Default: true. */
  quotes?: boolean;
}

export const MAIL: Format<{ mail?: MailOptions }> = {
  name: "mail",
  types: ["message/rfc822"],
  version: 2,
  rules: { mail: rule.group({ ...ATTACHMENT_RULES, quotes: rule.boolean("keep quoted replies and signatures (on)") }) },
};
