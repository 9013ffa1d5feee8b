import type { PDFPageProxy } from "pdfjs-dist/legacy/build/pdf.mjs";
import { findSuspects } from "../../hidden.js";
import { pageMatrix, turnMatrix } from "../../matrix.js";
import type { Page } from "../../page.js";
import { byPage, damageError, type PdfFile, type PdfInput, passwordError, protectionError } from "../engine.js";
import { sortAnnotations } from "./annotations.js";
import { readBookmarks, toTag } from "./catalog.js";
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
    const bookmarks = byPage(await readBookmarks(document));
    const { IsXFAPresent, IsAcroFormPresent } = info as Record<string, unknown>;
    const labels = await document.getPageLabels().catch(() => null);
    return {
      attachmentCount: (await document.getAttachments().catch(() => null))?.size ?? 0,
      isDynamicXfa: IsXFAPresent === true && IsAcroFormPresent !== true && document.numPages === 1,
      pageCount: document.numPages,
      title: entry("Title"),
      author: entry("Author"),
      readPage: async (number) => ({
        ...(await readPage(pdfjs, await document.getPage(number))),
        label: labels?.[number - 1],
        bookmarks: bookmarks.get(number),
      }),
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
    const tree = await page.getStructTree().catch(() => null);
    const content: Page = {
      width: right - left,
      height: top - bottom,
      toShown: turnMatrix(page.rotate, right - left, top - bottom),
      ...readOperators(pdfjs.OPS, operators, fonts, toPage),
      ...sortAnnotations(await page.getAnnotations(), toPage),
      tags: tree ? [toTag(tree)] : [],
    };
    // Without a drawing of the page, what is in doubt stays.
    content.hidden = findSuspects(content).filter(({ isDoubtful }) => !isDoubtful);
    return content;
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
