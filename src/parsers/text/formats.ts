import type { Format } from "../format.js";

export const TEXT_FORMAT: Format<unknown> = {
  name: "text",
  types: ["text/plain", "text/*"],
  version: 1,
  load: async () => (await import("./text.js")).parseText,
};

export const MARKDOWN_FORMAT: Format<unknown> = {
  name: "markdown",
  types: ["text/markdown"],
  version: 1,
  load: async () => (await import("./markdown.js")).parseMarkdown,
};
