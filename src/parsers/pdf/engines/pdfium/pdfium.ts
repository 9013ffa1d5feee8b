import { DocsluiceError } from "../../../../core/errors.js";
import type { Bitmap } from "../../../../kit/pictures/png.js";
import { findSuspects, type Suspect } from "../../hidden.js";
import { type Box, mapBox, pageMatrix, turnMatrix } from "../../matrix.js";
import type { Bookmark, HiddenRun, Page } from "../../page.js";
import { byPage, damageError, type PdfFile, type PdfInput, passwordError, protectionError } from "../engine.js";
import { readAnnotations } from "./annotations.js";
import { type PdfAttachment, readBookmarks, readListedAttachment, readPinnedAttachments, readXfa } from "./catalog.js";
import { drawView, shownBounds, type View } from "./draw.js";
import { readObjects } from "./graphics.js";
import { renderForOcr } from "./render.js";
import { currentRuntime, type PdfiumRuntime } from "./runtime.js";
import { readTags } from "./tags.js";
import { readText } from "./text.js";
import { findShown } from "./visibility.js";

const LOAD_ERROR = { password: 4, security: 5 };
const FORM = { dynamicXfa: 2, staticXfa: 3 };

/** A document inside one instance of the wasm module. */
interface Handles {
  runtime: PdfiumRuntime;
  file: number;
  document: number;
  /** The highest number of a page that has been asked for. */
  furthestPage: number;
  form?: { info: number; environment: number };
}

/** This build of PDFium has no JavaScript engine, so a file's scripts cannot run. */
export class PdfiumFile implements PdfFile {
  pageCount = 0;
  title = "";
  author = "";
  attachmentCount = 0;
  isDynamicXfa = false;
  #isTagged = false;
  #bookmarks = new Map<number, Bookmark[]>();
  /** The places of images that text has shown through. A stamp is on every page, and need be tried only once. */
  readonly #clearImages = new Set<string>();
  readonly #input: PdfInput;
  #handles: Handles | undefined;

  private constructor(input: PdfInput) {
    this.#input = input;
  }

