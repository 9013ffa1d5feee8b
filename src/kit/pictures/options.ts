import type { Blob } from "../../blob/blob.js";
import { isRecord, type Rule, type Rules, rule } from "../../core/options.js";

/** What the file says of a picture. */
export interface AboutImage {
  alt?: string;
  caption?: string;
}

export type DescribeImage = (image: Blob, about: AboutImage) => Promise<string>;

export interface ImageOptions {
  /** A folder. Each picture is written there once, named by a hash of its bytes, and the text links to it. */
  saveTo?: string;
  /** Gives the words that stand for a picture in the text. It runs in this process, once for identical pictures. */
  describe?(image: Blob, about: AboutImage): Promise<string>;
  /** Reads the words in pictures, with the engine and languages of the option `ocr`. Default: false. */
  ocr?: boolean;
}

export interface ImageChoice {
  /** Makes each picture an `image` block. `true` is the same as `{}`. Default: false. */
  images?: boolean | ImageOptions;
}

const IMAGE_RULES: Rules<ImageOptions> = {
  saveTo: rule.custom(
    "the path of a folder on this machine",
    (value) => typeof value === "string" && value !== "" && !value.includes("://"),
    { help: "save the pictures here, and link to them", placeholder: "DIR", read: (texts) => texts.at(-1) },
  ),
  describe: rule.function(),
  ocr: rule.boolean("read the words in pictures; needs tesseract.js"),
};

export const IMAGES_RULE: Rule = {
  ...rule.custom("true, false or an object of options", (value) => typeof value === "boolean" || isRecord(value), {
    help: "keep pictures, with their captions",
  }),
  group: IMAGE_RULES,
  skipsGroup: (value) => typeof value === "boolean",
};

export const imageOptionsOf = ({ images }: ImageChoice): ImageOptions => (typeof images === "object" ? images : {});

/** Decoding holds several copies at four bytes a pixel. An A3 scan at 600 dpi is 70 million. */
export const MAX_PIXELS = 100_000_000;

export class TooManyPixels extends Error {}

export function checkPixels(width: number, height: number): void {
  if (width * height <= MAX_PIXELS) return;
  throw new TooManyPixels(`it is ${width} by ${height} pixels, and the limit is ${MAX_PIXELS / 1e6} million`);
}
