import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { importOptional, missingAsset } from "../../../../core/optional.js";

export type Pdfjs = typeof import("pdfjs-dist/legacy/build/pdf.mjs");

interface Library {
  pdfjs: Pdfjs;
  /** A folder of the package, as pdf.js wants it named. */
  folder(name: string): string;
}

let loading: Promise<Library> | undefined;

export function loadPdfjs(): Promise<Library> {
  loading ??= load();
  return loading;
}

async function load(): Promise<Library> {
  // Node 20 lacks it.
  (Promise as { withResolvers?: unknown }).withResolvers ??= withResolvers;
  const pdfjs = await importOptional("pdfjs-dist", "The pdfjs engine", () => import("pdfjs-dist/legacy/build/pdf.mjs"));
  try {
    const root = dirname(createRequire(import.meta.url).resolve("pdfjs-dist/package.json"));
    return { pdfjs, folder: (name) => `${join(root, name)}/` };
  } catch (cause) {
    throw missingAsset("The folder of pdfjs-dist's character maps", cause);
  }
}

function withResolvers(): object {
  let settlers = {};
  const promise = new Promise((resolve, reject) => {
    settlers = { resolve, reject };
  });
  return { promise, ...settlers };
}
