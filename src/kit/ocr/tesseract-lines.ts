import type Tesseract from "tesseract.js";
import type { OcrLine } from "./options.js";

/** A line whose direction is within this many radians of the page's runs with it. */
const MAX_LINE_TILT = 0.3;

export function textLinesOf({ blocks }: Tesseract.Page): Tesseract.Line[] {
  const lines = (blocks ?? []).flatMap((block) => block.paragraphs.flatMap((paragraph) => paragraph.lines));
  // What it takes for a picture is a line of one blank word.
  return lines.filter(({ text }) => text.trim() !== "");
}

const angleOf = ({ baseline }: Tesseract.Line): number =>
  Math.atan2(baseline.y1 - baseline.y0, baseline.x1 - baseline.x0);

/** The angle at which most words run, clockwise in radians. */
export function directionOf(lines: Tesseract.Line[]): number {
  const angles = lines.flatMap((line) => line.words.map(() => angleOf(line))).sort((a, b) => a - b);
  return angles[angles.length >> 1] ?? 0;
}

/** Places the lines on a page that is turned so that `angle` is level. */
export function toOcrLines(lines: Tesseract.Line[], angle: number): OcrLine[] {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const place = (text: string, box: Tesseract.Bbox): OcrLine["words"][number] => {
    const middle = ((box.x0 + box.x1) * cos + (box.y0 + box.y1) * sin) / 2;
    const length = Math.abs(cos) > Math.abs(sin) ? box.x1 - box.x0 : box.y1 - box.y0;
    return { text, left: middle - length / 2, right: middle + length / 2 };
  };
  return lines.map((line): OcrLine => {
    const { x0, y0, x1, y1 } = line.baseline;
    const size =
      (line as { rowAttributes?: { rowHeight: number } }).rowAttributes?.rowHeight || line.bbox.y1 - line.bbox.y0;
    const isAcross = Math.abs(angleOf(line) - angle) > MAX_LINE_TILT;
    return {
      baseline: ((y0 + y1) * cos - (x0 + x1) * sin) / 2,
      size,
      words: isAcross ? [place(line.text.trim(), line.bbox)] : line.words.map((word) => place(word.text, word.bbox)),
    };
  });
}
