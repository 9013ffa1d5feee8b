import { isSyllabic, RIGHT_TO_LEFT } from "../../../../core/scripts.js";
import { onPaper } from "../../colors.js";
import { type Font, type Page, UNTAGGED } from "../../page.js";
import { FILL_AND_STROKE, inkOfMode } from "../engine.js";
import { describeFont, sizeCorrection } from "../fonts.js";
import { RunCollector, type TextPaint } from "../run-collector.js";
import type { TextPlace } from "./graphics.js";
import type { Api, PdfiumRuntime } from "./runtime.js";
import { findSyllables } from "./syllables.js";

/** What PDFium puts in place of a hyphen at a line's end. */
const HYPHEN_MARK = 0x2;
const OTHER_HYPHEN_MARK = 0xfffe;
const HYPHEN = 0x2d;
const SPACE = 0x20;
const DROPPED = 0xffff;
const ITALIC_FLAG = 1 << 6;
const FORCE_BOLD_FLAG = 1 << 18;
const LAM_ALEF = /^\u0644[\u0622\u0623\u0625\u0627]$/;

interface LoadedFont {
  regular: Font;
  thickened: Font;
  /** A Type 3 font has units of its own, so its stated size can be far from the size that shows. */
  scale: number;
  /** Whether it has said which character a glyph shows. */
  hasMap: boolean;
}

/** What is copied out for each character: its origin as two doubles, and its box as four floats. */
const RECORD_BYTES = 32;

/** `left` and `top` are the page's corner in PDF's space. */
export function readText(
  runtime: PdfiumRuntime,
  page: number,
  left: number,
  top: number,
  places: Map<number, TextPlace>,
): Pick<Page, "runs" | "unmapped" | "glyphLefts"> {
  const { api } = runtime;
  const textPage = api.FPDFText_LoadPage(page);
  const count = Math.max(0, api.FPDFText_CountChars(textPage));
  const records = api.malloc(count * RECORD_BYTES + RECORD_BYTES) >>> 0;
  if (!records) throw new Error("it has too much text for the memory");
  const codes = new Uint32Array(count);
  const objects = new Uint32Array(count);
  copyCharacters(api, textPage, records, codes, objects);

  const characters = { codes, objects, records, memory: runtime.memory };
  const collector = new RunCollector();
  const syllables = hasSyllables(codes) ? findSyllables(runtime, places.keys()) : undefined;
  const fonts = new Map<number, LoadedFont>();
  for (let start = 0, end = 1; start < count; start = end++) {
    const object = objects[start] as number;
    while (end < count && (objects[end] === object || objects[end] === 0)) end++;
    const syllable = syllables?.get(object);
    if (object === 0 || syllable?.isRead) continue;
    const place = places.get(object);
    collector.layer = place?.layer ?? 0;
    collector.tag = place?.tag ?? UNTAGGED;
    const font = setStyle(runtime, collector, fonts, textPage, start, object, place?.isOptional ?? false);
    collector.unmapped += dropUnmapped(api, textPage, font, codes, start, end);
    addGlyphs(collector, characters, start, end, left, top);
    if (!syllable) continue;
    syllable.isRead = true;
    collector.widenSyllable(syllable.right - left);
  }
  api.free(records);
  api.FPDFText_ClosePage(textPage);
  return collector.finish();
}

interface Characters {
  codes: Uint32Array;
  /** 0 for a space or line end that PDFium inferred. */
  objects: Uint32Array;
  /** Where in `memory` their places are. Its views are replaced when it grows, as any call into PDFium may make it. */
  records: number;
  memory: PdfiumRuntime["memory"];
}

/** The loops over characters are small and apart from the rest, so that they are compiled once and quickly. */
function copyCharacters(api: Api, textPage: number, records: number, codes: Uint32Array, objects: Uint32Array): void {
  for (let index = 0; index < codes.length; index++) {
    const code = api.FPDFText_GetUnicode(textPage, index);
    codes[index] = code;
    if (code <= SPACE && api.FPDFText_IsGenerated(textPage, index) === 1) continue;
    objects[index] = api.FPDFText_GetTextObject(textPage, index);
    const record = records + index * RECORD_BYTES;
    api.FPDFText_GetCharOrigin(textPage, index, record, record + 8);
    api.FPDFText_GetLooseCharBox(textPage, index, record + 16);
  }
}

function hasSyllables(codes: Uint32Array): boolean {
  for (let index = 0; index < codes.length; index++) if (isSyllabic(codes[index] as number)) return true;
  return false;
}

/** For a glyph that a font's map leaves out, PDFium gives its number as if that were a character. */
function dropUnmapped(
  api: Api,
  textPage: number,
  font: LoadedFont,
  codes: Uint32Array,
  start: number,
  end: number,
): number {
  let dropped = 0;
  for (let index = start; index < end; index++) {
    const code = codes[index] as number;
    if (code === HYPHEN_MARK || code === OTHER_HYPHEN_MARK) {
      if (api.FPDFText_IsHyphen(textPage, index) === 1) codes[index] = HYPHEN;
    } else if (code > SPACE && (!font.hasMap || code > 0xff)) {
      if (api.FPDFText_HasUnicodeMapError(textPage, index) !== 1) font.hasMap = true;
      else if (font.hasMap) {
        codes[index] = DROPPED;
        dropped++;
      }
    }
  }
  return dropped;
}

