import type { Blob } from "../../blob/blob.js";
import { asBuffer } from "../../blob/bytes.js";
import { messageOf } from "../../core/errors.js";
import { needs } from "../../core/optional.js";
import type { Package } from "../../kit/office/package.js";
import type { BlockInit, Picture } from "../../model/blocks.js";
import { WebPage } from "../html/html.js";

/** Reads a document as mammoth's HTML, which is what its style maps steer. */
export async function readWithMammoth(blob: Blob, file: Package, styleMap?: string | string[]): Promise<BlockInit[]> {
  const { default: mammoth } = await import("mammoth").catch(needs("mammoth", "The mammoth engine"));
  const { archive, context, source } = file;
  // mammoth unzips without limits, so each part is first held to its declared size and to the budget.
  archive.checkSize();
  for (const entry of archive.entries) for await (const _ of archive.stream(entry));

  const buffer = asBuffer(await blob.bytes(context));
  // A picture's address is its place in this list, so that none is read before its turn.
  const pictures: Picture[] = [];
  const convertImage = mammoth.images.imgElement(async (image) => ({
    src: String(pictures.push({ read: () => image.readAsBuffer() }) - 1),
  }));
  const { value, messages } = await mammoth.convertToHtml({ buffer }, { styleMap, convertImage }).catch((error) => {
    throw file.malformed(`mammoth could not read it (${messageOf(error)}). Try the native engine.`);
  });
  for (const { message } of messages) file.warn("MAMMOTH", message);
  const pictureAt = context.images ? (address: string) => pictures[Number(address)] : undefined;
  return new WebPage(value, { source, limits: context.limits, pictureAt }).blocks();
}
