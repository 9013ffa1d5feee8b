/** The bitmaps in BMP files and in Windows metafiles, which is how Office keeps many a pasted screenshot. */
import { checkPixels } from "./options.js";
import type { Bitmap } from "./png.js";

const BMP_HEADER_BYTES = 14;
const INFO_HEADER_BYTES = 40;
const COMPRESSION = { none: 0, masks: 3 };

export const bitmapOfBmp = (file: Buffer): Bitmap | undefined =>
  readDib(file.subarray(BMP_HEADER_BYTES), file.subarray(file.readUInt32LE(10)));

/** For each record that shows a bitmap, where it says that the bitmap's header is. */
const EMF_BITMAPS: Record<number, number> = { 76: 84, 77: 84, 80: 48, 81: 48 };
/** Records that draw lines, shapes or text. */
const EMF_DRAWING = [
  [2, 8],
  [41, 47],
  [53, 56],
  [62, 64],
  [71, 74],
  [78, 79],
  [83, 92],
  [96, 97],
  [108, 108],
  [114, 118],
] as const;

/** Nothing is returned for a metafile that has more than one bitmap, or draws anything else. */
export function bitmapOfEmf(file: Buffer): Bitmap | undefined {
  const found: [header: Buffer, bits: Buffer][] = [];
  for (let at = 0; at + 8 <= file.length; at += Math.max(8, file.readUInt32LE(at + 4))) {
    const type = file.readUInt32LE(at);
    if (EMF_DRAWING.some(([first, last]) => first <= type && type <= last)) return undefined;
    const field = EMF_BITMAPS[type];
    if (field === undefined || file.readUInt32LE(at + field + 4) === 0) continue;
    const from = (offset: number): Buffer => file.subarray(at + file.readUInt32LE(at + offset));
    found.push([from(field), from(field + 8)]);
  }
  return found.length === 1 && found[0] ? readDib(...found[0]) : undefined;
}

export const WMF_PLACEABLE = 0x9ac6cdd7;
/** For each record that shows a bitmap, where the bitmap starts. */
const WMF_BITMAPS: Record<number, number> = { 2368: 22, 2881: 26, 3907: 28 };
/** By the low byte of their function: lines, arcs, shapes, polygons and text. */
const WMF_DRAWING = new Set([0x13, 0x17, 0x18, 0x1a, 0x1b, 0x1c, 0x21, 0x24, 0x25, 0x30, 0x32, 0x38]);

export function bitmapOfWmf(file: Buffer): Bitmap | undefined {
  const found: Buffer[] = [];
  const start = (file.readUInt32LE(0) === WMF_PLACEABLE ? 22 : 0) + 18;
  for (let at = start; at + 6 <= file.length; at += 2 * Math.max(3, file.readUInt32LE(at))) {
    const type = file.readUInt16LE(at + 4);
    if (WMF_DRAWING.has(type & 0xff)) return undefined;
    const offset = WMF_BITMAPS[type];
    if (offset && 2 * file.readUInt32LE(at) > offset + INFO_HEADER_BYTES) found.push(file.subarray(at + offset));
  }
  return found.length === 1 && found[0] ? readDib(found[0]) : undefined;
}

/** A device-independent bitmap that is not compressed. Without `bits`, they follow its palette. */
function readDib(header: Buffer, bits?: Buffer): Bitmap | undefined {
  const headerBytes = header.readUInt32LE(0);
  if (headerBytes < INFO_HEADER_BYTES) return undefined;
  const [width, rows, depth] = [header.readInt32LE(4), header.readInt32LE(8), header.readUInt16LE(14)];
  const height = Math.abs(rows);
  checkPixels(width, height);
  const compression = header.readUInt32LE(16);
  const hasUsualMasks = compression === COMPRESSION.masks && depth === 32 && header.readUInt32LE(40) === 0xff0000;
  if ((compression !== COMPRESSION.none && !hasUsualMasks) || ![1, 4, 8, 24, 32].includes(depth)) return undefined;
  const colors = header.readUInt32LE(32) || (depth <= 8 ? 2 ** depth : 0);
  const maskBytes = hasUsualMasks && headerBytes === INFO_HEADER_BYTES ? 12 : 0;
  const data = bits ?? header.subarray(headerBytes + maskBytes + 4 * colors);
  const stride = 4 * Math.ceil((width * depth) / 32);
  if (width <= 0 || height === 0 || data.length < stride * height) return undefined;

  const pixels = new Uint8Array(width * height * 3);
  const source = depth > 8 ? data : header;
  for (let row = 0, to = 0; row < height; row++) {
    // Rows run upwards, unless the height is negative.
    const start = (rows > 0 ? height - 1 - row : row) * stride;
    for (let bit = 0; bit < width * depth; bit += depth) {
      let from = start + (bit >>> 3);
      if (depth <= 8) from = headerBytes + 4 * (((data[from] as number) >> (8 - depth - (bit & 7))) & (2 ** depth - 1));
      for (let channel = 2; channel >= 0; channel--) pixels[to++] = source[from + channel] as number;
    }
  }
  return { width, height, pixels, channels: 3 };
}
