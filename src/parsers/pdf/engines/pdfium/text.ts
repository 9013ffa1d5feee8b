import type { Font, Page } from "../../page.js";
import { RIGHT_TO_LEFT } from "../../scripts.js";
import { describeFont } from "../fonts.js";
import { RunCollector } from "../run-collector.js";
import type { Runtime } from "./runtime.js";

/** What PDFium puts in place of a hyphen at a line's end. */
const HYPHEN_MARKS = [0x2, 0xfffe];
const ITALIC_FLAG = 1 << 6;
const FORCE_BOLD_FLAG = 1 << 18;
/** The mode that thickens a regular font into a bold one. */
const FILL_AND_STROKE = 2;
const LAM_ALEF = /^\u0644[\u0622\u0623\u0625\u0627]$/;

interface LoadedFont {
  regular: Font;
  thickened: Font;
  /** A Type 3 font has units of its own, so its stated size can be far from the size that shows. */
  scale: number | undefined;
  /** Whether it has said which character a glyph shows. */
  hasMap?: boolean;
}

/** `left` and `top` are the page's corner in PDF's space. */
export function readText(runtime: Runtime, page: number, left: number, top: number): Pick<Page, "runs" | "unmapped"> {
  const { api, memory, scratch } = runtime;
  const { FPDFText_GetUnicode, FPDFText_GetTextObject, FPDFText_GetCharOrigin, FPDFText_GetLooseCharBox } = api;
  const textPage = api.FPDFText_LoadPage(page);
  const count = api.FPDFText_CountChars(textPage);
  const collector = new RunCollector();
  const fonts = new Map<number, LoadedFont>();
  const origin = scratch >>> 3;
  const box = (scratch >>> 2) + 4;
  let lastObject = 0;
  let font: LoadedFont | undefined;
  // A glyph can stand for several characters, which all have its place. So each waits for the next.
  let glyph = "";
  let glyphX = 0;
  let glyphY = 0;
  let width = 0;
  const flush = (): void => {
    if (glyph !== "") collector.addGlyph(glyph.length > 1 ? logicalOrder(glyph) : glyph, glyphX, glyphY, width);
    glyph = "";
  };
  for (let index = 0; index < count; index++) {
    const code = FPDFText_GetUnicode(textPage, index);
    if (code <= 32 && api.FPDFText_IsGenerated(textPage, index) === 1) {
      flush();
      if (code === 32) collector.addSpace();
      continue;
    }
    const object = FPDFText_GetTextObject(textPage, index);
    if (object !== lastObject && object !== 0) {
      flush();
      font = setStyle(runtime, collector, fonts, textPage, index, object);
      lastObject = object;
    }
    if (font && (!font.hasMap || code > 0xff)) {
      // For a glyph that a font's map leaves out, PDFium gives its number as if that were a character.
      if (api.FPDFText_HasUnicodeMapError(textPage, index) !== 1) font.hasMap = true;
      else if (font.hasMap) {
        collector.unmapped++;
        continue;
      }
    }
    FPDFText_GetCharOrigin(textPage, index, scratch, scratch + 8);
    const x = (memory.HEAPF64[origin] as number) - left;
    const y = top - (memory.HEAPF64[origin + 1] as number);
    const isHyphen =
      (code < 3 || code > 0xfffd) && HYPHEN_MARKS.includes(code) && api.FPDFText_IsHyphen(textPage, index);
    const character = isHyphen ? "-" : code <= 0xffff ? String.fromCharCode(code) : fromCodePoint(code);
    if (x === glyphX && y === glyphY && glyph !== "" && glyph !== " " && code !== 32) {
      glyph += character;
      continue;
    }
    flush();
    FPDFText_GetLooseCharBox(textPage, index, scratch + 16);
    const floats = memory.HEAPF32;
    const middleX = ((floats[box] as number) + (floats[box + 2] as number)) / 2 - left;
    const middleY = top - ((floats[box + 1] as number) + (floats[box + 3] as number)) / 2;
    glyph = character;
    glyphX = x;
    glyphY = y;
    width = Math.max(0, 2 * collector.along(middleX - x, middleY - y));
  }
  flush();
  api.FPDFText_ClosePage(textPage);
  return { runs: collector.runs, unmapped: collector.unmapped };
}

const fromCodePoint = (code: number): string => (code > 0x10ffff ? "\ufffd" : String.fromCodePoint(code));

/** PDFium reverses right-to-left text character by character, and so also the letters inside a ligature. */
function logicalOrder(glyph: string): string {
  return RIGHT_TO_LEFT.test(glyph) && !LAM_ALEF.test(glyph) ? [...glyph].reverse().join("") : glyph;
}

function setStyle(
  runtime: Runtime,
  collector: RunCollector,
  fonts: Map<number, LoadedFont>,
  textPage: number,
  index: number,
  object: number,
): LoadedFont {
  const { api, scratch } = runtime;
  const handle = api.FPDFTextObj_GetFont(object);
  const font = fonts.get(handle) ?? loadFont(runtime, handle);
  fonts.set(handle, font);
  const color = runtime.color(api.FPDFPageObj_GetFillColor, object) ?? 0;
  const fontSize = api.FPDFText_GetFontSize(textPage, index);
  api.FPDFText_GetMatrix(textPage, index, scratch);
  const a = runtime.float(0);
  const b = runtime.float(1);
  const size = Math.abs((fontSize * (a * runtime.float(3) - b * runtime.float(2))) / (Math.sqrt(a * a + b * b) || 1));
  font.scale ??= measureScale(runtime, textPage, index, size);
  const shown = api.FPDFTextObj_GetTextRenderMode(object) === FILL_AND_STROKE ? font.thickened : font.regular;
  collector.setStyle(shown, size * font.scale, color, a * fontSize, -b * fontSize);
  return font;
}

function loadFont(runtime: Runtime, handle: number): LoadedFont {
  const { api } = runtime;
  const name = runtime.readString((buffer, size) => api.FPDFFont_GetBaseFontName(handle, buffer, size), "latin1");
  const flags = Math.max(0, api.FPDFFont_GetFlags(handle));
  const regular = describeFont(name, { bold: (flags & FORCE_BOLD_FLAG) !== 0, italic: (flags & ITALIC_FLAG) !== 0 });
  return { regular, thickened: { ...regular, bold: true }, scale: name === "" ? undefined : 1 };
}

/** A glyph's box is about this many ems at its longest. */
const USUAL_GLYPH_EXTENT = 0.7;
const MAX_SIZE_ERROR = 4;

function measureScale(runtime: Runtime, textPage: number, index: number, size: number): number {
  runtime.api.FPDFText_GetLooseCharBox(textPage, index, runtime.scratch);
  const extent = Math.max(runtime.float(2) - runtime.float(0), runtime.float(1) - runtime.float(3));
  const scale = extent / USUAL_GLYPH_EXTENT / size;
  return scale > 0 && Number.isFinite(scale) && (scale > MAX_SIZE_ERROR || scale < 1 / MAX_SIZE_ERROR) ? scale : 1;
}
