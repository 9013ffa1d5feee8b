import type { Bitmap } from "../../../../kit/pictures/png.js";
import type { PdfiumRuntime } from "./runtime.js";

/** Finer than this reads no better and takes longer. */
const DOTS_PER_POINT = 200 / 72;
/** A3 fits at the full resolution. Posters, and photos saved at a point a pixel, are scaled down. */
const MAX_PIXELS = 8_000_000;
const MAX_SIDE = 16_000;
const GREY_FORMAT = 1;
const WITH_ANNOTATIONS = 1;

export function renderForOcr({ api, memory }: PdfiumRuntime, page: number): Bitmap | undefined {
  const pageWidth = api.FPDF_GetPageWidthF(page);
  const pageHeight = api.FPDF_GetPageHeightF(page);
  const scale = Math.min(
    DOTS_PER_POINT,
    Math.sqrt(MAX_PIXELS / (pageWidth * pageHeight)),
    MAX_SIDE / Math.max(pageWidth, pageHeight),
  );
  const width = Math.ceil(pageWidth * scale);
  const height = Math.ceil(pageHeight * scale);
  const buffer = api.malloc(width * height) >>> 0;
  const bitmap = buffer && api.FPDFBitmap_CreateEx(width, height, GREY_FORMAT, buffer, width);
  let pixels: Uint8Array | undefined;
  if (bitmap) {
    memory.HEAPU8.fill(255, buffer, buffer + width * height);
    api.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, WITH_ANNOTATIONS);
    pixels = memory.HEAPU8.slice(buffer, buffer + width * height);
    api.FPDFBitmap_Destroy(bitmap);
  }
  api.free(buffer);
  return pixels && { width, height, pixels };
}
