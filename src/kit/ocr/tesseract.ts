import type Tesseract from "tesseract.js";
import { asBuffer } from "../../blob/bytes.js";
import type { Bitmap } from "../pictures/png.js";
import { fromGreyPng } from "./grey-png.js";
import { findInk, type Ink, type PixelBox } from "./ink.js";
import type { OcrEngine, OcrOptions, OcrResult } from "./options.js";
import { takeRules } from "./rules.js";
import { clearShades } from "./shades.js";
import { findTilt, type Straightened, straighten } from "./straighten.js";
import { directionOf, textLinesOf, toOcrLines } from "./tesseract-lines.js";
import { TesseractWorker } from "./tesseract-worker.js";
import { unreadPart } from "./unread.js";

/** Upright text gives about 90 and text upside down about 35. */
const SURELY_UPRIGHT = 70;
/** What the first reading passed over may be a picture's detail, so a word of it needs this confidence. */
const MIN_UNREAD_CONFIDENCE = 50;
const QUARTER_TURN = Math.PI / 2;
const AS_ONE_BLOCK = { tessedit_pageseg_mode: "6" };

/** One reading of a scan, at one angle. */
interface TurnedReading {
  bitmap: Straightened;
  ink: Ink;
  rules: PixelBox[];
  page: Tesseract.Page;
  /** How far its text runs from level, to the nearest quarter turn. */
  direction: number;
}

const workers = new Map<string, TesseractWorker>();

export function tesseractEngine(options: OcrOptions): OcrEngine {
  const key = JSON.stringify([options.language, options.langPath]);
  const shared = workers.get(key) ?? new TesseractWorker(options);
  workers.set(key, shared);
  return { recognize: (image, { signal }) => shared.run((worker) => recognize(worker, image), signal) };
}

async function recognize(worker: Tesseract.Worker, image: Uint8Array): Promise<OcrResult> {
  const { bitmap, ink, rules, page, direction } = await readUpright(worker, await decode(worker, image));
  const { text, confidence } = page;
  const lines = textLinesOf(page);
  const turn = { ...bitmap.turn, angle: bitmap.turn.angle + direction };
  if (direction !== 0) return { text, confidence, lines: toOcrLines(lines, direction), turn };
  const boxes = lines.flatMap(({ words }) => words.map(({ bbox }) => toBox(bbox)));
  const rest = unreadPart(bitmap, ink, boxes);
  for (const line of rest ? textLinesOf(await read(worker, rest, AS_ONE_BLOCK)) : []) {
    const words = line.words.filter(
      (word) => word.confidence >= MIN_UNREAD_CONFIDENCE && /[\p{L}\p{N}]/u.test(word.text),
    );
    if (words.length > 0) lines.push({ ...line, words });
  }
  const all = text.trim() === "" ? lines.flatMap(({ words }) => words.map((word) => word.text)).join(" ") : text;
  return { text: all, confidence, lines: toOcrLines(lines, 0), rules, turn };
}

const toBox = ({ x0, y0, x1, y1 }: Tesseract.Bbox): PixelBox => ({ left: x0, top: y0, right: x1, bottom: y1 });

async function decode(worker: Tesseract.Worker, image: Uint8Array): Promise<Bitmap> {
  const bytes = asBuffer(image);
  const url = (await worker.recognize(bytes, {}, { text: false, imageGrey: true })).data.imageGrey ?? "";
  return fromGreyPng(Buffer.from(url.slice(url.indexOf(",") + 1), "base64"));
}

/** Tesseract reads text that runs across or down the page, and does badly on the other two directions. */
async function readUpright(worker: Tesseract.Worker, scan: Bitmap): Promise<TurnedReading> {
  const found = findInk(scan);
  const tilt = findTilt(found, scan);
  const attempt = async (angle: number): Promise<TurnedReading> => {
    const bitmap = straighten(scan, angle, found.paper);
    const { ink, rules } = clean(bitmap, angle === 0 ? found : findInk(bitmap));
    const page = await read(worker, bitmap);
    return {
      bitmap,
      ink,
      rules,
      page,
      direction: Math.round(directionOf(textLinesOf(page)) / QUARTER_TURN) * QUARTER_TURN,
    };
  };
  const first = await attempt(tilt);
  const isSure = ({ page }: TurnedReading): boolean => page.confidence >= SURELY_UPRIGHT && page.text.trim() !== "";
  if (isSure(first) && first.direction === 0) return first;
  const second = await attempt(tilt + first.direction + (isSure(first) ? 0 : Math.PI));
  const isBetter = second.page.confidence > first.page.confidence && second.page.text.trim() !== "";
  return isBetter || isSure(second) ? second : first;
}

/** Leaves dark letters on plain paper. */
function clean(bitmap: Bitmap, drawn: Ink): { ink: Ink; rules: PixelBox[] } {
  if (drawn.letter === 0) return { ink: drawn, rules: [] };
  const rules = takeRules(bitmap, drawn);
  const ink = rules.length > 0 ? findInk(bitmap) : drawn;
  if (!clearShades(bitmap, ink)) return { ink, rules };
  // Rules on a shade, and its outline, show only now.
  return { rules: [...rules, ...takeRules(bitmap, ink)], ink: findInk(bitmap) };
}

async function read(
  worker: Tesseract.Worker,
  { width, height, pixels }: Bitmap,
  settings = {},
): Promise<Tesseract.Page> {
  const pgm = Buffer.concat([Buffer.from(`P5 ${width} ${height} 255\n`), pixels]);
  return (await worker.recognize(pgm, settings, { text: true, blocks: true })).data;
}
