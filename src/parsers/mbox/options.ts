import type { AttachmentOptions } from "../../kit/rich-text.js";
import type { Format } from "../format.js";

export const MBOX: Format<{ mail?: AttachmentOptions }> = {
  name: "mbox",
  types: ["application/mbox"],
  version: 2,
  formatFrom: "mail",
};
