import { isSyllabic, isUnspacedAt, RIGHT_TO_LEFT } from "../../../core/scripts.js";
import type { Font, Page, Style, TextRun } from "../page.js";
import { makeRun, UNTAGGED } from "../page.js";
import { isSymbolFont, symbolOf } from "./symbols.js";
import { toSpokenOrder } from "./vowel-order.js";

/** Kerning stays under this many ems, and the tightest space between words is wider. */
const MAX_GAP_IN_RUN = 0.12;
/** Accents and kerned pairs step back by up to this many ems. */
const MAX_STEP_BACK = 0.45;
/** A syllable of an Indic script is up to this many ems wider than its first glyph. */
const MAX_SYLLABLE = 3;
/** A space that moves the pen by fewer ems than this shows nothing. */
const MIN_SPACE = 0.04;
/** A glyph that is printed again within this share of its width is only made bold. */
const MAX_OVERPRINT_SHIFT = 0.25;
/** Only a typewriter font has an "i" or a full stop that is about this many ems wide. */
const TYPEWRITER_WIDTH = 0.55;
const TYPEWRITER_TOLERANCE = 0.07;
/** The text layer of a crooked scan is off by up to this many degrees. */
const MAX_SKEW = 4;

/** Spacing accents, which TeX prints over a letter, with their combining forms. */
const ACCENTS = new Map(
  [..."`¨¯´¸ˆˇ˘˙˚˛˜˝"].map((accent, at) => [
    accent,
    "\u0300\u0308\u0304\u0301\u0327\u0302\u030c\u0306\u0307\u030a\u0328\u0303\u030b".charAt(at),
  ]),
);
/** No word is longer, and sorting a longer one anew for each glyph would be slow. */
const MAX_WORD_GLYPHS = 64;
const LETTER = /^\p{L}/u;
const MARK = /^\p{M}/u;
const SPACE = /^\s+$/;
const INVISIBLE = /^[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]$/;
/** Adobe's private codes for old-style figures and small capitals. Each ends in the byte of the plain character. */
const ADOBE_VARIANTS = /^[\uf730-\uf739\uf761-\uf77a\uf7e0-\uf7ff]$/;
const UNMAPPED = /^[\p{Cc}\p{Co}\ufffd]/u;
const PRESENTATION_FORMS = /[\ufb00-\ufdff\ufe10-\ufe19\ufe70-\ufefc\u2f00-\u2fd5]/;

export type TextPaint = Required<Pick<Style, "color" | "isInvisible" | "isOptional">>;

/** Gathers an engine's glyphs into runs. */
export class RunCollector {
  /** V8 throws away the code compiled for a class whenever no instance of it is alive, as between two pages. */
  static readonly keepsCompiled = new RunCollector();

  private readonly runs: TextRun[] = [];
  private readonly glyphLefts: number[] = [];
  unmapped = 0;
  /** Those of the glyphs that come next. */
  layer = 0;
  tag = UNTAGGED;
  readonly #syllabic: TextRun[] = [];
  #style: Style | undefined;
  #cos = Number.NaN;
  #sin = Number.NaN;
  #run: TextRun | undefined;
  #isRightToLeft = false;
  #spaceAt = Number.NaN;
  #lastText = "";
  #lastLeft = Number.NaN;
  #endsInAccent = false;
  #isSymbolic = false;
  /** Those of the current run, if it reads from the right. */
  #glyphs: PlacedGlyph[] = [];

  /** `dx` and `dy` give the direction of writing on the page. */
  setStyle(font: Font, size: number, { color, isInvisible, isOptional }: TextPaint, dx: number, dy: number): void {
    const angle = dy === 0 && dx > 0 ? 0 : angleOf(dx, dy);
    const last = this.#style;
    const rounded = Math.max(0.1, Math.round(size * 10) / 10);
    const hasSameInk = last?.color === color && last.isInvisible === isInvisible && last.isOptional === isOptional;
    if (hasSameInk && last.font === font && last.size === rounded && last.angle === angle) return;
    if (last?.font !== font) this.#isSymbolic = isSymbolFont(font.name);
    this.#style = { font, size: rounded, color, angle, isInvisible, isOptional };
    this.#cos = Math.cos((angle * Math.PI) / 180);
    this.#sin = Math.sin((angle * Math.PI) / 180);
  }

