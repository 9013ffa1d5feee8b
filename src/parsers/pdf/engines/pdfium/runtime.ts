import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import type { WrappedPdfiumModule } from "@embedpdf/pdfium";
import { missingAsset } from "../../../../core/optional.js";

/** PDFium's C functions, called without the package's wrappers, which halve the speed. Pointers are numbers. */
export type Api = Record<
  Extract<keyof WrappedPdfiumModule, `${"E" | "F"}PDF${string}` | `PDFiumExt_${string}`> | "malloc" | "free",
  (...values: number[]) => number
>;

interface Module {
  wasmExports: Api;
  HEAPU8: Uint8Array;
  HEAPU32: Uint32Array;
  HEAPF32: Float32Array;
  HEAPF64: Float64Array;
  addFunction(callback: (...values: number[]) => number, signature: string): number;
}

/** Wasm memory never shrinks, so an instance that has grown past this is given up. */
const MAX_HEAP_BYTES = 80 * 2 ** 20;
const SCRATCH_BYTES = 512;

/** One instance of the wasm module, shared by the files that are open. */
export class PdfiumRuntime {
  readonly api: Api;
  readonly memory: Module;
  /** Room for the results of one call. */
  readonly scratch: number;
  /** After a trap its memory cannot be trusted, and nothing may call it again. */
  hasTrapped = false;
  /** That of the last `color`, from 0 to 1. */
  opacity = 1;
  readonly #files = new Map<number, Uint8Array>();
  readonly #readBlock: number;

  constructor(module: Module) {
    this.memory = module;
    this.api = module.wasmExports;
    this.api.PDFiumExt_Init();
    this.scratch = this.api.malloc(SCRATCH_BYTES);
    this.#readBlock = module.addFunction((file, position, target, size) => {
      const block = this.#files.get(file)?.subarray(position >>> 0, (position >>> 0) + size);
      if (block?.length !== size) return 0;
      module.HEAPU8.set(block, target >>> 0);
      return 1;
    }, "iiiii");
  }

  get isSpent(): boolean {
    return this.hasTrapped || this.memory.HEAPU8.length > MAX_HEAP_BYTES;
  }

  /** An FPDF_FILEACCESS, through which PDFium reads the bytes without a copy of the whole file. */
  addFile(bytes: Uint8Array): number {
    const file = this.api.malloc(12);
    this.memory.HEAPU32.set([bytes.length, this.#readBlock, file], file >>> 2);
    this.#files.set(file, bytes);
    return file;
  }

  removeFile(file: number): void {
    this.#files.delete(file);
    this.api.free(file);
  }

  float(index: number): number {
    return this.memory.HEAPF32[(this.scratch >>> 2) + index] as number;
  }

  integer(index: number): number {
    return this.memory.HEAPU32[(this.scratch >>> 2) + index] as number;
  }

  /** Calls a function that writes red, green, blue and alpha. Nothing is returned for an invisible colour. */
  color(get: Api["FPDFPageObj_GetFillColor"], object: number): number | undefined {
    const at = this.scratch;
    const isKnown = get(object, at, at + 4, at + 8, at + 12) !== 0;
    this.opacity = isKnown ? this.integer(3) / 0xff : 1;
    if (!isKnown) return 0;
    return this.opacity === 0 ? undefined : (this.integer(0) << 16) | (this.integer(1) << 8) | this.integer(2);
  }

  /** A copy of what `fill` writes into a buffer of this size. */
  readBytes(size: number, fill: (buffer: number) => unknown): Uint8Array {
    const buffer = this.api.malloc(size + 1) >>> 0;
    if (!buffer) throw new Error("it is too large for the memory");
    fill(buffer);
    const bytes = this.memory.HEAPU8.slice(buffer, buffer + size);
    this.api.free(buffer);
    return bytes;
  }

  /** A text entry of a dictionary. */
  readEntry(get: Api["FPDF_GetMetaText"], owner: number, name: string): string {
    return this.withString(name, (key) => this.readString((buffer, size) => get(owner, key, buffer, size)));
  }

  withString<Result>(text: string, use: (pointer: number) => Result, encoding: BufferEncoding = "utf8"): Result {
    const bytes = Buffer.from(`${text}\0`, encoding);
    const pointer = this.api.malloc(bytes.length);
    this.memory.HEAPU8.set(bytes, pointer >>> 0);
    const result = use(pointer);
    this.api.free(pointer);
    return result;
  }

  /** Calls a function that fills a buffer and returns the size that it needs, with the closing NUL. */
  readString(
    fill: (buffer: number, size: number) => number,
    encoding: "utf16le" | "latin1" | "utf8" = "utf16le",
  ): string {
    const size = fill(this.scratch, SCRATCH_BYTES);
    const buffer = size > SCRATCH_BYTES ? this.api.malloc(size) : this.scratch;
    if (buffer !== this.scratch) fill(buffer, size);
    const length = Math.max(0, size - (encoding === "utf16le" ? 2 : 1));
    const text = Buffer.from(this.memory.HEAPU8.buffer, buffer >>> 0, length).toString(encoding);
    if (buffer !== this.scratch) this.api.free(buffer);
    return text;
  }
}

let compiled: Promise<WebAssemblyModule> | undefined;
let current: Promise<PdfiumRuntime> | undefined;

/** The shared instance, or a new one if that is spent. */
export async function currentRuntime(): Promise<PdfiumRuntime> {
  current ??= start();
  const seen = current;
  const runtime = await seen;
  if (!runtime.isSpent) return runtime;
  if (current === seen) current = start();
  return currentRuntime();
}

type WebAssemblyModule = object;
declare const WebAssembly: {
  compile(bytes: Uint8Array): Promise<WebAssemblyModule>;
  Instance: new (module: WebAssemblyModule, imports: object) => object;
};

async function start(): Promise<PdfiumRuntime> {
  compiled ??= readWasm().then((bytes) => WebAssembly.compile(bytes));
  const [module, { init }] = await Promise.all([compiled, import("@embedpdf/pdfium")]);
  const silent = (): void => {};
  const globals = new Set(Object.getOwnPropertyNames(globalThis));
  const { pdfium } = await init({
    print: silent,
    printErr: silent,
    instantiateWasm: (imports: object, receive: (instance: object) => object) =>
      receive(new WebAssembly.Instance(module, imports)),
  } as Parameters<typeof init>[0]).finally(() => removeWarningGetters(globals));
  return new PdfiumRuntime(pdfium as unknown as Module);
}

/** The package's debug build defines a global getter for each symbol that it lacks, such as `buffer`, only to warn. */
function removeWarningGetters(before: Set<string>): void {
  for (const name of Object.getOwnPropertyNames(globalThis)) {
    if (before.has(name)) continue;
    const { get, set, enumerable } = Object.getOwnPropertyDescriptor(globalThis, name) ?? {};
    if (get && !set && !enumerable) Reflect.deleteProperty(globalThis, name);
  }
}

async function readWasm(): Promise<Uint8Array> {
  try {
    return await readFile(createRequire(import.meta.url).resolve("@embedpdf/pdfium/pdfium.wasm"));
  } catch (cause) {
    throw missingAsset("The PDF engine's pdfium.wasm", cause);
  }
}