  static async open(input: PdfInput): Promise<PdfiumFile> {
    const file = new PdfiumFile(input);
    try {
      await file.#use(({ runtime, document }) => {
        const { api } = runtime;
        file.pageCount = api.FPDF_GetPageCount(document);
        file.title = runtime.readEntry(api.FPDF_GetMetaText, document, "Title");
        file.author = runtime.readEntry(api.FPDF_GetMetaText, document, "Author");
        file.attachmentCount = api.FPDFDoc_GetAttachmentCount(document);
        const formType = api.FPDF_GetFormType(document);
        const hasFields = (): boolean => api.EPDFPage_GetAnnotCountRaw(document, 0) > 0;
        file.isDynamicXfa =
          formType === FORM.dynamicXfa || (formType === FORM.staticXfa && file.pageCount === 1 && !hasFields());
        file.#isTagged = api.FPDFCatalog_IsTagged(document) !== 0;
        file.#bookmarks = byPage(readBookmarks(runtime, document));
      });
    } catch (error) {
      throw error instanceof DocsluiceError ? error : damageError(input, error);
    }
    return file;
  }

  readPage(number: number): Promise<Page> {
    return this.#usePage(number, (handles, page) => {
      const { runtime, document } = handles;
      runtime.api.FPDF_GetPageBoundingBox(page, runtime.scratch);
      const left = runtime.float(0);
      const top = runtime.float(1);
      const right = runtime.float(2);
      const bottom = runtime.float(3);
      const toPage = pageMatrix(left, top);
      const { graphics, texts, objects } = readObjects(runtime, page, toPage);
      const content: Page = {
        width: right - left,
        height: top - bottom,
        toShown: turnMatrix(90 * runtime.api.FPDFPage_GetRotation(page), right - left, top - bottom),
        ...readText(runtime, page, left, top, texts),
        ...graphics,
        ...readAnnotations({ runtime, document, page, toPage, form: () => formOf(handles) }),
        tags: this.#isTagged ? readTags(runtime, page) : [],
        label: runtime.readString((buffer, size) => runtime.api.FPDF_GetPageLabel(document, number - 1, buffer, size)),
        bookmarks: this.#bookmarks.get(number),
      };
      content.hidden = this.#findHidden(content, (suspects) => findShown(runtime, page, objects, suspects));
      return content;
    });
  }

  /** Places and colours name the suspects, and a drawing of the page decides. */
  #findHidden(page: Page, areShown: (suspects: HiddenRun[]) => boolean[]): HiddenRun[] {
    const keyOf = ({ cover }: Suspect): string =>
      cover?.isImage ? `${cover.left} ${cover.top} ${cover.right} ${cover.bottom}` : "";
    const suspects = findSuspects(page).filter((suspect) => !this.#clearImages.has(keyOf(suspect)));
    const tried = suspects.filter(({ why, isDoubtful }) => isDoubtful || why === "covered" || why === "unseen colour");
    if (tried.length === 0) return suspects;
    const verdicts = areShown(
      tried.map(({ run, why, box }) => ({
        run,
        why,
        box: mapBox(page.toShown, box.left, box.top, box.right, box.bottom),
      })),
    );
    const shown = new Set(tried.filter((_, at) => verdicts[at]));
    const hidden = suspects.filter((suspect) => !shown.has(suspect));
    for (const suspect of shown) if (suspect.cover?.isImage) this.#clearImages.add(keyOf(suspect));
    for (const suspect of hidden) this.#clearImages.delete(keyOf(suspect));
    return hidden;
  }

  /** `admit` hears each size before the bytes are copied out, and may throw. */
  listedAttachment(index: number, admit: (size: number) => void): Promise<PdfAttachment> {
    return this.#use(({ runtime, document }) => readListedAttachment(runtime, document, index, admit));
  }

  pinnedAttachments(number: number, admit: (size: number) => void): Promise<PdfAttachment[]> {
    return this.#usePage(number, ({ runtime }, page) => readPinnedAttachments(runtime, page, admit));
  }

  xfa(admit: (size: number) => void): Promise<Uint8Array[]> {
    return this.#use(({ runtime, document }) => readXfa(runtime, document, admit));
  }

  render(number: number): Promise<Bitmap> {
    return this.#usePage(number, ({ runtime }, page) => renderForOcr(runtime, page));
  }

  /** The page as a viewer shows it, in points. */
  shownBounds(number: number): Promise<Box> {
    return this.#usePage(number, ({ runtime }, page) => shownBounds(runtime, page));
  }

  draw(number: number, view: View): Promise<Bitmap> {
    return this.#usePage(number, ({ runtime }, page) => drawView(runtime, page, view));
  }

  async close(): Promise<void> {
    this.#release();
  }

  async #usePage<Result>(
    number: number,
    work: (handles: Handles, page: number) => Result | undefined,
  ): Promise<Result> {
    const result = await this.#use((handles) => {
      const { api } = handles.runtime;
      const page = api.FPDF_LoadPage(handles.document, number - 1);
      const isBehind = number < handles.furthestPage;
      handles.furthestPage = Math.max(handles.furthestPage, number);
      // PDFium walks the tree of pages once. A missing page that it has passed makes it lose count, and from then on
      // it gives the wrong pages, so the file is opened anew.
      if (!page && isBehind) this.#release();
      if (!page) return undefined;
      const value = work(handles, page);
      api.FPDF_ClosePage(page);
      return value;
    });
    if (result === undefined) throw new Error("its data is missing or damaged");
    return result;
  }

  /** Runs `work` in a sound instance. If the last one is spent, through this file or another, the file is opened anew. */
  async #use<Result>(work: (handles: Handles) => Result): Promise<Result> {
    let runtime = await currentRuntime();
    // Another file may have had its turn since.
    while (runtime.hasTrapped) runtime = await currentRuntime();
    if (this.#handles?.runtime !== runtime) this.#release();
    try {
      this.#handles ??= load(runtime, this.#input);
      return work(this.#handles);
    } catch (error) {
      if (!(error instanceof DocsluiceError)) runtime.hasTrapped = true;
      throw error;
    }
  }

  #release(): void {
    const handles = this.#handles;
    this.#handles = undefined;
    // A spent instance is dropped whole.
    if (!handles || handles.runtime.isSpent) return;
    const { runtime, form } = handles;
    try {
      if (form) {
        runtime.api.PDFiumExt_ExitFormFillEnvironment(form.environment);
        runtime.api.PDFiumExt_CloseFormFillInfo(form.info);
      }
      runtime.api.FPDF_CloseDocument(handles.document);
      runtime.removeFile(handles.file);
    } catch {
      runtime.hasTrapped = true;
    }
  }
}

function load(runtime: PdfiumRuntime, input: PdfInput): Handles {
  const { api } = runtime;
  const file = runtime.addFile(input.bytes);
  const open = (password: string): number =>
    runtime.withString(password, (text) => api.FPDF_LoadCustomDocument(file, text));
  // One password serves a whole folder, in which some files are locked against editing alone.
  const document = open("") || (input.password === undefined ? 0 : open(input.password));
  if (document) return { runtime, file, document, furthestPage: 0 };
  const reason = api.FPDF_GetLastError();
  runtime.removeFile(file);
  if (reason === LOAD_ERROR.password) throw passwordError(input);
  throw reason === LOAD_ERROR.security ? protectionError(input) : damageError(input);
}

function formOf(handles: Handles): number {
  const { api } = handles.runtime;
  if (!handles.form) {
    const info = api.PDFiumExt_OpenFormFillInfo();
    handles.form = { info, environment: api.PDFiumExt_InitFormFillEnvironment(handles.document, info) };
  }
  return handles.form.environment;
}
