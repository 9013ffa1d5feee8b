import type { Format } from "../format.js";

export const SUBTITLES: Format<unknown> = { name: "subtitles", types: ["text/vtt", "text/x-subrip"], version: 2 };
