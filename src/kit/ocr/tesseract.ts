import type Tesseract from "tesseract.js";
import type { OcrEngine, OcrLine, OcrOptions, OcrResult } from "./options.js";
import { TesseractWorker } from "./tesseract-worker.js";

/** Upright text gives about 90 and text upside down about 35. */
const SURELY_UPRIGHT = 70;
/** A line whose direction is within this many radians of the page's runs with it. */
const MAX_LINE_TILT = 0.3;

const workers = new Map<string, TesseractWorker>();

export function tesseractEngine(options: OcrOptions): OcrEngine {
  const key = JSON.stringify([options.language, options.langPath]);
  const shared = workers.get(key) ?? new TesseractWorker(options);
  workers.set(key, shared);
  return {
    recognize: (image, { signal }) =>
      shared.run(async (worker) => {
        // Tesseract reads text that runs across or down the page, so a half turn covers the other two directions.
        const asIs = await read(worker, image, 0);
        if (asIs.confidence >= SURELY_UPRIGHT) return toResult(asIs);
        const turned = await read(worker, image, Math.PI);
        return turned.confidence > asIs.confidence && turned.text.trim() !== ""
          ? toResult(turned, true)
          : toResult(asIs);
      }, signal),
  };
}

async function read(worker: Tesseract.Worker, image: Uint8Array, rotateRadians: number): Promise<Tesseract.Page> {
  const bytes = Buffer.from(image.buffer, image.byteOffset, image.length);
  return (await worker.recognize(bytes, { rotateRadians }, { text: true, blocks: true })).data;
}

const directionOf = ({ baseline }: Tesseract.Line): number =>
  Math.atan2(baseline.y1 - baseline.y0, baseline.x1 - baseline.x0);

/** Straightens a page that is crooked or on its side. */
function toResult({ text, confidence, blocks }: Tesseract.Page, upsideDown = false): OcrResult {
  const found = (blocks ?? []).flatMap((block) => block.paragraphs.flatMap((paragraph) => paragraph.lines));
  const directions = found.flatMap((line) => line.words.map(() => directionOf(line))).sort((a, b) => a - b);
  const angle = directions[directions.length >> 1] ?? 0;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const lines = found.map((line): OcrLine => {
    const { x0, y0, x1, y1 } = line.baseline;
    const size =
      (line as { rowAttributes?: { rowHeight: number } }).rowAttributes?.rowHeight || line.bbox.y1 - line.bbox.y0;
    const baseline = ((y0 + y1) * cos - (x0 + x1) * sin) / 2;
    const place = (text: string, box: Tesseract.Bbox): OcrLine["words"][number] => {
      const middle = ((box.x0 + box.x1) * cos + (box.y0 + box.y1) * sin) / 2;
      const length = Math.abs(cos) > Math.abs(sin) ? box.x1 - box.x0 : box.y1 - box.y0;
      return { text, left: middle - length / 2, right: middle + length / 2 };
    };
    const isAcross = Math.abs(directionOf(line) - angle) > MAX_LINE_TILT;
    return {
      baseline,
      size,
      words: isAcross ? [place(line.text.trim(), line.bbox)] : line.words.map((word) => place(word.text, word.bbox)),
    };
  });
  return { text, confidence, lines, turn: { upsideDown, angle } };
}
