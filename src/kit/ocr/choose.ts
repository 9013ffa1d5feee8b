import { isOcrEngine, type OcrEngine, type OcrOptions } from "./options.js";

/** The engine that the `ocr` option asks for. tesseract.js itself starts only at the first image. */
export async function chooseOcr(option: boolean | OcrOptions | OcrEngine | undefined): Promise<OcrEngine | undefined> {
  if (!option) return undefined;
  if (isOcrEngine(option)) return option;
  return (await import("./tesseract.js")).tesseractEngine(option === true ? {} : option);
}
