import { crc32, deflateSync } from "node:zlib";

/** An image, row by row, with a byte for each channel of a pixel. */
export interface Bitmap {
  width: number;
  height: number;
  pixels: Uint8Array;
  /** Grey (the default), grey and alpha, RGB, or RGB and alpha. */
  channels?: 1 | 2 | 3 | 4;
}

const SIGNATURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);
const COLOR_TYPES = { 1: 0, 2: 4, 3: 2, 4: 6 };
/** Higher levels take several times as long, for a tenth less. */
const COMPRESSION = 3;

export function toPng({ width, height, pixels, channels = 1 }: Bitmap): Uint8Array {
  const stride = width * channels;
  // Each row starts with a zero, which says that it has no filter.
  const rows = new Uint8Array((stride + 1) * height);
  for (let row = 0; row < height; row++)
    rows.set(pixels.subarray(row * stride, (row + 1) * stride), row * (stride + 1) + 1);
  const header = Buffer.concat([uint32BE(width), uint32BE(height), Buffer.from([8, COLOR_TYPES[channels], 0, 0, 0])]);
  const chunks = [
    chunk("IHDR", header),
    chunk("IDAT", deflateSync(rows, { level: COMPRESSION })),
    chunk("IEND", Buffer.alloc(0)),
  ];
  return Buffer.concat([SIGNATURE, ...chunks]);
}

function chunk(type: string, data: Uint8Array): Buffer {
  const body = Buffer.concat([Buffer.from(type), data]);
  return Buffer.concat([uint32BE(data.length), body, uint32BE(crc32(body))]);
}

function uint32BE(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}
