import type { Format } from "../format.js";

export const RTF: Format<unknown> = {
  name: "rtf",
  types: ["application/rtf", "text/rtf"],
  version: 1,
  formatFrom: "docx",
};
