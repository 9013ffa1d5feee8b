import type { Format } from "../format.js";

export const PPT: Format<unknown> = {
  name: "ppt",
  types: ["application/vnd.ms-powerpoint"],
  version: 1,
  formatFrom: "pptx",
};
