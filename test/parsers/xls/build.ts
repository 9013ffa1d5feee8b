import { createHash } from "node:crypto";
import { rc4 } from "../../../src/kit/crypto/rc4.js";
import { compound, numbers } from "../../support/compound.js";

export const record = (type: number, ...parts: Buffer[]) => {
  const body = Buffer.concat(parts);
  return Buffer.concat([numbers(2, type, body.length), body]);
};
export const double = (value: number) => Buffer.from(Float64Array.of(value).buffer);
export const wide = (text: string, lengthBytes: 1 | 2 = 2) =>
  Buffer.concat([numbers(lengthBytes, text.length), numbers(1, 1), Buffer.from(text, "utf16le")]);
export const label = (row: number, column: number, text: string) =>
  record(0x204, numbers(2, row, column, 0), wide(text));
export const start = (kind: number, version = 0x600) => record(0x809, numbers(2, version, kind, 0, 0, 0, 0, 0, 0));
export const END = record(0x0a);

/** The stream of a workbook with one sheet. */
export function workbookStream(cells: Buffer[], globals: Buffer[] = [], version = 0x600) {
  const name = version === 0x600 ? wide("Tolls", 1) : Buffer.from("\x05Tolls");
  const head = (at: number) =>
    Buffer.concat([start(5, version), ...globals, record(0x85, numbers(4, at), numbers(2, 0), name), END]);
  return Buffer.concat([head(head(0).length), start(0x10, version), ...cells, END]);
}

export const workbook = (cells: Buffer[], globals?: Buffer[], version?: number) =>
  compound({ [version ? "Book" : "Workbook"]: workbookStream(cells, globals, version) });

/** A workbook whose records after `lock` are changed byte by byte. */
function locked(
  cells: Buffer[],
  lock: Buffer,
  encrypt: (byte: number, at: number, start: number, end: number) => number,
) {
  const stream = workbookStream(cells, [record(0x2f, lock)]);
  for (let at = 0; at < stream.length; ) {
    const [type, from] = [stream.readUInt16LE(at), at + 4];
    at = from + stream.readUInt16LE(at + 2);
    if (type === 0x809 || type === 0x2f) continue;
    for (let next = from + (type === 0x85 ? 4 : 0); next < at; next++)
      stream[next] = encrypt(stream[next]!, next, from, at);
  }
  return compound({ Workbook: stream });
}

export function lockedWithRc4(cells: Buffer[], password: string) {
  const md5 = (...parts: Buffer[]) => createHash("md5").update(Buffer.concat(parts)).digest();
  const [salt, secret] = [Buffer.alloc(16, 7), Buffer.alloc(16, 9)];
  const salted = [md5(Buffer.from(password, "utf16le")).subarray(0, 5), salt];
  const base = md5(...Array(16).fill(salted).flat()).subarray(0, 5);
  const key = (block: number) => md5(base, numbers(4, block));
  const pads = [0, 1, 2, 3].map((block) => rc4(key(block), Buffer.alloc(1024)));
  const lock = Buffer.concat([numbers(2, 1, 1, 1), salt, rc4(key(0), Buffer.concat([secret, md5(secret)]))]);
  return locked(cells, lock, (byte, at) => byte ^ pads[at >> 10]![at & 1023]!);
}

/** Under Excel's own password, whose key and verifier are known. */
export function lockedWithXor(cells: Buffer[]) {
  const turn = (byte: number, bits: number) => ((byte << bits) | (byte >> (8 - bits))) & 255;
  const pad = Buffer.from("VelvetSweatshop\xbb", "latin1").map((byte, at) => turn(byte ^ (at & 1 ? 0xb3 : 0x59), 2));
  return locked(cells, numbers(2, 0, 0xb359, 0x9a0a), (byte, at, from, end) =>
    turn(byte ^ pad[(end + at - from) & 15]!, 5),
  );
}
