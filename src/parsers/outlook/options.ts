import type { Format } from "../format.js";
import type { MailOptions } from "../mail/options.js";

export const MSG_TYPE = "application/vnd.ms-outlook";

export const OUTLOOK: Format<{ mail?: MailOptions }> = {
  name: "outlook",
  types: [MSG_TYPE, "application/vnd.ms-tnef"],
  version: 1,
  formatFrom: "mail",
};
