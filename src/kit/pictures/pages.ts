/** What can be told of an image file without decoding it. */
import { asBuffer } from "../../blob/bytes.js";

export interface ImagePage {
  mimeType: string;
  width: number;
  height: number;
  /** A file whose first page is this one. */
  bytes(): Uint8Array;
}

const TIFF_TAG = { kind: 254, width: 256, height: 257 };
const TIFF_SHORT = 3;
const TIFF_THUMBNAIL = 1;
const TIFF_ENTRY_BYTES = 12;

/** None, if the file is no sound PNG, JPEG or TIFF. */
export function listPages(bytes: Uint8Array): ImagePage[] {
  const file = asBuffer(bytes);
  const start = file.toString("latin1", 0, 4);
  if (file.length < 24) return [];
  if (start === "\x89PNG") {
    return [{ mimeType: "image/png", width: file.readUInt32BE(16), height: file.readUInt32BE(20), bytes: () => bytes }];
  }
  if (start.startsWith("\xff\xd8")) return jpegPages(file);
  return start === "II*\0" || start === "MM\0*" ? tiffPages(file, start === "II*\0") : [];
}

function jpegPages(file: Buffer): ImagePage[] {
  for (let at = 2; at + 9 < file.length; ) {
    const marker = file.readUInt16BE(at);
    const isFrame = marker >= 0xffc0 && marker <= 0xffcf && ![0xffc4, 0xffc8, 0xffcc].includes(marker);
    if (isFrame) {
      return [
        {
          mimeType: "image/jpeg",
          width: file.readUInt16BE(at + 7),
          height: file.readUInt16BE(at + 5),
          bytes: () => file,
        },
      ];
    }
    at += marker > 0xff00 && marker < 0xffff ? 2 + file.readUInt16BE(at + 2) : 1;
  }
  return [];
}

/** A TIFF file is a chain of directories, one for each page. */
function tiffPages(file: Buffer, isLittleEndian: boolean): ImagePage[] {
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  const pages: ImagePage[] = [];
  const seen = new Set<number>();
  let next = view.getUint32(4, isLittleEndian);
  while (next !== 0 && !seen.has(next)) {
    const directory = next;
    seen.add(directory);
    const bytes = (): Uint8Array => {
      const copy = new Uint8Array(file);
      new DataView(copy.buffer).setUint32(4, directory, isLittleEndian);
      return copy;
    };
    const count = directory + 2 <= file.length ? view.getUint16(directory, isLittleEndian) : Infinity;
    const end = directory + 2 + count * TIFF_ENTRY_BYTES;
    // A page that is cut off is listed, so that its loss is reported.
    if (end + 4 > file.length) return [...pages, { mimeType: "image/tiff", width: 0, height: 0, bytes }];
    const tags = new Map<number, number>();
    for (let at = directory + 2; at < end; at += TIFF_ENTRY_BYTES) {
      const isShort = view.getUint16(at + 2, isLittleEndian) === TIFF_SHORT;
      const value = isShort ? view.getUint16(at + 8, isLittleEndian) : view.getUint32(at + 8, isLittleEndian);
      tags.set(view.getUint16(at, isLittleEndian), value);
    }
    if (!((tags.get(TIFF_TAG.kind) ?? 0) & TIFF_THUMBNAIL)) {
      pages.push({
        mimeType: "image/tiff",
        width: tags.get(TIFF_TAG.width) ?? 0,
        height: tags.get(TIFF_TAG.height) ?? 0,
        bytes,
      });
    }
    next = view.getUint32(end, isLittleEndian);
  }
  return pages;
}
