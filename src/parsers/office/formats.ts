import type { Format, RichTextOptions } from "../format.js";

export type OfficeFormatOptions = RichTextOptions;

export const OFFICE_FORMATS: Format<OfficeFormatOptions>[] = [
  {
    name: "docx",
    types: ["application/vnd.openxmlformats-officedocument.wordprocessingml.document"],
    version: 1,
    load: async () => (await import("./docx.js")).parseDocx,
  },
];
