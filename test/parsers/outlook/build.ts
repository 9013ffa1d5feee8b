import { numbers, type Tree } from "../../support/compound.js";

/** By their ids in hexadecimal. A list holds the bytes of a text in a code page. */
type Properties = Record<string, string | number | Date | Buffer | [Buffer] | Tree>;

export function message(properties: Properties, parts: Tree = {}, headerBytes = 32): Tree {
  const fixed = [Buffer.alloc(headerBytes)];
  const tree = { ...parts };
  for (const [id, value] of Object.entries(properties)) {
    if (typeof value === "string") tree[`__substg1.0_${id}001F`] = Buffer.from(value, "utf16le");
    else if (Array.isArray(value)) tree[`__substg1.0_${id}001E`] = value[0];
    else if (typeof value === "number" || value instanceof Date) {
      const entry = Buffer.concat([numbers(2, value instanceof Date ? 0x40 : 3, Number.parseInt(id, 16))], 16);
      entry.writeBigUInt64LE(
        value instanceof Date ? BigInt(value.getTime() + 11_644_473_600_000) * 10_000n : BigInt(value),
        8,
      );
      fixed.push(entry);
    } else tree[`__substg1.0_${id}${Buffer.isBuffer(value) ? "0102" : "000D"}`] = value;
  }
  return { ...tree, "__properties_version1.0": Buffer.concat(fixed) };
}

const part = (kind: string) => (index: number, properties: Properties) => ({
  [`__${kind}_version1.0_#0000000${index}`]: message(properties, {}, 8),
});
export const [recipient, attached] = [part("recip"), part("attach")];

/** In the compressed form, though with no byte saved. */
export function packedRtf(rtf: string) {
  const body = Buffer.from(rtf.replace(/.{1,8}/gs, "\0$&"), "latin1");
  return Buffer.concat([numbers(4, body.length + 12, rtf.length), Buffer.from("LZFu\0\0\0\0"), body]);
}

export const attribute = (level: number, id: number, data: Buffer) =>
  Buffer.concat([
    numbers(1, level),
    numbers(2, id, 6),
    numbers(4, data.length),
    data,
    numbers(2, data.reduce((sum, byte) => sum + byte, 0) & 0xffff),
  ]);
export const tnef = (...attributes: Buffer[]) => Buffer.concat([Buffer.from("789f3e220100", "hex"), ...attributes]);
