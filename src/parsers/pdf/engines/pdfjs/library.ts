import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { missingAsset, needs } from "../../../../core/optional.js";

export type Pdfjs = typeof import("pdfjs-dist/legacy/build/pdf.mjs");

interface PdfjsLibrary {
  pdfjs: Pdfjs;
  /** A folder of the package, as pdf.js wants it named. */
  folder(name: string): string;
}

let loading: Promise<PdfjsLibrary> | undefined;

export function loadPdfjs(): Promise<PdfjsLibrary> {
  loading ??= load();
  return loading;
}

async function load(): Promise<PdfjsLibrary> {
  // Node 20 lacks both, and without the second pdf.js reads every page as empty.
  supply(Promise, { withResolvers });
  supply(ArrayBuffer.prototype, { transferToFixedLength });
  const pdfjs = await import("pdfjs-dist/legacy/build/pdf.mjs").catch(needs("pdfjs-dist", "The pdfjs engine"));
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

function transferToFixedLength(this: ArrayBuffer, length = this.byteLength): ArrayBuffer {
  const moved = new Uint8Array(structuredClone(this, { transfer: [this] }));
  const result = new Uint8Array(length);
  result.set(moved.subarray(0, length));
  return result.buffer;
}

function supply(target: object, methods: object): void {
  for (const [name, value] of Object.entries(methods)) {
    if (!(name in target)) Object.defineProperty(target, name, { value, writable: true, configurable: true });
  }
}
