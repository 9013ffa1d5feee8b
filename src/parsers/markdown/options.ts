import type { Format } from "../format.js";

export const MARKDOWN: Format<unknown> = { name: "markdown", types: ["text/markdown"], version: 2 };
