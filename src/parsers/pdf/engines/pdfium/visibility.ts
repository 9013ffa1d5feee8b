import { boundsOf, heightOf, widthOf } from "../../layout/geometry.js";
import type { Box } from "../../matrix.js";
import type { HiddenRun } from "../../page.js";
import type { PdfiumRuntime } from "./runtime.js";

/** Pixels to a point. Small print still leaves a mark at this scale. */
const SCALE = 1.5;
const MAX_PIXELS = 2_000_000;
/** Of 255. A smaller change in a pixel's red, green or blue is not seen. */
const MIN_CHANGE = 10;
const BGRX_FORMAT = 3;
const BYTES_PER_PIXEL = 4;

/**
 * Whether each suspect changes how the page looks. The page is drawn with them and without, which takes
 * account of masks, clipping, blending and layers. Boxes are on the page as a viewer shows it.
 */
export function findShown(runtime: PdfiumRuntime, page: number, objects: number[], suspects: HiddenRun[]): boolean[] {
  const { api } = runtime;
  const area = boundsOf(suspects.map(({ box }) => box));
  const scale = Math.min(SCALE, Math.sqrt(MAX_PIXELS / (widthOf(area) * heightOf(area))));
  const width = Math.ceil(widthOf(area) * scale);
  const height = Math.ceil(heightOf(area) * scale);
  if (!(width * height > 0 && width * height < 2 * MAX_PIXELS)) return suspects.map(() => true);
  const draw = (): Uint8Array =>
    runtime.readBytes(width * height * BYTES_PER_PIXEL, (buffer) => {
      runtime.memory.HEAPU8.fill(255, buffer, buffer + width * height * BYTES_PER_PIXEL);
      const bitmap = api.FPDFBitmap_CreateEx(width, height, BGRX_FORMAT, buffer, width * BYTES_PER_PIXEL);
      const matrixAndClip = [scale, 0, 0, scale, -area.left * scale, -area.top * scale, 0, 0, width, height];
      runtime.memory.HEAPF32.set(matrixAndClip, runtime.scratch >>> 2);
      api.FPDF_RenderPageBitmapWithMatrix(bitmap, page, runtime.scratch, runtime.scratch + 24, 0);
      api.FPDFBitmap_Destroy(bitmap);
    });
  const setActive = (isActive: boolean): void => {
    for (const { run } of suspects) api.FPDFPageObj_SetIsActive(objects[run.layer] ?? 0, Number(isActive));
  };
  const before = draw();
  setActive(false);
  const after = draw();
  setActive(true);

  const changes = ({ left, top, right, bottom }: Box): boolean => {
    const [first, last] = [left, right].map((x) => Math.round((x - area.left) * scale) * BYTES_PER_PIXEL) as [
      number,
      number,
    ];
    for (let y = Math.round((top - area.top) * scale); y < (bottom - area.top) * scale; y++) {
      const row = y * width * BYTES_PER_PIXEL;
      for (let at = row + first; at < row + last; at++) {
        if (Math.abs((before[at] as number) - (after[at] as number)) >= MIN_CHANGE) return true;
      }
    }
    return false;
  };
  return suspects.map(({ box }) => changes(box));
}
