import { contrast, WHITE } from "./colors.js";
import { addTo, areaOf, countOf, holdsMiddle, middleY, overlapX, overlapY } from "./layout/geometry.js";
import type { Box } from "./matrix.js";
import {
  boxOfRun,
  type HiddenReason,
  type HiddenRun,
  type Page,
  type Paint,
  type Style,
  type TextRun,
} from "./page.js";
import { MIN_SCAN_SHARE } from "./scans.js";
import { byHeight } from "./strips.js";

/** Type under this many points cannot be read on an A4 page or a larger one. The smallest print is about 4. */
const MIN_READABLE_SIZE = 2.5;
const A4_HEIGHT = 842;
/** Of 255. Colours that differ by less in red, green and blue look the same. */
const MIN_CONTRAST = 16;
/** A word is covered if this share of it is. */
const MIN_COVERED_SHARE = 0.75;
/** If this share of the words leaves no ink or lies under images, they are the text of what the page shows. */
const MIN_OCR_SHARE = 0.9;

/** A run that seems not to show. */
export interface Suspect extends HiddenRun {
  /** Whether only a drawing of the page can tell: an image may be clear, and a layer may be switched on. */
  isDoubtful: boolean;
  /** What seems to cover it. */
  cover?: Paint;
}

/** The runs that a person who looks at the page would not see, as far as their places and colours tell. */
export function findSuspects({ runs, paints = [], images, drawings, width, height }: Page): Suspect[] {
  const paintsAt = byHeight(paints);
  const minSize = MIN_READABLE_SIZE * Math.min(1, Math.max(width, height) / A4_HEIGHT);
  const scanArea = width * height * MIN_SCAN_SHARE;
  const suspects: Suspect[] = [];
  /** For each picture, how many more of the words on it are invisible than not. */
  const balances = new Map<Paint, number>();
  const onPictures = new Map<Suspect, Paint>();
  const isOnPaint = (box: Box): boolean => paintsAt(middleY(box)).some((paint) => holdsMiddle(paint, box));
  // Most words are dark, of a fair size and on bare paper.
  const unusual = runs.filter(
    (run) => !isPlainInk(run.style, minSize) || (paints.length > 0 && isOnPaint(boxOfRun(run))),
  );
  for (const run of unusual) {
    const { size, color, isInvisible } = run.style;
    const box = boxOfRun(run);
    const { ground, cover, picture } = surroundingsOf(run, box, paintsAt(middleY(box)));
    if (picture) addTo(balances, picture, isInvisible ? 1 : -1);
    // Some scanners put the OCR layer under the image.
    if (cover?.isImage && areaOf(cover) > scanArea) continue;
    let why: HiddenReason | undefined;
    if (isInvisible) why = "invisible";
    // A font with units of its own can have a tiny size and wide letters.
    else if (size < minSize && run.right - run.left < minSize * run.text.length) why = "tiny";
    else if (cover) why = "covered";
    else if (ground !== undefined && contrast(color, ground) < MIN_CONTRAST) why = "unseen colour";
    if (why) {
      const suspect = { run, box, why, cover, isDoubtful: why === "covered" && !cover?.isSolid };
      suspects.push(suspect);
      if (isInvisible && picture) onPictures.set(suspect, picture);
    } else if (run.style.isOptional) suspects.push({ run, box, why: "invisible", isDoubtful: true });
  }
  // A scan shows the words of its OCR layer, and so does a page whose letters are drawn as shapes.
  const isInkless = ({ run, cover }: Suspect): boolean => run.style.isInvisible === true || cover?.isImage === true;
  if (images.length + drawings.length > 0 && countOf(suspects, isInkless) > runs.length * MIN_OCR_SHARE) return [];
  return suspects.filter((suspect) => (balances.get(onPictures.get(suspect) as Paint) ?? -1) < 0);
}

const isPlainInk = ({ size, color, isInvisible, isOptional }: Style, minSize: number): boolean =>
  !isInvisible && !isOptional && size >= minSize && contrast(color, WHITE) >= MIN_CONTRAST;

interface PaintedSurroundings {
  /** The colour under the run, unless that is a picture or a gradient. */
  ground: number | undefined;
  cover: Paint | undefined;
  /** An image or a gradient at the same place. */
  picture: Paint | undefined;
}

function surroundingsOf({ layer }: TextRun, box: Box, paints: readonly Paint[]): PaintedSurroundings {
  const found: PaintedSurroundings = { ground: WHITE, cover: undefined, picture: undefined };
  for (const paint of paints) {
    if (!holdsMiddle(paint, box)) continue;
    if (paint.color === undefined) found.picture = paint;
    if (paint.layer < layer) found.ground = paint.color;
    else if (!found.cover?.isSolid && overlapX(paint, box) * overlapY(paint, box) > areaOf(box) * MIN_COVERED_SHARE) {
      found.cover = paint;
    }
  }
  return found;
}