function addGlyphs(
  collector: RunCollector,
  { codes, objects, records, memory }: Characters,
  start: number,
  end: number,
  left: number,
  top: number,
): void {
  const { HEAPF64: doubles, HEAPF32: floats } = memory;
  const stride = RECORD_BYTES / 8;
  for (let index = start; index < end; index++) {
    const code = codes[index] as number;
    if (objects[index] === 0 || code === DROPPED) {
      if (code === SPACE) collector.addSpace();
      continue;
    }
    const at = (records >>> 3) + index * stride;
    const x = doubles[at] as number;
    const y = doubles[at + 1] as number;
    let glyph = fromCodePoint(code);
    // A glyph can stand for several characters, which all have its place.
    for (let other = at + stride; code !== SPACE && index + 1 < end; other += stride) {
      if (doubles[other] !== x || doubles[other + 1] !== y) break;
      const next = codes[index + 1] as number;
      if (next <= SPACE || next === DROPPED) break;
      glyph += fromCodePoint(next);
      index++;
    }
    const box = 2 * at + 4;
    let across = (floats[box] as number) + (floats[box + 2] as number) - 2 * x;
    // A vowel sign's box reaches back over its letter, so only the far side says where the next one starts.
    if (isSyllabic(code)) across = (floats[(records >>> 2) + 2 * index * stride + 6] as number) - x;
    const down = 2 * y - (floats[box + 1] as number) - (floats[box + 3] as number);
    collector.addGlyph(
      glyph.length > 1 ? logicalOrder(glyph) : glyph,
      x - left,
      top - y,
      Math.max(0, collector.along(across, down)),
    );
  }
}

function fromCodePoint(code: number): string {
  if (code <= 0xffff) return String.fromCharCode(code);
  return code > 0x10ffff ? "\ufffd" : String.fromCodePoint(code);
}

/** PDFium reverses right-to-left text character by character, and so also the letters inside a ligature. */
function logicalOrder(glyph: string): string {
  return RIGHT_TO_LEFT.test(glyph) && !LAM_ALEF.test(glyph) ? [...glyph].reverse().join("") : glyph;
}

function setStyle(
  runtime: PdfiumRuntime,
  collector: RunCollector,
  fonts: Map<number, LoadedFont>,
  textPage: number,
  index: number,
  object: number,
  isOptional: boolean,
): LoadedFont {
  const { api, scratch } = runtime;
  const handle = api.FPDFTextObj_GetFont(object);
  let font = fonts.get(handle);
  if (!font) {
    font = loadFont(runtime, handle);
    fonts.set(handle, font);
  }
  const mode = api.FPDFTextObj_GetTextRenderMode(object);
  const painted = inkOfMode(mode);
  const color = runtime.color(
    painted === "stroke" ? api.FPDFPageObj_GetStrokeColor : api.FPDFPageObj_GetFillColor,
    object,
  );
  const ink: TextPaint = {
    color: onPaper(color ?? 0, runtime.opacity),
    isInvisible: !painted || (color === undefined && mode !== FILL_AND_STROKE),
    isOptional,
  };
  const fontSize = api.FPDFText_GetFontSize(textPage, index);
  api.FPDFText_GetMatrix(textPage, index, scratch);
  const a = runtime.float(0);
  const b = runtime.float(1);
  const size = Math.abs((fontSize * (a * runtime.float(3) - b * runtime.float(2))) / (Math.sqrt(a * a + b * b) || 1));
  if (Number.isNaN(font.scale)) font.scale = measureScale(runtime, textPage, index, size);
  const shown = mode === FILL_AND_STROKE ? font.thickened : font.regular;
  collector.setStyle(shown, size * font.scale, ink, a * fontSize, -b * fontSize);
  return font;
}

function loadFont(runtime: PdfiumRuntime, handle: number): LoadedFont {
  const { api } = runtime;
  const name = runtime.readString((buffer, size) => api.FPDFFont_GetBaseFontName(handle, buffer, size), "latin1");
  const flags = Math.max(0, api.FPDFFont_GetFlags(handle));
  const regular = describeFont(name, { bold: (flags & FORCE_BOLD_FLAG) !== 0, italic: (flags & ITALIC_FLAG) !== 0 });
  return {
    regular,
    thickened: describeFont(name, { bold: true, italic: regular.italic }),
    scale: name === "" ? Number.NaN : 1,
    hasMap: false,
  };
}

/** A glyph's box is about this many ems at its longest. */
const USUAL_GLYPH_EXTENT = 0.7;

function measureScale(runtime: PdfiumRuntime, textPage: number, index: number, size: number): number {
  runtime.api.FPDFText_GetLooseCharBox(textPage, index, runtime.scratch);
  const extent = Math.max(runtime.float(2) - runtime.float(0), runtime.float(1) - runtime.float(3));
  return sizeCorrection(extent / USUAL_GLYPH_EXTENT / size);
}
