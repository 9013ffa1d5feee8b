import type { Blob } from "../../blob/blob.js";
import type { Context } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import { chooseOcr } from "../../kit/ocr/choose.js";
import { HOW_TO_ENABLE_OCR } from "../../kit/ocr/options.js";
import { MAX_PIXELS } from "../../kit/pictures/options.js";
import { type ImagePage, listPages } from "../../kit/pictures/pages.js";
import type { Reading } from "../../model/document.js";
import type { OptionsOf } from "../format.js";
import type { Pages } from "../pdf/pdf.js";
import type { IMAGE } from "./options.js";

export async function* parseImage(
  blob: Blob,
  context: Context,
  options: OptionsOf<typeof IMAGE>,
): AsyncGenerator<Reading> {
  const { source } = blob;
  const ocr = await chooseOcr(options.ocr);
  if (!ocr) throw new DocsluiceError("UNSUPPORTED_TYPE", `an image needs OCR. ${HOW_TO_ENABLE_OCR}`, { source });
  const pages = listPages(await blob.bytes(context));
  if (pages.length === 0) {
    throw new DocsluiceError("MALFORMED", "the image is damaged, or is no PNG, JPEG or TIFF file.", { source });
  }
  const read: Pages["read"] = async (number) => {
    const { width, height, mimeType, bytes } = pages[number - 1] as ImagePage;
    if (width * height === 0) throw new Error("the image is damaged or cut short");
    if (width * height > MAX_PIXELS) {
      const detail = `page ${number} is ${width} by ${height} pixels, and OCR takes ${MAX_PIXELS / 1e6} million at most. Scale it down.`;
      throw new DocsluiceError("LIMIT_EXCEEDED", detail, { source });
    }
    return { ...(await ocr.recognize(bytes(), { mimeType, signal: context.signal })), width, height, pixel: 1 };
  };
  const { pageReadings } = await import("../pdf/pdf.js");
  const numbers = pages.map((_, at) => at + 1);
  yield* pageReadings({ source, numbers, read, metadata: { total_pages: pages.length } }, context);
}
