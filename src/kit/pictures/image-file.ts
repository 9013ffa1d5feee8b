import { asBuffer } from "../../blob/bytes.js";
import { checkPixels, TooManyPixels } from "./options.js";
import { listPages } from "./pages.js";
import { type Bitmap, toPng } from "./png.js";
import { bitmapOfBmp, bitmapOfEmf, bitmapOfWmf, WMF_PLACEABLE } from "./windows-bitmaps.js";

export interface ImageFile {
  bytes: Uint8Array;
  mimeType: string;
  extension: string;
}

type ImageType = Omit<ImageFile, "bytes">;

const TO_BITMAP: Record<string, (file: Buffer) => Bitmap | undefined | Promise<Bitmap | undefined>> = {
  bmp: bitmapOfBmp,
  emf: bitmapOfEmf,
  wmf: bitmapOfWmf,
  tif: bitmapOfTiff,
};
/** An SVG file may start with a declaration and comments. */
const SVG_HEAD_BYTES = 4096;

/**
 * A picture as a file that a browser shows, where it can be made one. Its type comes from its bytes alone, so that no
 * file chooses the extension that it is saved with. Throws if it is no picture, or is too large.
 */
export async function toImageFile(bytes: Uint8Array): Promise<ImageFile> {
  const file = asBuffer(bytes);
  const type = await imageTypeOf(file);
  if (!type) throw new Error("it is damaged, or in no known format");
  for (const { width, height } of listPages(file)) checkPixels(width, height);
  if (type.extension === "gif" && file.length >= 10) checkPixels(file.readUInt16LE(6), file.readUInt16LE(8));
  let bitmap: Bitmap | undefined;
  try {
    bitmap = await TO_BITMAP[type.extension]?.(file);
  } catch (error) {
    // What cannot be decoded here may still open in another program.
    if (error instanceof TooManyPixels) throw error;
  }
  return bitmap ? { bytes: toPng(bitmap), mimeType: "image/png", extension: "png" } : { bytes, ...type };
}

async function imageTypeOf(file: Buffer): Promise<ImageType | undefined> {
  if (file.toString("latin1", 40, 44) === " EMF") return { mimeType: "image/emf", extension: "emf" };
  if (file.length > 18 && [WMF_PLACEABLE, 0x90001, 0x90002].includes(file.readUInt32LE(0)))
    return { mimeType: "image/wmf", extension: "wmf" };
  if (/^\s*<(?:[?!][\s\S]*<)?svg[\s>]/.test(file.toString("utf8", 0, SVG_HEAD_BYTES)))
    return { mimeType: "image/svg+xml", extension: "svg" };
  const found = await (await import("file-type")).fileTypeFromBuffer(file);
  const isPicture = found && (found.mime.startsWith("image/") || found.ext === "pdf" || found.ext === "eps");
  return isPicture ? { mimeType: found.mime, extension: found.ext } : undefined;
}

/** The kinds of colour before this one are two of grey, and RGB. Those after it, such as CMYK, are not decoded. */
const TIFF_PALETTE = 3;

/** A file of several pages stays as it is, since a PNG would lose all but one. */
async function bitmapOfTiff(file: Buffer): Promise<Bitmap | undefined> {
  if (listPages(file).length !== 1) return undefined;
  const [page] = (await import("tiff")).decode(file, { pages: [0] });
  if (page?.planarConfiguration !== 1 || page.type > TIFF_PALETTE || page.components > 4) return undefined;
  const { width, height, data, bitsPerSample, palette } = page;
  const scale = 255 / (2 ** bitsPerSample - 1);
  if (page.type === TIFF_PALETTE) {
    if (!palette || page.components > 1) return undefined;
    const pixels = new Uint8Array(width * height * 3);
    for (let at = 0; at < pixels.length; at++)
      pixels[at] = (palette[data[Math.floor(at / 3)] as number]?.[at % 3] ?? 0) >> 8;
    return { width, height, pixels, channels: 3 };
  }
  if (bitsPerSample > 16) return undefined;
  const pixels = new Uint8Array(data.length);
  for (let at = 0; at < pixels.length; at++) pixels[at] = (data[at] as number) * scale;
  return { width, height, pixels, channels: page.components as Bitmap["channels"] };
}
