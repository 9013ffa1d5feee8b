import type { Format } from "../format.js";
import type { MailOptions } from "../mail/options.js";

export const MBOX: Format<{ mail?: MailOptions }> = {
  name: "mbox",
  types: ["application/mbox"],
  version: 2,
  formatFrom: "mail",
};
