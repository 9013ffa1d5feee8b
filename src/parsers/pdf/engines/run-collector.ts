import type { Font, Run, Style } from "../page.js";
import { isUnspacedAt, RIGHT_TO_LEFT } from "../scripts.js";

/** Kerning stays under this many ems, and the tightest space between words is wider. */
const MAX_GAP_IN_RUN = 0.12;
/** Accents and kerned pairs step back by up to this many ems. */
const MAX_STEP_BACK = 0.45;
/** A space that moves the pen by fewer ems than this shows nothing. */
const MIN_SPACE = 0.04;
/** A glyph that is printed again within this share of its width is only made bold. */
const MAX_OVERPRINT_SHIFT = 0.25;
/** The text layer of a crooked scan is off by up to this many degrees. */
const MAX_SKEW = 4;

/** Spacing accents, which TeX prints over a letter, with their combining forms. */
const ACCENTS = new Map(
  [..."`¨¯´¸ˆˇ˘˙˚˛˜˝"].map((accent, at) => [
    accent,
    "\u0300\u0308\u0304\u0301\u0327\u0302\u030c\u0306\u0307\u030a\u0328\u0303\u030b".charAt(at),
  ]),
);
const LETTER = /^\p{L}/u;
const MARK = /^\p{M}/u;
const SPACE = /^\s+$/;
const INVISIBLE = /^[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]$/;
const UNMAPPED = /^[\p{Cc}\p{Co}\ufffd]/u;
const PRESENTATION_FORMS = /[\ufb00-\ufdff\ufe70-\ufefc\u2f00-\u2fd5]/;

/** Gathers an engine's glyphs into runs. */
export class RunCollector {
  readonly runs: Run[] = [];
  unmapped = 0;
  #style: Style | undefined;
  #cos = 1;
  #sin = 0;
  #run: Run | undefined;
  #isRightToLeft = false;
  #spaceAt = Number.NaN;
  #lastText = "";
  #lastLeft = 0;
  #endsInAccent = false;

  /** `dx` and `dy` give the direction of writing on the page. */
  setStyle(font: Font, size: number, color: number, dx: number, dy: number): void {
    const angle = dy === 0 && dx > 0 ? 0 : angleOf(dx, dy);
    const last = this.#style;
    const rounded = Math.max(0.1, Math.round(size * 10) / 10);
    if (last?.font === font && last.size === rounded && last.color === color && last.angle === angle) return;
    this.#style = { font, size: rounded, color, angle };
    this.#cos = Math.cos((angle * Math.PI) / 180);
    this.#sin = Math.sin((angle * Math.PI) / 180);
  }

  /** How far a step on the page goes in the direction of writing. */
  along(dx: number, dy: number): number {
    return dx * this.#cos + dy * this.#sin;
  }

  /** A space of unknown place, as an engine infers it. */
  addSpace(): void {
    if (this.#run) this.#run.spaceAfter = true;
    this.#spaceAt = Number.NaN;
  }

  /** `x` and `y` are the glyph's origin on the page. */
  addGlyph(glyph: string, x: number, y: number, width: number): void {
    const style = this.#style;
    const left = x * this.#cos + y * this.#sin;
    const baseline = y * this.#cos - x * this.#sin;
    if (!style || !Number.isFinite(left + baseline + width)) return;
    const code = glyph.charCodeAt(0);
    const isPlain = code > 32 && code < 127 && code !== 96;
    if (code === 32 ? glyph.length === 1 : !isPlain && SPACE.test(glyph)) {
      this.addSpace();
      this.#spaceAt = left;
      return;
    }
    const text = isPlain ? glyph : this.#clean(glyph);
    if (text === "") return;
    const isRightToLeft = !isPlain && RIGHT_TO_LEFT.test(text);
    const run = this.#run;
    if (run && Math.abs(run.baseline - baseline) < style.size / 2 && run.style.angle === style.angle) {
      const isOverprint = text === this.#lastText && Math.abs(left - this.#lastLeft) < width * MAX_OVERPRINT_SHIFT;
      if (isOverprint) return;
      if (run.spaceAfter && Math.abs(left - this.#spaceAt) < MIN_SPACE * style.size) run.spaceAfter = false;
      if ((!isPlain || this.#endsInAccent) && this.#combine(run, text, left, width, baseline)) return;
      if (run.style === style && !run.spaceAfter && isRightToLeft === this.#isRightToLeft) {
        if (Math.abs(run.baseline - baseline) < style.size / 10 && this.#extend(run, text, left, width)) {
          this.#remember(text, left, isPlain);
          return;
        }
      }
    }
    this.#run = { text, left, right: left + width, baseline, style, spaceAfter: false };
    this.runs.push(this.#run);
    this.#isRightToLeft = isRightToLeft;
    this.#spaceAt = Number.NaN;
    this.#remember(text, left, isPlain);
  }

  #remember(text: string, left: number, isPlain: boolean): void {
    this.#lastText = text;
    this.#lastLeft = left;
    this.#endsInAccent = !isPlain && ACCENTS.has(text);
  }

  #extend(run: Run, text: string, left: number, width: number): boolean {
    const { size } = run.style;
    const gap = left - run.right;
    if (gap < MAX_GAP_IN_RUN * size && gap > -MAX_STEP_BACK * size && left >= run.left) {
      run.text = this.#isRightToLeft ? text + run.text : run.text + text;
      run.right = Math.max(run.right, left + width);
      return true;
    }
    const gapBefore = run.left - left - width;
    if (!this.#isRightToLeft || gapBefore >= MAX_GAP_IN_RUN * size || left > run.left) return false;
    run.text += text;
    run.left = left;
    return true;
  }

  /** Joins an accent and the letter under it, whichever of them is drawn first. */
  #combine(run: Run, text: string, left: number, width: number, baseline: number): boolean {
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
      const isMark = MARK.test(text) && middle > run.left - size && middle < run.right + size;
      if (!isMark && !(accent && LETTER.test(run.text.slice(-1)))) return false;
      const isAtStart = this.#isRightToLeft && run.text.length > 1 && run.right - middle < middle - run.left;
      const at = isAtStart ? 1 : run.text.length;
      run.text = (run.text.slice(0, at) + (accent ?? text) + run.text.slice(at)).normalize();
    }
    run.spaceAfter = false;
    this.#endsInAccent = false;
    return true;
  }

  #clean(glyph: string): string {
    if (isUnspacedAt(glyph, 0) && glyph >= "\u3000") return glyph;
    if (glyph === "\u00ad") return "-";
    if (PRESENTATION_FORMS.test(glyph)) return glyph.normalize("NFKC").trim();
    if (INVISIBLE.test(glyph)) return "";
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
