import { inflateSync } from "node:zlib";
import type { Bitmap } from "../pictures/png.js";

const FIRST_CHUNK = 8;
/** A chunk's length, type and checksum. */
const CHUNK_FRAME = 12;
const FILTER = { left: 1, above: 2, mean: 3, paeth: 4 };

/** Decodes the PNG files in which Tesseract hands an image back: grey, of 1 or 8 bits, and not interlaced. */
export function fromGreyPng(file: Buffer): Bitmap {
  const [width, height, depth] = [file.readUInt32BE(16), file.readUInt32BE(20), file.readUInt8(24)];
  const parts: Buffer[] = [];
  for (let at = FIRST_CHUNK; at < file.length; at += CHUNK_FRAME + file.readUInt32BE(at)) {
    const type = file.toString("latin1", at + 4, at + 8);
    if (type === "IDAT") parts.push(file.subarray(at + 8, at + 8 + file.readUInt32BE(at)));
    if (type === "IEND") break;
  }
  const rows = inflateSync(Buffer.concat(parts));
  const stride = Math.ceil((width * depth) / 8) + 1;
  const pixels = new Uint8Array(width * height);
  let above: Uint8Array = new Uint8Array(stride);
  for (let y = 0; y < height; y++) {
    const row = rows.subarray(y * stride + 1, (y + 1) * stride);
    unfilter(row, above, rows[y * stride] as number);
    if (depth === 8) pixels.set(row, y * width);
    else for (let x = 0; x < width; x++) pixels[y * width + x] = (row[x >> 3] as number) & (128 >> (x & 7)) ? 255 : 0;
    above = row;
  }
  return { width, height, pixels };
}

function unfilter(row: Uint8Array, above: Uint8Array, filter: number): void {
  if (filter === 0) return;
  for (let x = 0, left = 0, corner = 0; x < row.length; x++) {
    const over = above[x] as number;
    left = ((row[x] as number) + predict(filter, left, over, corner)) & 255;
    row[x] = left;
    corner = over;
  }
}

function predict(filter: number, left: number, over: number, corner: number): number {
  if (filter === FILTER.left) return left;
  if (filter === FILTER.above) return over;
  if (filter === FILTER.mean) return (left + over) >> 1;
  const toLeft = Math.abs(over - corner);
  const toOver = Math.abs(left - corner);
  const toCorner = Math.abs(left + over - 2 * corner);
  if (toLeft <= toOver && toLeft <= toCorner) return left;
  return toOver <= toCorner ? over : corner;
}
