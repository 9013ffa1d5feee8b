import { DocsluiceError } from "../../../../core/errors.js";
import type { Bitmap } from "../../../../kit/ocr/bitmap.js";
import { pageMatrix, turnMatrix } from "../../matrix.js";
import type { Page } from "../../page.js";
import { damageError, type PdfFile, type PdfInput, passwordError, protectionError } from "../engine.js";
import { readFields } from "./fields.js";
import { readGraphics } from "./graphics.js";
import { renderPage } from "./render.js";
import { currentRuntime, type PdfiumRuntime } from "./runtime.js";
import { readText } from "./text.js";

const LOAD_ERROR = { password: 4, security: 5 };

/** A document inside one instance of the wasm module. */
interface Handles {
  runtime: PdfiumRuntime;
  file: number;
  document: number;
  form?: { info: number; environment: number };
}

/** This build of PDFium has no JavaScript engine, so a file's scripts cannot run. */
export class PdfiumFile implements PdfFile {
  pageCount = 0;
  title = "";
  author = "";
  readonly #input: PdfInput;
  #handles: Handles | undefined;

  private constructor(input: PdfInput) {
    this.#input = input;
  }

  static async open(input: PdfInput): Promise<PdfiumFile> {
    const file = new PdfiumFile(input);
    try {
      await file.#use(({ runtime, document }) => {
        const info = (name: string): string =>
          runtime.withString(name, (key) =>
            runtime.readString((buffer, size) => runtime.api.FPDF_GetMetaText(document, key, buffer, size)),
          );
        file.pageCount = runtime.api.FPDF_GetPageCount(document);
        file.title = info("Title");
        file.author = info("Author");
      });
    } catch (error) {
      throw error instanceof DocsluiceError ? error : damageError(input, error);
    }
    return file;
  }

  readPage(number: number): Promise<Page> {
    return this.#usePage(number, (handles, page) => {
      const { runtime } = handles;
      runtime.api.FPDF_GetPageBoundingBox(page, runtime.scratch);
      const left = runtime.float(0);
      const top = runtime.float(1);
      const right = runtime.float(2);
      const bottom = runtime.float(3);
      const toPage = pageMatrix(left, top);
      return {
        width: right - left,
        height: top - bottom,
        toShown: turnMatrix(90 * runtime.api.FPDFPage_GetRotation(page), right - left, top - bottom),
        ...readText(runtime, page, left, top),
        ...readGraphics(runtime, page, toPage),
        fields: readFields(runtime, page, toPage, () => formOf(handles)),
      };
    });
  }

  render(number: number): Promise<Bitmap> {
    return this.#usePage(number, ({ runtime }, page) => renderPage(runtime, page));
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
  if (document) return { runtime, file, document };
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
