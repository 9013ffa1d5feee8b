export const BLOCK_BYTES = 512;
const CHECKSUM = { start: 148, end: 156 };

interface TarHeader {
  name: Buffer;
  size: number;
  /** The type flag, such as `0` for a file and `5` for a folder. */
  type: string;
}

/** Nothing, if the block fails its checksum. */
export function readTarHeader(block: Buffer): TarHeader | undefined {
  if (block.length < BLOCK_BYTES) return undefined;
  let unsigned = 0;
  let signed = 0;
  for (let at = 0; at < BLOCK_BYTES; at++) {
    const byte = at >= CHECKSUM.start && at < CHECKSUM.end ? 0x20 : (block[at] as number);
    unsigned += byte;
    signed += byte < 0x80 ? byte : byte - 0x100;
  }
  const checksum = readNumber(block.subarray(CHECKSUM.start, CHECKSUM.end));
  const size = readNumber(block.subarray(124, 136));
  // Some old tools summed signed bytes.
  if ((checksum !== unsigned && checksum !== signed) || !Number.isSafeInteger(size)) return undefined;
  const name = untilNul(block.subarray(0, 100));
  // GNU's format, whose magic ends in a space, keeps other things where POSIX has the start of a long name.
  const prefix = block.toString("latin1", 257, 263) === "ustar\0" ? untilNul(block.subarray(345, 500)) : undefined;
  return {
    name: prefix?.length ? Buffer.concat([prefix, Buffer.from("/"), name]) : name,
    size,
    type: String.fromCharCode(block[156] || 0x30),
  };
}

/** The `length key=value` records of a pax header. */
export function readPaxRecords(bytes: Buffer): Map<string, Buffer> {
  const records = new Map<string, Buffer>();
  for (let at = 0; at < bytes.length; ) {
    const space = bytes.indexOf(" ", at);
    const equals = bytes.indexOf("=", at);
    const end = at + Number(bytes.toString("latin1", at, space));
    if (!(at < space && space < equals && equals < end)) break;
    records.set(bytes.toString("latin1", space + 1, equals), bytes.subarray(equals + 1, end - 1));
    at = end;
  }
  return records;
}

export function untilNul(field: Buffer): Buffer {
  const end = field.indexOf(0);
  return end === -1 ? field : field.subarray(0, end);
}

/** Octal digits, or after a byte of 0x80 the number itself, for sizes from 8 GiB. */
function readNumber(field: Buffer): number {
  if (field[0] === 0x80) return field.subarray(1).reduce((number, byte) => number * 256 + byte, 0);
  const digits = untilNul(field).toString("latin1").trim();
  return /^[0-7]*$/.test(digits) ? Number.parseInt(digits || "0", 8) : Number.NaN;
}
