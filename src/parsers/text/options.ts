import type { Format } from "../format.js";

export const TEXT: Format<unknown> = { name: "text", types: ["text/plain", "text/*"], version: 1 };
