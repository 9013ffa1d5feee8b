import type { Format } from "../format.js";

export const GZIP: Format<unknown> = {
  name: "gzip",
  types: ["application/gzip"],
  version: 1,
};
