import type { BlockInit } from "../../../model/blocks.js";
import { type Box, mapBox, uprightMatrix } from "../matrix.js";
import type { Page, TextRun } from "../page.js";
import { boundsOf, middleX, widthOf } from "./geometry.js";
import { hiddenTexts, type LeftOutText, leftOutLines } from "./left-out.js";
import { buildLines, type Line } from "./lines.js";
import { markComment } from "./markup.js";
import { placesOn } from "./places.js";
import { findWatermarks } from "./watermarks.js";

/** A label on the edge is within this share of the page's width from it. A chart's axis title is further in. */
const EDGE_SHARE = 0.08;

/** What a page has beside its text. */
export interface Extras {
  /** The watermarks that no earlier page has. */
  stamps: BlockInit[];
  comments: BlockInit[];
  leftOut: LeftOutText[];
}

interface ExtrasOptions {
  keepHeaders?: boolean;
  hiddenText?: boolean;
}

/** Takes the hidden text, the watermarks and the comments off a file's pages before they are laid out. */
export class PageExtras {
  readonly #stamps = new Set<string>();
  #commentCount = 0;

  take(page: Page, number: number, options: ExtrasOptions, isLocated = false): { runs: TextRun[]; extras: Extras } {
    const hidden = options.hiddenText ? [] : (page.hidden ?? []);
    const shown = withoutRuns(
      page.runs,
      hidden.map(({ run }) => run),
    );
    const watermarks = findWatermarks(shown, page);
    const runs = withoutRuns(shown, watermarks);
    const extras: Extras = { stamps: [], comments: [], leftOut: hiddenTexts(hidden, page.toShown) };
    const locate = (box: Box): BlockInit["locations"] =>
      isLocated ? [placesOn(number, page.toShown)(box)] : undefined;

    for (const line of buildLines(watermarks)) {
      const { text } = line;
      const box = mapBox(uprightMatrix(-line.style.angle), line.left, line.top, line.right, line.bottom);
      if (this.#isRepeat(text) && !options.keepHeaders)
        extras.leftOut.push(...leftOutLines([{ text, ...box }], "watermark", page.toShown));
      else extras.stamps.push({ type: "paragraph", text, role: "header", locations: locate(box) });
    }
    for (const annotation of page.annotations ?? []) {
      if (annotation.type !== "comment") continue;
      const { boxes, author, text } = annotation;
      const label = `comment-${++this.#commentCount}`;
      markComment(runs, boxes, label);
      extras.comments.push({
        type: "footnote",
        label,
        text: author ? `${author}: ${text}` : text,
        role: "comment",
        locations: locate(boundsOf(boxes)),
      });
    }
    return { runs, extras };
  }

  /** Those of a page's turned lines that are slanted or on its edge, and that have been seen before. */
  repeatedStamps(turned: readonly Line[], frame: Box): Line[] {
    const isOnEdge = (line: Line): boolean =>
      Math.min(middleX(line) - frame.left, frame.right - middleX(line)) < widthOf(frame) * EDGE_SHARE;
    const placeOf = (line: Line): string => `${Math.round(line.left)} ${Math.round(line.top)} ${line.text}`;
    return turned.filter((line) => (line.style.angle % 90 !== 0 || isOnEdge(line)) && this.#isRepeat(placeOf(line)));
  }

  #isRepeat(key: string): boolean {
    return this.#stamps.size === this.#stamps.add(key).size;
  }
}

function withoutRuns(runs: TextRun[], some: readonly TextRun[]): TextRun[] {
  if (some.length === 0) return runs;
  const taken = new Set(some);
  return runs.filter((run) => !taken.has(run));
}
