import { dirname, join, relative, resolve, sep } from "node:path";
import { type ImageChoice, imageOptionsOf } from "../kit/pictures/options.js";
import { writeBlocks } from "../writers/write.js";

/** Markdown files take their pictures along, in a folder beside them, unless the flags name another. */
export function withPictureFolder<Flags extends ImageChoice>(flags: Flags, folder: string | undefined): Flags {
  if (!flags.images || folder === undefined) return flags;
  const images = imageOptionsOf(flags);
  return { ...flags, images: { ...images, saveTo: resolve(images.saveTo ?? join(folder, "images")) } };
}

/** Makes the links to saved pictures start from the file that they are written to, as a viewer expects. */
export function linksFrom(file: string, flags: ImageChoice): (text: string) => string {
  const { saveTo } = imageOptionsOf(flags);
  if (saveTo === undefined) return (text) => text;
  const [whole, short] = [linkInto(saveTo), linkInto(relative(dirname(resolve(file)), saveTo) || ".")];
  return (text) => text.replaceAll(whole, () => short);
}

/** How a link into a folder is written, from its `](` on. */
const linkInto = (folder: string): string =>
  writeBlocks([{ type: "image", path: `${folder.replaceAll(sep, "/")}/` }]).slice("![Image".length, -1);
