// Nearly all the time of clustering goes into dot products. JavaScript has no SIMD and checks each index,
// so this one loop is WebAssembly. It is short enough to be assembled here, with no build step and no file to ship.

/** Node's types lack it. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (size: { initial: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: { products: Products } };
};

/**
 * Takes the byte addresses of four rows, of two more, and the bytes in a row, which must be a multiple of 16.
 * Writes eight dot products to the start of the memory: the four with the fifth row, then the four with the sixth.
 */
type Products = (a0: number, a1: number, a2: number, a3: number, b0: number, b1: number, rowBytes: number) => void;

export interface Kernel {
  memory: Float64Array;
  products: Products;
}

export const PRODUCT_COUNT = 8;
/** All that a 32-bit memory holds. */
export const MAX_KERNEL_NUMBERS = 2 ** 29;
const PAGE_BYTES = 2 ** 16;

type Code = (number | Code)[];

const I32 = 0x7f;
const V128 = 0x7b;
const END = 0x0b;
const get = (local: number): Code => [0x20, local];
const set = (local: number, value: Code): Code => [value, 0x21, local];
const loop = (body: Code, repeatIf: Code): Code => [0x03, 0x40, body, repeatIf, 0x0d, 0, END];
const i32 = {
  /** For values below 64. */
  of: (value: number): Code => [0x41, value],
  add: (a: Code, b: Code): Code => [a, b, 0x6a],
  below: (a: Code, b: Code): Code => [a, b, 0x49],
};
const f64 = {
  add: (a: Code, b: Code): Code => [a, b, 0xa0],
  store: (address: Code, value: Code): Code => [address, value, 0x39, 3, 0],
};
const f64x2 = {
  load: (address: Code): Code => [address, 0xfd, 0x00, 4, 0],
  lane: (pair: Code, lane: number): Code => [pair, 0xfd, 0x21, lane],
  add: (a: Code, b: Code): Code => [a, b, 0xfd, 0xf0, 0x01],
  multiply: (a: Code, b: Code): Code => [a, b, 0xfd, 0xf2, 0x01],
};

/** Four rows against two keep eight sums in registers, and use each number that is loaded several times. */
function productsFunction(): Code {
  const [rowBytes, offset] = [6, 7];
  const pairOf = (row: number): number => 8 + row;
  const sumOf = (product: number): number => 14 + product;
  const products = [...Array(PRODUCT_COUNT).keys()];
  const load = (row: number): Code => set(pairOf(row), f64x2.load(i32.add(get(row), get(offset))));
  const accumulate = (product: number): Code => {
    const term = f64x2.multiply(get(pairOf(product % 4)), get(pairOf(product < 4 ? 4 : 5)));
    return set(sumOf(product), f64x2.add(get(sumOf(product)), term));
  };
  const total = (product: number): Code =>
    f64.add(f64x2.lane(get(sumOf(product)), 0), f64x2.lane(get(sumOf(product)), 1));
  const step = [load(4), load(5), [0, 1, 2, 3].map((row) => [load(row), accumulate(row), accumulate(row + 4)])];
  const locals = [2, [1, I32], [6 + PRODUCT_COUNT, V128]];
  return [
    locals,
    loop([step, set(offset, i32.add(get(offset), i32.of(16)))], i32.below(get(offset), get(rowBytes))),
    products.map((product) => f64.store(i32.of(8 * product), total(product))),
    END,
  ];
}

const bytesOf = (code: Code): number[] => code.flatMap((part) => (typeof part === "number" ? part : bytesOf(part)));

/** Puts the length in front, as two bytes of LEB128. */
function sized(code: Code): Code {
  const { length } = bytesOf(code);
  return [0x80 | (length & 0x7f), length >> 7, code];
}

function assemble(): Uint8Array {
  const name = (text: string): Code => sized([...Buffer.from(text)]);
  const sectionOfOne = (id: number, entry: Code): Code => [id, sized([1, entry])];
  const header = [...Buffer.from("\0asm"), 1, 0, 0, 0];
  const type = sectionOfOne(1, [0x60, 7, Array(7).fill(I32), 0]);
  const importedMemory = sectionOfOne(2, [name("points"), name("memory"), 0x02, 0, 1]);
  const declaration = sectionOfOne(3, [0]);
  const exported = sectionOfOne(7, [name("products"), 0x00, 0]);
  const body = sectionOfOne(10, sized(productsFunction()));
  return Uint8Array.from(bytesOf([header, type, importedMemory, declaration, exported, body]));
}

let compiled: object | undefined;

/** The kernel, with a memory of its own for this many numbers. */
export function createKernel(numbers: number): Kernel {
  compiled ??= new WebAssembly.Module(assemble());
  const memory = new WebAssembly.Memory({ initial: Math.ceil((8 * numbers) / PAGE_BYTES) });
  const { products } = new WebAssembly.Instance(compiled, { points: { memory } }).exports;
  return { memory: new Float64Array(memory.buffer, 0, numbers), products };
}
