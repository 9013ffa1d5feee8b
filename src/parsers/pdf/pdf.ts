import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { init, type WrappedPdfiumModule } from "@embedpdf/pdfium";
import type { Blob } from "../../blob/blob.js";
import { type Context, warning } from "../../core/context.js";
import type { Document } from "../../core/document.js";
import { DocsluiceError } from "../../core/errors.js";
import { normalizeLineEnds } from "../../core/text.js";

const PASSWORD_ERROR = 4;

let loading: Promise<WrappedPdfiumModule> | undefined;

async function loadPdfium(): Promise<WrappedPdfiumModule> {
  const wasmBinary = await readFile(createRequire(import.meta.url).resolve("@embedpdf/pdfium/pdfium.wasm"));
  const module = await init({ wasmBinary });
  module.PDFiumExt_Init();
  return module;
}

export async function* parsePdf(blob: Blob, context: Context): AsyncGenerator<Document> {
  const { source } = blob;
  const bytes = await blob.bytes(context);
  loading ??= loadPdfium();
  const api = await loading;
  const { malloc, free } = api.pdfium.wasmExports;
  const data = malloc(bytes.length);
  (api.pdfium as unknown as { HEAPU8: Uint8Array }).HEAPU8.set(bytes, data);
  const document = api.FPDF_LoadMemDocument(data, bytes.length, "");
  try {
    if (!document && api.FPDF_GetLastError() === PASSWORD_ERROR) {
      throw new DocsluiceError("ENCRYPTED", "the PDF needs a password.", { source });
    }
    if (!document) throw new DocsluiceError("MALFORMED", "the PDF is damaged or cut short.", { source });
    const totalPages = api.FPDF_GetPageCount(document);
    for (let index = 0; index < totalPages; index++) {
      const page = api.FPDF_LoadPage(document, index);
      const textPage = api.FPDFText_LoadPage(page);
      const length = Math.max(0, api.FPDFText_CountChars(textPage));
      const buffer = malloc(length * 2 + 2);
      const text = api.FPDFText_GetText(textPage, 0, length, buffer) > 0 ? api.pdfium.UTF16ToString(buffer) : "";
      free(buffer);
      api.FPDFText_ClosePage(textPage);
      api.FPDF_ClosePage(page);
      const pageContent = normalizeLineEnds(text).replaceAll("\uFFFE", "").trim();
      if (pageContent) yield { pageContent, metadata: { page_number: index + 1, total_pages: totalPages } };
      else context.warn(warning("NO_TEXT_LAYER", source, `page ${index + 1} has no text layer.`));
    }
  } finally {
    if (document) api.FPDF_CloseDocument(document);
    free(data);
  }
}
