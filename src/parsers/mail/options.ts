import { ATTACHMENT_RULE, type AttachmentOptions } from "../../kit/rich-text.js";
import type { Format } from "../format.js";

export const MAIL: Format<{ mail?: AttachmentOptions }> = {
  name: "mail",
  types: ["message/rfc822"],
  version: 2,
  rules: { mail: ATTACHMENT_RULE },
};
