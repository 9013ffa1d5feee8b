import { crc32, deflateSync } from "node:zlib";

/** A grey image, a byte a pixel, row by row. */
export interface Bitmap {
  width: number;
  height: number;
  pixels: Uint8Array;
}

const PNG_SIGNATURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);
/** Paper is lighter than this, and a few letters have more dark pixels than that. */
const PAPER_LEVEL = 200;
const MIN_INK_PIXELS = 50;

export function toPng({ width, height, pixels }: Bitmap): Uint8Array {
  // Each row starts with a zero, which says that it has no filter.
  const rows = new Uint8Array((width + 1) * height);
  for (let row = 0; row < height; row++)
    rows.set(pixels.subarray(row * width, (row + 1) * width), row * (width + 1) + 1);
  const header = Buffer.concat([uint32(width), uint32(height), Buffer.from([8, 0, 0, 0, 0])]);
  const chunks = [
    chunk("IHDR", header),
    chunk("IDAT", deflateSync(rows, { level: 1 })),
    chunk("IEND", Buffer.alloc(0)),
  ];
  return Buffer.concat([PNG_SIGNATURE, ...chunks]);
}

function chunk(type: string, data: Uint8Array): Buffer {
  const body = Buffer.concat([Buffer.from(type), data]);
  return Buffer.concat([uint32(data.length), body, uint32(crc32(body))]);
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

export function isBlank({ pixels }: Bitmap): boolean {
  let ink = 0;
  for (let at = 0; at < pixels.length && ink < MIN_INK_PIXELS; at++) if ((pixels[at] as number) < PAPER_LEVEL) ink++;
  return ink < MIN_INK_PIXELS;
}
