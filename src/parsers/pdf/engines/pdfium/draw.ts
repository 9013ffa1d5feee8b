import type { Bitmap } from "../../../../kit/pictures/png.js";
import { heightOf, widthOf } from "../../layout/geometry.js";
import type { Box } from "../../matrix.js";
import type { PdfiumRuntime } from "./runtime.js";

const BGR_FORMAT = 2;
const FLAGS = { annotations: 0x01, redFirst: 0x10 };

/** A part of a page as a viewer shows it, and how many pixels a point becomes. */
export interface View {
  area: Box;
  scale: number;
}

export const pixelsOf = ({ area, scale }: View): [width: number, height: number] => [
  Math.max(1, Math.round(widthOf(area) * scale)),
  Math.max(1, Math.round(heightOf(area) * scale)),
];

export const shownBounds = ({ api }: PdfiumRuntime, page: number): Box => ({
  left: 0,
  top: 0,
  right: api.FPDF_GetPageWidthF(page),
  bottom: api.FPDF_GetPageHeightF(page),
});

/** In colour, on white paper. */
export function drawView(runtime: PdfiumRuntime, page: number, view: View): Bitmap {
  const { api } = runtime;
  const { area, scale } = view;
  const [width, height] = pixelsOf(view);
  const whole = pixelsOf({ area: shownBounds(runtime, page), scale });
  const [x, y] = [Math.round(-area.left * scale), Math.round(-area.top * scale)];
  const pixels = runtime.readBytes(width * height * 3, (buffer) => {
    runtime.memory.HEAPU8.fill(255, buffer, buffer + width * height * 3);
    const bitmap = api.FPDFBitmap_CreateEx(width, height, BGR_FORMAT, buffer, width * 3);
    api.FPDF_RenderPageBitmap(bitmap, page, x, y, ...whole, 0, FLAGS.annotations | FLAGS.redFirst);
    api.FPDFBitmap_Destroy(bitmap);
  });
  return { width, height, pixels, channels: 3 };
}
