import { ATTACHMENT_RULE, type AttachmentOptions } from "../../kit/rich-text.js";
import type { Format } from "../format.js";

export const EVERNOTE: Format<{ evernote?: AttachmentOptions }> = {
  name: "evernote",
  types: ["application/enex+xml"],
  version: 2,
  rules: { evernote: ATTACHMENT_RULE },
};
