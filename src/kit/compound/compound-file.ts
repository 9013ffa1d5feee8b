import { once } from "../../core/once.js";
import { damagedFile } from "./damage.js";
import { NO_SECTOR, Sectors } from "./sectors.js";

/** A folder in a compound file (MS-CFB). Names are matched in any case. Damage throws `MALFORMED` when it is met. */
export interface Storage {
  readonly name: string;
  /** The names of the streams and storages directly in it, in alphabetical order. */
  readonly names: string[];
  has(name: string): boolean;
  /** The bytes may be a view of the file's, so copy them before a change. */
  stream(name: string): Buffer | undefined;
  storage(name: string): Storage | undefined;
}

const SIGNATURE = Buffer.from("d0cf11e0a1b11ae1", "hex");
const HEADER_BYTES = 512;
/** The header lists this many sectors of the allocation table. Further sectors list the rest. */
const LISTED_IN_HEADER = 109;
const ENTRY_BYTES = 128;
const ENTRY = { nameLength: 64, type: 66, left: 68, right: 72, child: 76, start: 116, size: 120 };
const [STORAGE, STREAM] = [1, 2];
/** Smaller streams lie together in one, in sectors of 64 bytes. */
const MINI = { cutoff: 4096, sectorBytes: 64 };

export const isCompoundFile = (head: Buffer): boolean => head.subarray(0, SIGNATURE.length).equals(SIGNATURE);

/** The top storage of a compound file. */
export function openCompoundFile(bytes: Buffer, source: string): Storage {
  if (bytes.length < HEADER_BYTES) throw damagedFile(source, "it ends within its header");
  const size = bytes[30] === 12 ? 4096 : 512;
  const body = bytes.subarray(size);
  const sectors = new Sectors(body, size, allocationTable(bytes, body, size), source);
  const directory = sectors.read(bytes.readUInt32LE(48));
  if (directory.length < ENTRY_BYTES) throw damagedFile(source, "its list of contents is missing");
  const field = (id: number, offset: number): number => directory.readUInt32LE(id * ENTRY_BYTES + offset);
  const miniSectors = once(
    () =>
      new Sectors(sectors.read(field(0, ENTRY.start)), MINI.sectorBytes, sectors.read(bytes.readUInt32LE(60)), source),
  );
  /** An entry belongs to one storage, so no storage can hold itself. */
  const claimed = new Set([0]);
  let unread = bytes.length;

  function readStream(id: number): Buffer {
    const length = field(id, ENTRY.size);
    // Streams that shared their sectors could make a small file fill the memory.
    unread -= length;
    if (unread < 0) throw damagedFile(source, "its streams are longer than the file");
    if (length === 0) return Buffer.alloc(0);
    return (length < MINI.cutoff ? miniSectors() : sectors).read(field(id, ENTRY.start), length);
  }

  function readStorage(parent: number, name: string): Storage {
    const names: string[] = [];
    const members = new Map<string, { stream?: () => Buffer; storage?: () => Storage }>();
    const waiting = [field(parent, ENTRY.child)];
    for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) {
      const [id, at] = [next, next * ENTRY_BYTES];
      if (at + ENTRY_BYTES > directory.length || claimed.has(id)) continue;
      claimed.add(id);
      waiting.push(field(id, ENTRY.left), field(id, ENTRY.right));
      const type = directory[at + ENTRY.type];
      if (type !== STREAM && type !== STORAGE) continue;
      const own = directory.toString("utf16le", at, at + ENTRY.nameLength).split("\0", 1)[0] as string;
      names.push(own);
      members.set(
        own.toLowerCase(),
        type === STREAM ? { stream: once(() => readStream(id)) } : { storage: once(() => readStorage(id, own)) },
      );
    }
    return {
      name,
      names: names.sort(),
      has: (wanted) => members.has(wanted.toLowerCase()),
      stream: (wanted) => members.get(wanted.toLowerCase())?.stream?.(),
      storage: (wanted) => members.get(wanted.toLowerCase())?.storage?.(),
    };
  }
  return readStorage(0, "");
}

/** It covers the sectors that the file has and no more, whatever the header says. */
function allocationTable(header: Buffer, body: Buffer, size: number): Buffer {
  const sectorAt = (sector: number): Buffer => body.subarray(sector * size, (sector + 1) * size);
  const needed = Math.ceil(body.length / size / (size / 4));
  const table = Buffer.alloc(needed * size, 0xff);
  let list = header.subarray(76, 76 + LISTED_IN_HEADER * 4);
  let nextList = header.readUInt32LE(68);
  for (let filled = 0, at = 0; filled < needed; filled++, at += 4) {
    if (at === list.length) {
      const sector = sectorAt(nextList);
      if (nextList >= NO_SECTOR || sector.length < size) break;
      [list, nextList, at] = [sector.subarray(0, size - 4), sector.readUInt32LE(size - 4), 0];
    }
    sectorAt(list.readUInt32LE(at)).copy(table, filled * size);
  }
  return table;
}
