import type { Storage } from "./compound-file.js";
import { damagedFile } from "./damage.js";

const [SECTOR, MINI_SECTOR, ENTRY_BYTES] = [4096, 64, 128];
const [TABLE_SECTOR, CHAIN_END, NOTHING] = [-3, -2, -1];
const TYPE = { storage: 1, stream: 2, root: 5 };
/** The header lists this many sectors of the allocation table, which is enough for 450 MB. */
const MAX_TABLE_SECTORS = 109;

/** Streams laid end to end in sectors of one size, with the table that chains them. */
class Chains {
  readonly links: number[] = [];
  readonly pieces: Buffer[] = [];

  constructor(private readonly size: number) {}

  /** Returns its first sector. */
  add(bytes: Buffer): number {
    const first = this.links.length;
    for (let left = bytes.length; left > 0; left -= this.size)
      this.links.push(left > this.size ? this.links.length + 1 : CHAIN_END);
    this.pieces.push(bytes, Buffer.alloc((this.links.length - first) * this.size - bytes.length));
    return bytes.length > 0 ? first : CHAIN_END;
  }
}

function int32sLE(values: number[], length = values.length * 4): Buffer {
  const bytes = Buffer.alloc(length, 0xff);
  for (const [at, value] of values.entries()) bytes.writeInt32LE(value, at * 4);
  return bytes;
}

/** A storage as a compound file of its own, such as a message that is attached to another. */
export function saveStorage(top: Storage, source: string): Buffer {
  const [large, small] = [new Chains(SECTOR), new Chains(MINI_SECTOR)];
  const entries: Buffer[] = [];
  const addEntry = (name: string, type: number): Buffer => {
    const entry = Buffer.alloc(ENTRY_BYTES).fill(0xff, 68, 80);
    entry.writeUInt16LE(entry.write(name, 0, 62, "utf16le") + 2, 64);
    entry.set([type, 1], 66);
    entries.push(entry);
    return entry;
  };
  const root = addEntry("Root Entry", TYPE.root);
  const waiting: [Storage, Buffer][] = [[top, root]];
  for (const [storage, parent] of waiting) {
    // The parent points to its first member, and each member to the next.
    let [previous, field] = [parent, 76];
    for (const name of storage.names.toSorted((a, b) => a.length - b.length)) {
      previous.writeUInt32LE(entries.length, field);
      const [stream, inner] = [storage.stream(name), storage.storage(name)];
      const entry = addEntry(name, stream ? TYPE.stream : TYPE.storage);
      if (stream) entry.set(int32sLE([(stream.length < SECTOR ? small : large).add(stream), stream.length]), 116);
      else if (inner) waiting.push([inner, entry]);
      [previous, field] = [entry, 72];
    }
  }
  root.set(int32sLE([large.add(Buffer.concat(small.pieces)), small.links.length * MINI_SECTOR]), 116);
  const miniTable = large.add(int32sLE(small.links));
  const directory = large.add(Buffer.concat(entries));
  const count = Math.ceil(large.links.length / (SECTOR / 4 - 1));
  if (count > MAX_TABLE_SECTORS) throw damagedFile(source, "a file inside it is too large to take out");
  const tableSectors = Array.from({ length: count }, (_, at) => large.links.length + at);
  const header = Buffer.alloc(SECTOR).fill(NOTHING, 76, 512);
  header.write(`d0cf11e0a1b11ae1${"00".repeat(16)}3e000400feff0c000600`, "hex");
  const sectorsOf = (bytes: number): number => Math.ceil(bytes / SECTOR);
  const sizes = [sectorsOf(entries.length * ENTRY_BYTES), count, directory, 0, SECTOR];
  header.set(int32sLE([...sizes, miniTable, sectorsOf(small.links.length * 4), CHAIN_END, 0, ...tableSectors]), 40);
  const table = int32sLE([...large.links, ...tableSectors.map(() => TABLE_SECTOR)], count * SECTOR);
  return Buffer.concat([header, ...large.pieces, table]);
}
