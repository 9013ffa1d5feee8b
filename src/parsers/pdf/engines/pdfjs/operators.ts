import { onPaper } from "../../colors.js";
import { IDENTITY, type Matrix, mapBox, multiply } from "../../matrix.js";
import { type Font, type Graphics, type Page, UNTAGGED } from "../../page.js";
import { FILL_AND_STROKE, inkOfMode } from "../engine.js";
import { describeFont, sizeCorrection } from "../fonts.js";
import { GraphicsCollector } from "../graphics-collector.js";
import { RunCollector } from "../run-collector.js";
import type { Pdfjs } from "./library.js";

export interface FontData {
  name?: string;
  bold?: boolean;
  black?: boolean;
  italic?: boolean;
  vertical?: boolean;
  isType3Font?: boolean;
  fontMatrix?: number[];
}

interface Glyph {
  unicode: string;
  width: number;
  isSpace: boolean;
  vmetric?: number[];
}

/** The part of PDF's graphics state that places and styles text. */
interface State {
  matrix: Matrix;
  fill: number;
  stroke: number;
  opacity: number;
  /** Whether what is under a shape shows through it, as under a highlighter. */
  blends: boolean;
  font: string;
  fontSize: number;
  charSpacing: number;
  wordSpacing: number;
  stretch: number;
  leading: number;
  rise: number;
  renderMode: number;
}

const PATH = { moveTo: 0, lineTo: 1, curveTo: 2, quadraticCurveTo: 3 };
/** A pattern has no one colour. PDFium too takes it for this grey. */
const PATTERN_COLOR = 0xbfbfbf;
const UNITS_PER_EM = 1000;
/** A glyph is about this many ems wide. A Type 3 font that is far from it has units of its own. */
const USUAL_ADVANCE = 0.5;

/** Follows a page's drawing operators. pdf.js's own text content has no colours, rules or places of single words. */
export function readOperators(
  ops: Pdfjs["OPS"],
  { fnArray, argsArray }: { fnArray: number[]; argsArray: unknown[] },
  fonts: Map<string, FontData>,
  toPage: Matrix,
): Graphics & Pick<Page, "runs" | "unmapped" | "glyphLefts" | "paints"> {
  const graphics = new GraphicsCollector();
  const pen = new Pen(fonts);
  const saved: State[] = [];
  const spacing = { charSpacing: 0, wordSpacing: 0, stretch: 1, leading: 0, rise: 0 };
  let state: State = {
    matrix: toPage,
    fill: 0,
    stroke: 0,
    opacity: 1,
    blends: false,
    font: "",
    fontSize: 0,
    renderMode: 0,
    ...spacing,
  };
  const strokes: number[] = [
    ops.stroke,
    ops.closeStroke,
    ops.fillStroke,
    ops.eoFillStroke,
    ops.closeFillStroke,
    ops.closeEOFillStroke,
  ];
  const fills: number[] = [ops.fill, ops.eoFill, ...strokes.slice(2)];
  const save = (): unknown => saved.push({ ...state });
  const restore = (): unknown => (state = saved.pop() ?? state);
  const transform = (matrix: Matrix | null): unknown => (state.matrix = multiply(matrix ?? IDENTITY, state.matrix));
  const setFont = (font: string, fontSize: number): unknown => Object.assign(state, { font, fontSize });
  const addImage = (): unknown => graphics.addImage(mapBox(state.matrix, 0, 0, 1, 1));
  const tags: number[] = [];
  const beginTag = (_: unknown, tag?: unknown): unknown =>
    tags.push(typeof tag === "number" ? tag : (tags.at(-1) ?? UNTAGGED));
  const setEntry = ([key, value]: [string, never]): void => {
    if (key === "Font") setFont(value[0], value[1]);
    else if (key === "ca") state.opacity = value;
    else if (key === "BM") state.blends = value !== "source-over";
  };
  const handlers: Record<number, (...values: never[]) => unknown> = {
    [ops.save]: save,
    [ops.restore]: restore,
    [ops.transform]: (...matrix: number[]) => transform(matrix as unknown as Matrix),
    [ops.paintFormXObjectBegin]: (matrix: Matrix | null) => [save(), transform(matrix)],
    [ops.paintFormXObjectEnd]: restore,
    [ops.setFillRGBColor]: (color: string) => (state.fill = Number.parseInt(color.slice(1), 16)),
    [ops.setFont]: setFont,
    [ops.setStrokeRGBColor]: (color: string) => (state.stroke = Number.parseInt(color.slice(1), 16)),
    [ops.setFillColorN]: () => (state.fill = PATTERN_COLOR),
    // A gradient fills whatever the clip leaves, which is not followed here.
    [ops.shadingFill]: () =>
      graphics.addGradient({ left: -Infinity, top: -Infinity, right: Infinity, bottom: Infinity }),
    [ops.setGState]: (entries: [string, never][]) => entries.forEach(setEntry),
    [ops.beginMarkedContent]: beginTag,
    [ops.beginMarkedContentProps]: beginTag,
    [ops.endMarkedContent]: () => tags.pop(),
    [ops.setCharSpacing]: (value: number) => (state.charSpacing = value),
    [ops.setWordSpacing]: (value: number) => (state.wordSpacing = value),
    [ops.setHScale]: (percent: number) => (state.stretch = percent / 100),
    [ops.setLeading]: (value: number) => (state.leading = value),
    [ops.setTextRise]: (value: number) => (state.rise = value),
    [ops.setTextRenderingMode]: (mode: number) => (state.renderMode = mode),
    [ops.beginText]: () => pen.start(IDENTITY),
    [ops.setTextMatrix]: (matrix: Matrix) => pen.start(matrix),
    [ops.moveText]: (x: number, y: number) => pen.move(x, y),
    [ops.setLeadingMoveText]: (x: number, y: number) => [pen.move(x, y), Object.assign(state, { leading: -y })],
    [ops.nextLine]: () => pen.move(0, -state.leading),
    [ops.showText]: (glyphs: (Glyph | number)[]) => pen.show(glyphs, state),
    [ops.paintInlineImageXObject]: addImage,
    [ops.constructPath]: (paint: number, [path]: (Float32Array | null)[]) => {
      if (!path || !(strokes.includes(paint) || fills.includes(paint))) return;
      graphics.isOpaque = state.opacity === 1 && !state.blends;
      graphics.beginPath(state.matrix, strokes.includes(paint), fills.includes(paint) ? state.fill : undefined);
      tracePath(path, graphics);
    },
  };
  fnArray.forEach((operator, at) => {
    graphics.layer = pen.collector.layer = at;
    graphics.tag = pen.collector.tag = tags.at(-1) ?? UNTAGGED;
    // An image that was left out still leaves the transformation that placed it.
    if (operator === ops.restore && fnArray[at - 1] === ops.transform) addImage();
    handlers[operator]?.(...((argsArray[at] ?? []) as never[]));
  });
  const { rules, drawings, images, paints } = graphics;
  return { ...pen.collector.finish(), rules, fills: graphics.fills, drawings, images, paints };
}

