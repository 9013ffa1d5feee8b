import type { Format } from "../format.js";

export const TAR: Format<unknown> = {
  name: "tar",
  types: ["application/x-tar"],
  version: 1,
};
