import type { Blob } from "../../blob/blob.js";
import type { Context } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import { plural } from "../../core/text.js";
import { checkPixels, TooManyPixels } from "../../kit/pictures/options.js";
import { toPng } from "../../kit/pictures/png.js";
import { pixelsOf } from "./engines/pdfium/draw.js";
import type { PdfiumFile } from "./engines/pdfium/pdfium.js";
import { areaOf } from "./layout/geometry.js";
import type { Box } from "./matrix.js";
import { openPdf } from "./open.js";
import type { PlacedImage } from "./page.js";

const POINTS_PER_INCH = 72;
/** Readers look this far into a file for the PDF's signature. */
const HEADER_BYTES = 1024;

/** Pixels to a point: enough to read a chart's labels, and at most 600 dpi. */
const SCALE = { least: 2, most: 8.4 };
/** A picture is drawn smaller than its image rather than with more pixels than this. */
const MAX_DRAWN_PIXELS = 16_000_000;

/** A part of a page as a PNG, about as sharp as the sharpest image in it. */
export async function drawArea(file: PdfiumFile, page: number, area: Box, images: PlacedImage[]): Promise<Uint8Array> {
  let wanted = SCALE.least;
  for (const { pixels } of images) {
    if (pixels) checkPixels(pixels.width, pixels.height);
    wanted = Math.max(wanted, pixels?.perPoint ?? 0);
  }
  const scale = Math.min(wanted, SCALE.most, Math.sqrt(MAX_DRAWN_PIXELS / areaOf(area)));
  return toPng(await file.draw(page, { area, scale }));
}

/** A PDF that is open for drawing. */
export class PageImages {
  readonly #file: PdfiumFile;
  readonly #source: string;

  private constructor(file: PdfiumFile, source: string) {
    this.#file = file;
    this.#source = source;
  }

  static async open(blob: Blob, password: string | undefined, context: Context): Promise<PageImages> {
    const { source } = blob;
    const bytes = await blob.bytes(context);
    if (!Buffer.from(bytes.subarray(0, HEADER_BYTES)).includes("%PDF")) {
      throw new DocsluiceError("UNSUPPORTED_TYPE", "it is not a PDF, and only a PDF's pages can be drawn.", { source });
    }
    const { file } = await openPdf({ bytes, source, password }, "pdfium", context);
    return new PageImages(file as PdfiumFile, source);
  }

  get pageCount(): number {
    return this.#file.pageCount;
  }

  /** The page's PNG, and its size in points. */
  async draw(number: number, dpi: number): Promise<{ png: Uint8Array; width: number; height: number }> {
    const source = this.#source;
    if (number > this.pageCount) {
      const detail = `it has no page ${number}: the PDF has ${plural(this.pageCount, "page")}.`;
      throw new DocsluiceError("NOT_FOUND", detail, { source });
    }
    const view = { area: await this.#file.shownBounds(number), scale: dpi / POINTS_PER_INCH };
    try {
      checkPixels(...pixelsOf(view));
    } catch (error) {
      if (!(error instanceof TooManyPixels)) throw error;
      throw new DocsluiceError("LIMIT_EXCEEDED", `page ${number} at ${dpi} dpi: ${error.message}.`, { source });
    }
    return { png: toPng(await this.#file.draw(number, view)), width: view.area.right, height: view.area.bottom };
  }

  close(): Promise<void> {
    return this.#file.close();
  }
}
