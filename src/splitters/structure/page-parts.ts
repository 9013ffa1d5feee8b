import { type Extent, extentAround } from "../../core/extents.js";
import { sha256 } from "../../core/hash.js";
import { isAside } from "../../model/continuation.js";
import type { Passage } from "./passage.js";
import { pageOf } from "./pieces.js";

interface PageBreak {
  position: number;
  /** A hash of the text after it. The lowest is cut first. */
  order: string;
}

/** So much text after a break tells it from the others. */
const HASHED_CHARACTERS = 200;

/**
 * Divides a passage at its page breaks until each part fits or is one page. The text alone decides which break comes
 * first, so a page that is added or changed leaves the chunks of the other pages as they were.
 */
export function partsByPage(
  passage: Passage,
  { whole, shortest, fits }: { whole: readonly Extent[]; shortest: number; fits(part: Extent): boolean },
): Extent[] {
  const parts: Extent[] = [];
  const breaks = pageBreaks(passage).filter(({ position }) => !extentAround(whole, position));
  const pending = [{ start: 0, end: passage.text.length, breaks }];
  for (let part = pending.pop(); part; part = pending.pop()) {
    const { start, end } = part;
    const inside = part.breaks.filter(({ position }) => position - start > shortest && end - position > shortest);
    if (inside.length === 0 || fits(part)) parts.push({ start, end });
    else {
      const { position } = inside.reduce((first, other) => (other.order < first.order ? other : first));
      pending.push({ start: position, end, breaks: inside }, { start, end: position, breaks: inside });
    }
  }
  return parts;
}

/** Where each page's own text starts, after the end of what it carries on from the page before. */
function pageBreaks({ placed, text }: Passage): PageBreak[] {
  const breaks: PageBreak[] = [];
  let page = placed[0] && pageOf(placed[0].piece);
  for (const { piece, start } of placed) {
    if (piece.joint !== undefined || isAside(piece.block)) continue;
    const own = pageOf(piece) ?? page;
    if (own !== page) breaks.push({ position: start, order: sha256(text.slice(start, start + HASHED_CHARACTERS)) });
    page = own;
  }
  return breaks;
}
