import type { Format } from "../format.js";

export const DOC: Format<unknown> = { name: "doc", types: ["application/msword"], version: 1, formatFrom: "docx" };
