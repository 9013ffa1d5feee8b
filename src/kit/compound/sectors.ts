import { damagedFile } from "./damage.js";

/** Numbers from here up mark the end of a chain, or no entry. */
export const NO_SECTOR = 0xfffffffa;

/** Equal pieces of a run of bytes, with the table that says which piece follows which. */
export class Sectors {
  constructor(
    private readonly bytes: Buffer,
    private readonly size: number,
    private readonly table: Buffer,
    private readonly source: string,
  ) {}

  /** The chain that starts at `first`: `length` bytes of it, or else all. One that lies in one piece is not copied. */
  read(first: number, length?: number): Buffer {
    const { bytes, size, table, source } = this;
    const count = Math.ceil(bytes.length / size);
    const wanted = Math.ceil((length ?? Infinity) / size);
    const runs: [start: number, end: number][] = [];
    for (let sector = first, taken = 0; sector < NO_SECTOR && taken < wanted; taken++) {
      if (sector >= count) throw damagedFile(source, "a part of it lies past its end");
      if (taken >= count) throw damagedFile(source, "a chain of sectors loops");
      const last = runs.at(-1);
      if (last?.[1] === sector * size) last[1] += size;
      else runs.push([sector * size, (sector + 1) * size]);
      sector = sector * 4 + 4 <= table.length ? table.readUInt32LE(sector * 4) : NO_SECTOR;
    }
    // A loop is also there when the stated length ends the walk before the count of sectors does.
    const sorted = runs.length > 1 ? runs.toSorted((a, b) => a[0] - b[0]) : runs;
    if (sorted.some(([start], at) => start < (sorted[at - 1]?.[1] ?? 0)))
      throw damagedFile(source, "a chain of sectors loops");
    const pieces = runs.map(([start, end]) => bytes.subarray(start, end));
    const chain = pieces.length === 1 ? (pieces[0] as Buffer) : Buffer.concat(pieces);
    if (chain.length < (length ?? 0)) throw damagedFile(source, "a stream is shorter than its stated length");
    return chain.subarray(0, length);
  }
}
