import { hasMethod, isRecord, type Rule, type Rules, rule } from "../../core/options.js";

/** Settings for the built-in engine, tesseract.js. Nothing is ever downloaded. */
export interface OcrOptions {
  /** Tesseract's codes, such as `"deu"` or `["eng", "fra"]`. Default: `"eng"`. */
  language?: string | readonly string[];
  /** A folder of `.traineddata` or `.traineddata.gz` files. Default: the packages `@tesseract.js-data/<code>`. */
  langPath?: string;
}

export interface OcrEngine {
  /** `image` is a PNG or JPEG file, or a TIFF file whose first page is to be read. */
  recognize(image: Uint8Array, options: { mimeType: string; signal?: AbortSignal }): Promise<OcrResult>;
}

export interface OcrResult {
  text: string;
  /** From 0 to 100. */
  confidence?: number;
  /** If given, columns, headings and tables are worked out from these, and `text` is not used. */
  lines?: OcrLine[];
  /** @internal A point of the upright image is turned by `angle` radians and then moved, to find it in the original. */
  turn?: { angle: number; left: number; top: number };
  /** @internal The level and upright lines of the upright image. */
  rules?: { left: number; top: number; right: number; bottom: number }[];
}

/** In pixels from the top left of the upright image. */
export interface OcrLine {
  baseline: number;
  /** The size of its type, from the tops of tall letters to the bottoms of hanging ones. */
  size: number;
  words: { text: string; left: number; right: number }[];
}

export const isOcrEngine = (value: unknown): value is OcrEngine => hasMethod(value, "recognize");

const OCR_RULES: Rules<OcrOptions> = {
  language: rule.custom(
    'one or more of Tesseract\'s language codes, such as "eng"',
    (value) =>
      [value].flat().length > 0 &&
      [value].flat().every((codes) => typeof codes === "string" && /^\w+(?:\+\w+)*$/.test(codes)),
    {
      help: "the languages for OCR (eng)",
      placeholder: "A,B",
      read: (texts) => texts.flatMap((text) => text.split(",")),
    },
  ),
  langPath: rule.custom(
    "the path of a folder on this machine",
    (value) => typeof value === "string" && value !== "" && !value.includes("://"),
    { help: "a folder of .traineddata files", placeholder: "FOLDER", read: (texts) => texts.at(-1) },
  ),
};

export const OCR_RULE: Rule = {
  ...rule.custom(
    "true, false, an object of options, or an engine with a recognize method",
    (value) => typeof value === "boolean" || isRecord(value),
    { help: "read scanned pages and images; needs tesseract.js" },
  ),
  group: OCR_RULES,
  skipsGroup: (value) => typeof value === "boolean" || isOcrEngine(value),
};

export const HOW_TO_ENABLE_OCR = "Set ocr: true (--ocr) to read it.";

export interface OcrChoice {
  /** Reads scanned pages and PNG, JPEG and TIFF files: `true`, settings for tesseract.js, or an engine of your own. */
  ocr?: boolean | OcrOptions | OcrEngine;
}