  /** How far a step on the page goes in the direction of writing. */
  along(dx: number, dy: number): number {
    return dx * this.#cos + dy * this.#sin;
  }

  /** A space of unknown place, as an engine infers it. After a syllable it is often wrong, and the gap decides. */
  addSpace(): void {
    if (this.#run && !isSyllabic(this.#lastText.charCodeAt(0))) this.#run.spaceAfter = true;
    this.#spaceAt = Number.NaN;
  }

  /** `x` and `y` are the glyph's origin on the page. */
  addGlyph(stated: string, x: number, y: number, width: number): void {
    const style = this.#style;
    const left = x * this.#cos + y * this.#sin;
    const baseline = y * this.#cos - x * this.#sin;
    if (!style || !Number.isFinite(left + baseline + width)) return;
    const glyph = this.#isSymbolic ? (symbolOf(style.font.name, stated) ?? stated) : stated;
    const code = glyph.charCodeAt(0);
    if ((glyph === "i" || glyph === ".") && Math.abs(width / style.size - TYPEWRITER_WIDTH) < TYPEWRITER_TOLERANCE)
      style.font.monospace = true;
    const isPlain = code > 32 && code < 127 && code !== 96;
    if (code === 32 ? glyph.length === 1 : !isPlain && SPACE.test(glyph)) {
      if (this.#run) this.#run.spaceAfter = true;
      this.#spaceAt = left;
      return;
    }
    const text = isPlain ? glyph : this.#clean(glyph);
    if (text === "" || (width === 0 && this.#isSymbolic)) return;
    const isRightToLeft = !isPlain && RIGHT_TO_LEFT.test(text);
    const run = this.#run;
    if (run && Math.abs(run.baseline - baseline) < style.size / 2 && run.style.angle === style.angle) {
      const isOverprint = text === this.#lastText && Math.abs(left - this.#lastLeft) < width * MAX_OVERPRINT_SHIFT;
      // Arabic is justified with strokes that overlap.
      if (isOverprint && !isRightToLeft) return;
      if (run.spaceAfter && Math.abs(left - this.#spaceAt) < MIN_SPACE * style.size) run.spaceAfter = false;
      // A vowel sign may be drawn before its letter, at the start of a word.
      const mayCombine = isPlain ? this.#endsInAccent : !(run.spaceAfter && isSyllabic(code));
      if (mayCombine && this.#combine(run, text, left, width, baseline)) return;
      if (run.style === style && !run.spaceAfter && isRightToLeft === this.#isRightToLeft) {
        if (Math.abs(run.baseline - baseline) < style.size / 10 && this.#extend(run, text, left, width)) {
          this.#remember(text, left, isPlain);
          return;
        }
      }
    }
    this.#run = makeRun(text, left, left + width, baseline, style);
    this.#run.layer = this.layer;
    this.#run.tag = this.tag;
    if (!isRightToLeft) this.#run.firstGlyph = this.glyphLefts.length;
    this.runs.push(this.#run);
    if (isSyllabic(code)) this.#syllabic.push(this.#run);
    if (isRightToLeft) this.#glyphs = [{ text, left, right: left + width }];
    this.#isRightToLeft = isRightToLeft;
    this.#spaceAt = Number.NaN;
    this.#remember(text, left, isPlain);
  }

  /** The last glyph is a syllable that reaches this far across the page. */
  widenSyllable(right: number): void {
    const run = this.#run;
    if (run?.style.angle === 0 && right > run.right && right - run.right < MAX_SYLLABLE * run.style.size)
      run.right = right;
  }

  finish(): Pick<Page, "runs" | "unmapped" | "glyphLefts"> {
    toSpokenOrder(this.#syllabic);
    return { runs: this.runs, unmapped: this.unmapped, glyphLefts: this.glyphLefts };
  }

  #remember(text: string, left: number, isPlain: boolean): void {
    for (let at = 0; at < text.length; at++) this.glyphLefts.push(left);
    this.#lastText = text;
    this.#lastLeft = left;
    this.#endsInAccent = !isPlain && ACCENTS.has(text);
  }

  #extend(run: TextRun, text: string, left: number, width: number): boolean {
    const { size } = run.style;
    if (this.#isRightToLeft) return this.#extendFromRight(run, text, left, width);
    const gap = left - run.right;
    if (gap >= MAX_GAP_IN_RUN * size || gap <= -MAX_STEP_BACK * size || left < run.left) return false;
    run.text += text;
    run.right = Math.max(run.right, left + width);
    return true;
  }

  /** Right-to-left glyphs may be drawn in either direction, and their vowel marks before or after them. */
  #extendFromRight(run: TextRun, text: string, left: number, width: number): boolean {
    const gap = Math.max(left - run.right, run.left - left - width);
    if (gap >= MAX_GAP_IN_RUN * run.style.size || this.#glyphs.length >= MAX_WORD_GLYPHS) return false;
    this.#glyphs.push({ text, left, right: left + width });
    run.text = readFromRight(this.#glyphs);
    if (MARK.test(text)) return true;
    run.left = Math.min(run.left, left);
    run.right = Math.max(run.right, left + width);
    return true;
  }

  /** Joins an accent and the letter under it, whichever of them is drawn first. */
  #combine(run: TextRun, text: string, left: number, width: number, baseline: number): boolean {
    const { size } = run.style;
    const accentMiddle = (this.#lastLeft + run.right) / 2;
    if (this.#endsInAccent && accentMiddle > left && accentMiddle < left + width && LETTER.test(text)) {
      const letter = text === "ı" ? "i" : text;
      run.text = run.text.replace(this.#lastText, "") + (letter + ACCENTS.get(this.#lastText)).normalize();
      run.right = left + width;
      run.baseline = baseline;
    } else {
      const middle = left + width / 2;
      const accent = middle < run.right && middle > run.right - size ? ACCENTS.get(text) : undefined;
      if (this.#isRightToLeft) return MARK.test(text) && this.#extendFromRight(run, text, left, width);
      const isMark = MARK.test(text) && middle > run.left - size && middle < run.right + size;
      if (!isMark && !(accent && LETTER.test(run.text.slice(-1)))) return false;
      run.text = (run.text + (accent ?? text)).normalize();
      if (isSyllabic(text.charCodeAt(0))) run.right = Math.max(run.right, left + width);
    }
    run.spaceAfter = false;
    run.firstGlyph = -1;
    this.#endsInAccent = false;
    return true;
  }

  #clean(glyph: string): string {
    if (isUnspacedAt(glyph, 0) && glyph >= "\u3000") return glyph;
    if (glyph === "\u00ad") return "-";
    // Word maps each letter of an equation to two of it.
    if (glyph.length === 4 && glyph.startsWith("\ud835") && glyph.endsWith(glyph.slice(0, 2))) return glyph.slice(2);
    if (PRESENTATION_FORMS.test(glyph)) return glyph.normalize("NFKC").trim();
    if (INVISIBLE.test(glyph)) return "";
    if (ADOBE_VARIANTS.test(glyph)) return String.fromCharCode(glyph.charCodeAt(0) & 0xff);
    if (!UNMAPPED.test(glyph)) return glyph;
    this.unmapped++;
    // Private-use characters stay: symbol fonts keep their bullets there.
    return glyph >= "\ue000" ? glyph : "";
  }
}

function angleOf(dx: number, dy: number): number {
  const degrees = (Math.atan2(dy, dx) * 180) / Math.PI + 360;
  const square = Math.round(degrees / 90) * 90;
  return (Math.abs(degrees - square) <= MAX_SKEW ? square : Math.round(degrees)) % 360 || 0;
}

interface PlacedGlyph {
  text: string;
  left: number;
  right: number;
}

/** Each mark follows the letter that it stands over. */
function readFromRight(glyphs: PlacedGlyph[]): string {
  const letters = glyphs.filter(({ text }) => !MARK.test(text));
  const placeOf = (glyph: PlacedGlyph): number => {
    const middle = (glyph.left + glyph.right) / 2;
    if (!MARK.test(glyph.text)) return middle;
    const base = letters.find(({ left, right }) => left - 0.1 <= middle && middle < right - 0.1);
    return (base ? (base.left + base.right) / 2 : middle) - 0.01;
  };
  return glyphs
    .toSorted((a, b) => placeOf(b) - placeOf(a))
    .map(({ text }) => text)
    .join("");
}
