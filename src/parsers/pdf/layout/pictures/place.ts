import { imageBlocks } from "../../../../kit/office/inline-builder.js";
import { takeCaption } from "../../../../kit/pictures/captions.js";
import type { BlockInit } from "../../../../model/blocks.js";
import { imageOf } from "../../../../model/pictures.js";
import { type Box, mapBox } from "../../matrix.js";
import type { PlacedImage } from "../../page.js";
import type { FlowPart } from "../flow.js";
import { areaOf, itemsOf, middleY, overlapX, toBands } from "../geometry.js";
import type { BodyStyle } from "../headings.js";
import { placesOn } from "../places.js";
import type { RuledPage } from "../regions.js";
import { isTable } from "../tables/table.js";
import { findPictures, type PagePicture } from "./find.js";

/** Draws a part of a page, as a viewer shows it, as an image file. `images` are those that lie in it. */
export type DrawArea = (page: number, area: Box, images: PlacedImage[]) => Promise<Uint8Array>;

/** A picture that is smaller than this share of the page, and in the same place on another, is a logo. */
const MAX_LOGO_SHARE = 0.05;

const placeKey = ({ left, top, right, bottom }: Box): string => [left, top, right, bottom].map(Math.round).join();

/** Finds the pictures of a file's pages, and gives them their places in the text. Without `draw`, only their descriptions. */
export class PagePictures {
  readonly #counts = new Map<string, number>();

  constructor(private readonly draw: DrawArea | undefined) {}

  find(page: RuledPage, body: BodyStyle): PagePicture[] {
    const pictures = this.draw
      ? findPictures(page, body)
      : [...new Map(page.images.filter(({ alt }) => alt).map((image) => [image.alt, image])).values()].map(
          (image): PagePicture => ({ ...image, images: [image], labels: [] }),
        );
    for (const key of pictures.map(placeKey)) this.#counts.set(key, (this.#counts.get(key) ?? 0) + 1);
    return pictures;
  }

  /** It needs the pages around this one to have been through `find`. */
  withoutLogos(pictures: PagePicture[], frame: Box): PagePicture[] {
    const isLogo = (picture: PagePicture): boolean =>
      !picture.caption && this.#counts.get(placeKey(picture)) !== 1 && areaOf(picture) < MAX_LOGO_SHARE * areaOf(frame);
    return pictures.filter((picture) => !isLogo(picture));
  }

  /** `blocks` has a block for each of the `parts`. */
  insert(
    pictures: PagePicture[],
    parts: FlowPart[],
    blocks: BlockInit[],
    page: RuledPage,
    number: number,
  ): BlockInit[] {
    if (pictures.length === 0) return blocks;
    const slots = [...blocks.map((block) => ({ before: [] as BlockInit[], own: [block] })), { before: [], own: [] }];
    for (const picture of itemsOf(toBands(pictures))) {
      const captionAt = parts.findIndex(
        (part) => !isTable(part) && part.lines[0]?.runs[0] === picture.caption?.runs[0],
      );
      const slot = slots[captionAt === -1 ? positionOf(picture, parts) : captionAt] as (typeof slots)[number];
      for (const block of this.#blocksOf(picture, page, number)) {
        block.locations = [placesOn(number, page.toShown)(picture)];
        const caption = captionAt === -1 ? undefined : slot.own[0];
        if (caption && block.type === "image" && takeCaption(block, caption)) slot.own = [];
        slot.before.push(block);
      }
    }
    return slots.flatMap(({ before, own }) => [...before, ...own]);
  }

  #blocksOf({ images, labels, left, top, right, bottom }: PagePicture, page: RuledPage, number: number): BlockInit[] {
    const { draw } = this;
    const alt = images.find((image) => image.alt)?.alt ?? "";
    if (!draw) return imageBlocks(alt);
    const area = mapBox(page.toShown, left, top, right, bottom);
    const words = toBands(labels)
      .map(({ items }) => items.map(({ text }) => text).join(" "))
      .join("; ");
    return [
      imageOf({ read: () => draw(number, area, images), words: words || undefined, isDrawn: images.length === 0 }, alt),
    ];
  }
}

/** After the last part above it in its column, or else before the first below it. */
function positionOf(picture: Box, parts: FlowPart[]): number {
  const isText = (part: FlowPart): boolean => isTable(part) || !part.role;
  const isOver = (part: FlowPart): boolean => isText(part) && overlapX(part, picture) > 0;
  const below = parts.findIndex((part) => isOver(part) && part.top > middleY(picture));
  const above = parts.findLastIndex(
    (part, at) => isOver(part) && part.top <= middleY(picture) && (below === -1 || at < below),
  );
  if (above !== -1) return above + 1;
  const next = below === -1 ? parts.findIndex((part) => part.top > picture.top) : below;
  return next === -1 ? parts.length : next;
}
