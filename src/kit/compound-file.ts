import type { Blob } from "../blob/blob.js";
import { withRandomAccess } from "../blob/zip.js";
import { readRange } from "../blob/zip-directory.js";
import type { Context } from "../core/context.js";

const SIGNATURE = Buffer.from("d0cf11e0a1b11ae1", "hex");
const HEADER_BYTES = 512;
/** The header lists this many sectors of the allocation table. Further sectors list the rest. */
const LISTED_IN_HEADER = 109;
const ENTRY_BYTES = 128;
/** Numbers from here up mark the end of a chain, or no entry. */
const NONE = 0xfffffffa;
/** Enough for a message with hundreds of attachments. A chain that loops ends here. */
const MAX_SECTORS = 1024;

export const isCompoundFile = (head: Buffer): boolean => head.subarray(0, SIGNATURE.length).equals(SIGNATURE);

/** The names at the top of a compound file, which say what it is. Those of embedded files lie deeper. */
export async function topLevelNames(given: Blob, context: Context): Promise<string[]> {
  const directory = await readCompoundDirectory(await withRandomAccess(given, context), context);
  const names: string[] = [];
  const seen = new Set<number>();
  const waiting = [numberAt(directory, 76)];
  for (let id = waiting.pop(); id !== undefined; id = waiting.pop()) {
    const at = id * ENTRY_BYTES;
    if (at + ENTRY_BYTES > directory.length || seen.has(id)) continue;
    seen.add(id);
    names.push(directory.toString("utf16le", at, at + 64).split("\0", 1)[0] as string);
    waiting.push(numberAt(directory, at + 68), numberAt(directory, at + 72));
  }
  return names;
}

async function readCompoundDirectory(blob: Blob, context: Context): Promise<Buffer> {
  const header = await readRange(blob, 0, HEADER_BYTES, context);
  const size = header[30] === 12 ? 4096 : 512;
  const perSector = size / 4;
  const read = async (sector: number): Promise<Buffer> => {
    const start = (sector + 1) * size;
    return start < (blob.size ?? 0) ? readRange(blob, start, start + size, context) : Buffer.alloc(0);
  };
  const tableSectors = Array.from({ length: LISTED_IN_HEADER }, (_, at) => numberAt(header, 76 + at * 4));
  for (let next = numberAt(header, 68), count = 0; next < NONE && count < MAX_SECTORS; count++) {
    const list = await read(next);
    for (let at = 0; at < perSector - 1; at++) tableSectors.push(numberAt(list, at * 4));
    next = numberAt(list, size - 4);
  }
  const sectors: Buffer[] = [];
  for (let next = numberAt(header, 48); next < NONE && sectors.length < MAX_SECTORS; ) {
    sectors.push(await read(next));
    next = numberAt(await read(tableSectors[Math.floor(next / perSector)] ?? NONE), (next % perSector) * 4);
  }
  return Buffer.concat(sectors);
}

const numberAt = (bytes: Buffer, at: number): number => (at + 4 <= bytes.length ? bytes.readUInt32LE(at) : NONE);
