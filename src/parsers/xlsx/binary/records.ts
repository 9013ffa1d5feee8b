import { limitExceeded } from "../../../core/limits.js";
import { damagedFile } from "../../../kit/compound/damage.js";
import type { Package } from "../../../kit/office/package.js";
import type { CellRange } from "../../../kit/sheet/merges.js";

/** Takes a record of a part of an XLSB file (MS-XLSB). */
type TakeRecord = (type: number, body: Buffer) => void;

/** Streams a part's records to `take`, and yields after each piece. `wanted` saves cutting out the others. */
export async function* streamRecords(
  file: Package,
  path: string,
  take: TakeRecord,
  { wanted, charged = false }: { wanted?: ReadonlySet<number>; charged?: boolean } = {},
): AsyncGenerator<void> {
  const { limits } = file.context;
  let rest: Buffer = Buffer.alloc(0);
  for await (const piece of file.archive.stream(file.entry(path), { charged })) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, piece]) : piece;
    let [at, done] = [0, 0];
    // Seven bits to a byte, the lowest first.
    const number = (maxBytes: number): number => {
      let value = 0;
      for (let shift = 0; shift < maxBytes * 7; shift += 7) {
        const byte = bytes[at++] ?? 0;
        value |= (byte & 0x7f) << shift;
        if (byte < 0x80) break;
      }
      return value;
    };
    while (at < bytes.length) {
      const type = number(2);
      const length = number(4);
      if (length > limits.maxRecordBytes)
        throw limitExceeded(file.source, `a record of ${path}`, "maxRecordBytes", limits);
      at += length;
      if (at > bytes.length) break;
      if (!wanted || wanted.has(type)) take(type, bytes.subarray(at - length, at));
      done = at;
    }
    rest = bytes.subarray(done);
    yield;
  }
  if (rest.length > 0) throw damagedFile(file.source, `its part ${path} ends inside a record`);
}

export async function eachRecord(
  file: Package,
  path: string | undefined,
  take: TakeRecord,
  wanted?: ReadonlySet<number>,
): Promise<void> {
  if (file.has(path)) for await (const _ of streamRecords(file, path, take, { wanted }));
}

/** Where the string at `at` ends. The largest length stands for no string. */
export const endOfString = (body: Buffer, at: number): number => at + 4 + Math.max(body.readInt32LE(at), 0) * 2;

export const stringAt = (body: Buffer, at: number): string => body.toString("utf16le", at + 4, endOfString(body, at));

export const wideRangeOf = (body: Buffer): CellRange => ({
  top: body.readUInt32LE(0) + 1,
  bottom: body.readUInt32LE(4) + 1,
  left: body.readUInt32LE(8) & 0x3fff,
  right: body.readUInt32LE(12) & 0x3fff,
});
