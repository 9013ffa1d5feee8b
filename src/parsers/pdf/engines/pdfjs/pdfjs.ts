import type { PDFPageProxy } from "pdfjs-dist/legacy/build/pdf.mjs";
import { type Matrix, mapBox, pageMatrix, turnMatrix } from "../../matrix.js";
import type { FormField, Page } from "../../page.js";
import { damageError, type PdfFile, type PdfInput, passwordError, protectionError, tickText } from "../engine.js";
import { loadPdfjs, type Pdfjs } from "./library.js";
import { type FontData, readOperators } from "./operators.js";

/** pdf.js runs a file's scripts only in a sandbox that its viewer sets up, and none is set up here. */
export async function openPdfjs(input: PdfInput): Promise<PdfFile> {
  const { pdfjs, folder } = await loadPdfjs();
  const settings = {
    // pdf.js takes the buffer over.
    data: new Uint8Array(input.bytes),
    cMapUrl: folder("cmaps"),
    cMapPacked: true,
    standardFontDataUrl: folder("standard_fonts"),
    isEvalSupported: false,
    fontExtraProperties: true,
    // Images are not decoded.
    maxImageSize: 0,
    verbosity: pdfjs.VerbosityLevel.ERRORS,
  };
  const task = pdfjs.getDocument(settings);
  // Asked only when the empty password fails, so a file that is locked against editing alone opens with any.
  task.onPassword = (answer: (password: string | Error) => void, reason: number) =>
    answer(reason === pdfjs.PasswordResponses.NEED_PASSWORD && input.password ? input.password : new Error("refused"));
  try {
    const document = await task.promise;
    const { info } = await document.getMetadata().catch(() => ({ info: {} }));
    const entry = (name: string): string => {
      const value = (info as Record<string, unknown>)[name];
      return typeof value === "string" ? value : "";
    };
    return {
      pageCount: document.numPages,
      title: entry("Title"),
      author: entry("Author"),
      readPage: async (number) => readPage(pdfjs, await document.getPage(number)),
      close: () => task.destroy(),
    };
  } catch (error) {
    await task.destroy();
    const { name, message } = error as Error;
    if (name === "PasswordException") throw passwordError(input);
    throw /encryption/i.test(message) ? protectionError(input) : damageError(input, error);
  }
}

async function readPage(pdfjs: Pdfjs, page: PDFPageProxy): Promise<Page> {
  try {
    const [left = 0, bottom = 0, right = 0, top = 0] = page.view;
    const toPage = pageMatrix(left, top);
    const operators = await page.getOperatorList({ annotationMode: pdfjs.AnnotationMode.DISABLE });
    const fonts = new Map<string, FontData>();
    for (const [at, operator] of operators.fnArray.entries()) {
      if (operator !== pdfjs.OPS.dependency) continue;
      for (const id of operators.argsArray[at] as string[]) {
        if (/_f\d+$/.test(id) && !fonts.has(id)) fonts.set(id, await fontOf(page, id));
      }
    }
    return {
      width: right - left,
      height: top - bottom,
      toShown: turnMatrix(page.rotate, right - left, top - bottom),
      ...readOperators(pdfjs.OPS, operators, fonts, toPage),
      fields: (await page.getAnnotations()).flatMap((annotation) => fieldOf(annotation, toPage)),
    };
  } finally {
    page.cleanup();
  }
}

/** A font arrives just after the operators that use it, or never if pdf.js failed on it. */
const FONT_WAIT_MS = 2000;

function fontOf(page: PDFPageProxy, id: string): Promise<FontData> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, FONT_WAIT_MS, {});
    page.commonObjs.get(id, (font: FontData) => {
      clearTimeout(timer);
      resolve(font);
    });
  });
}

interface Annotation {
  subtype: string;
  rect: [number, number, number, number];
  hidden?: boolean;
  password?: boolean;
  contentsObj?: { str: string };
  fieldType?: string;
  fieldValue?: string | string[] | null;
  checkBox?: boolean;
  radioButton?: boolean;
  exportValue?: string;
  buttonValue?: string;
  options?: { exportValue: string; displayValue: string }[];
}

function fieldOf(annotation: Annotation, toPage: Matrix): FormField[] {
  const text = annotation.hidden || annotation.password ? "" : textOf(annotation);
  return text.trim() === "" ? [] : [{ ...mapBox(toPage, ...annotation.rect), text }];
}

function textOf({ subtype, contentsObj, fieldType, fieldValue, options, ...button }: Annotation): string {
  if (subtype === "FreeText") return contentsObj?.str ?? "";
  if (button.checkBox || button.radioButton) {
    return tickText(!!fieldValue && fieldValue !== "Off" && fieldValue === (button.exportValue ?? button.buttonValue));
  }
  if (fieldType !== "Tx" && fieldType !== "Ch") return "";
  const labelOf = (value: string): string =>
    options?.find((option) => option.exportValue === value)?.displayValue ?? value;
  return [fieldValue ?? []].flat().map(labelOf).join(", ");
}
