import type { Format } from "../format.js";

export const ZIP: Format<unknown> = {
  name: "zip",
  types: ["application/zip"],
  version: 1,
};
