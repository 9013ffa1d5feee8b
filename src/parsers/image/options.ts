import type { OcrChoice } from "../../kit/ocr/options.js";
import type { Format } from "../format.js";

export const IMAGE: Format<OcrChoice> = {
  name: "image",
  types: ["image/png", "image/jpeg", "image/tiff"],
  refuses: ({ ocr }) => !ocr,
  version: 1,
};