function tracePath(path: Float32Array, graphics: GraphicsCollector): void {
  for (let at = 0; at < path.length; ) {
    const step = path[at++];
    const points =
      step === PATH.curveTo
        ? 3
        : step === PATH.quadraticCurveTo
          ? 2
          : step === PATH.moveTo || step === PATH.lineTo
            ? 1
            : 0;
    if (points === 0) graphics.close();
    for (let point = 0; point < points; point++) {
      const x = path[at++] as number;
      const y = path[at++] as number;
      if (step === PATH.moveTo) graphics.moveTo(x, y);
      else if (step === PATH.lineTo) graphics.lineTo(x, y);
      else graphics.curveTo(x, y);
    }
  }
  graphics.endPath();
}

/** Where the next glyph goes. */
class Pen {
  readonly collector = new RunCollector();
  readonly #fonts: Map<string, FontData>;
  readonly #described = new Map<string, { font: Font; scale: number }>();
  #line: Matrix = IDENTITY;
  #x = 0;
  #y = 0;

  constructor(fonts: Map<string, FontData>) {
    this.#fonts = fonts;
  }

  start(line: Matrix): void {
    this.#line = line;
    this.#x = 0;
    this.#y = 0;
  }

  move(x: number, y: number): void {
    this.start(multiply([1, 0, 0, 1, x, y], this.#line));
  }

  show(glyphs: (Glyph | number)[], state: State): void {
    const { fontSize, stretch } = state;
    const data = this.#fonts.get(state.font) ?? {};
    const unit = data.fontMatrix?.[0] ?? 1 / UNITS_PER_EM;
    const [a, b, c, d, e, f] = multiply(this.#line, state.matrix);
    const length = Math.hypot(a, b) || 1;
    const { font, scale } = this.#describe(state, data, glyphs, unit);
    const size = Math.abs((fontSize * (a * d - b * c)) / length) * scale;
    const painted = inkOfMode(state.renderMode);
    const color = painted === "stroke" ? state.stroke : onPaper(state.fill, state.opacity);
    const ink = { color, isInvisible: !painted || (painted === "fill" && state.opacity === 0), isOptional: false };
    this.collector.setStyle(font, size, ink, a * fontSize * stretch, b * fontSize * stretch);
    for (const glyph of glyphs) {
      if (typeof glyph === "number") {
        if (data.vertical) this.#y -= (glyph / UNITS_PER_EM) * fontSize;
        else this.#x -= (glyph / UNITS_PER_EM) * fontSize * stretch;
        continue;
      }
      const width = glyph.width * unit * fontSize;
      const spacing = state.charSpacing + (glyph.isSpace ? state.wordSpacing : 0);
      const [x, y] = data.vertical ? [this.#x - width / 2, this.#y - fontSize] : [this.#x, this.#y + state.rise];
      this.collector.addGlyph(glyph.unicode, a * x + c * y + e, b * x + d * y + f, Math.abs(width * stretch) * length);
      if (data.vertical) this.#y += (glyph.vmetric?.[0] ?? -UNITS_PER_EM) * unit * fontSize + spacing;
      else this.#x += (width + spacing) * stretch;
    }
  }

  #describe(state: State, data: FontData, glyphs: (Glyph | number)[], unit: number): { font: Font; scale: number } {
    const isThickened = state.renderMode === FILL_AND_STROKE;
    const key = isThickened ? `${state.font}+` : state.font;
    let described = this.#described.get(key);
    if (!described) {
      const font = describeFont(data.name ?? "", {
        bold: isThickened || !!data.bold || !!data.black,
        italic: !!data.italic,
      });
      const first = glyphs.find((glyph) => typeof glyph !== "number");
      const scale = data.isType3Font && first ? Math.abs(first.width * unit) / USUAL_ADVANCE : 1;
      described = { font, scale: sizeCorrection(scale) };
      this.#described.set(key, described);
    }
    return described;
  }
}
