import { Blob, DocsluiceError, type LoadOptions, loadDocuments, type Source, type Warning } from "../../src/index.js";

/** Loads a source and keeps its warnings. */
export async function load(source: Source | Source[], options: LoadOptions = {}) {
  const warnings: Warning[] = [];
  const documents = await loadDocuments(source, { onWarning: (warning) => warnings.push(warning), ...options });
  return { documents, texts: documents.map((document) => document.pageContent), warnings };
}

/** Loads bytes as a file of this name. A string is saved as UTF-8, so its encoding is still detected. */
export function loadAs(name: string, content: string | Uint8Array, options?: LoadOptions) {
  return load(Blob.fromData(Buffer.from(content), { source: name }), options);
}

/** A blob whose stream comes in chunks of these sizes, over and over. */
export function cutBlob(name: string, content: string | Uint8Array, sizes: number[]) {
  const bytes = Buffer.from(content);
  return new Blob({
    source: name,
    async *open() {
      for (let at = 0, turn = 0; at < bytes.length; turn++) {
        const end = at + sizes[turn % sizes.length]!;
        yield bytes.subarray(at, end);
        at = end;
      }
    },
  });
}

/** The DocsluiceError that the work must end in. */
export async function failure(work: Promise<unknown> | (() => unknown)) {
  try {
    await (typeof work === "function" ? work() : work);
  } catch (error) {
    if (error instanceof DocsluiceError) return error;
    throw error;
  }
  throw new Error("expected a DocsluiceError, but the work succeeded");
}
