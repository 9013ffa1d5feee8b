import { collapse } from "../core/text.js";
import type { BlockInit, ImageInit, Inline, Picture, Span } from "./blocks.js";

export const imageOf = (picture: Picture, alt = ""): ImageInit => ({
  type: "image",
  alt: collapse(alt) || undefined,
  picture,
});

export const labelOf = ({ alt }: { alt?: string }): string => (alt?.trim() ? `Image: ${alt.trim()}` : "Image");

/** Holds a picture's place in text, until `liftPictures` makes it a block. */
export const standIn = (image: ImageInit): Span => ({ type: "link", url: "", text: labelOf(image), image });

/** A place in the text that names a picture. */
export interface Mention {
  image: ImageInit;
  spans: Span[];
  at: number;
}

interface Found extends Mention {
  /** How many of the block's words come before it. */
  wordsBefore: number;
  isInLink: boolean;
}

/**
 * Makes a block of each picture that stands in text. One in a cell, a note or the middle of a sentence follows its
 * block, and is still named where it stood. Those places are added to `mentions`.
 */
export function liftPictures(blocks: readonly BlockInit[], mentions: Mention[]): BlockInit[] {
  return blocks.flatMap((block): BlockInit | BlockInit[] => {
    if (block.type === "quote") return { ...block, blocks: liftPictures(block.blocks, mentions) };
    const { found, words } = findStandIns(inlinesOf(block));
    if (found.length === 0) return block;
    const holdsItsPlace = block.type === "table" || block.type === "footnote" || (block.type === "item" && words === 0);
    const [before, after] = [new Set<BlockInit>(), new Set<BlockInit>()];
    for (const mention of found) {
      const { image, spans, at, wordsBefore, isInLink } = mention;
      const isNamed = holdsItsPlace || isInLink || (wordsBefore > 0 && wordsBefore < words);
      spans[at] = isNamed ? `[${labelOf(image)}]` : "";
      if (isNamed && !isInLink) mentions.push(mention);
      image.locations ??= block.locations;
      (block.type === "paragraph" && wordsBefore === 0 && !isNamed ? before : after).add(image);
    }
    const isEmptied = words === 0 && !holdsItsPlace && !found.some(({ isInLink }) => isInLink);
    return [...before, ...(isEmptied ? [] : [block]), ...after];
  });
}

export function inlinesOf(block: BlockInit): Inline[] {
  if (block.type === "table") return "cells" in block ? block.cells.map(({ text }) => text) : block.rows.flat();
  return "text" in block ? [block.text] : [];
}

function findStandIns(inlines: Inline[]): { found: Found[]; words: number } {
  const found: Found[] = [];
  let words = 0;
  const visit = (inline: Inline, isInLink: boolean): void => {
    if (typeof inline === "string") words += Number(/\S/.test(inline));
    else {
      inline.forEach((span, at) => {
        if (typeof span === "string") visit(span, isInLink);
        else if (span.type === "footnote") words++;
        else if (span.type !== "link" || !span.image) visit(span.text, isInLink || span.type === "link");
        else found.push({ image: span.image, spans: inline, at, wordsBefore: words, isInLink });
      });
    }
  };
  for (const inline of inlines) visit(inline, false);
  return { found, words };
}

/** A path as a link's address, in which some signs would mean something else. */
export const addressOf = (path: string): string =>
  /^https?:\/\//i.test(path) ? path : path.replace(/[%#?]/g, encodeURIComponent);
