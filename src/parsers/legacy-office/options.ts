import { withMacros } from "../../kit/office/mime-types.js";
import type { Format } from "../format.js";

export const LEGACY_OFFICE: Format<unknown> = {
  name: "legacy-office",
  types: [
    "application/x-cfb",
    "application/msword",
    ...["excel", "powerpoint", "outlook"].map((program) => `application/vnd.ms-${program}`),
    ...withMacros("excel", ["sheet.binary"]),
  ],
  refuses: () => true,
  version: 1,
};
