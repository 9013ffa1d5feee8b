import { createHash } from "node:crypto";
import { appendFileSync } from "node:fs";
import { isRecord } from "../core/options.js";
import { type ByteRange, piecesOf, readStateLines, type StateLine, textInRange } from "./lines.js";
import {
  checkEntry,
  checkHeader,
  damagedState,
  type KnownFile,
  knownFile,
  type StateHeader,
  type SyncEntry,
} from "./store.js";

// A state file is JSON Lines: a header, a snapshot, its checksum, and then a journal to which each change is
// appended. docs/sync.md gives the format, which must always stay readable.

const WRITE_BYTES = 2 ** 20;
/** Where an entry's lists start. No JSON string can hold this, since its quotes would be escaped. */
const LISTS = ',"ids":[';

/** A file whose entry is at this place in the state file. */
export interface StoredFile extends KnownFile, ByteRange {}

interface StateContents {
  header?: StateHeader;
  files: Map<string, StoredFile>;
  /** Where the last whole line ends, if a killed run left half a line after it. */
  tornAt?: number;
}

/** The lists come last, so that a reader can leave them on disk. */
export function entryLine(key: string, { ids, hashes, texts, ...head }: SyncEntry): string {
  return JSON.stringify([key, { ...head, ids, hashes, texts }]);
}

export async function readContents(descriptor: number, path: string): Promise<StateContents> {
  const contents: StateContents = { files: new Map() };
  const checksum = createHash("sha256");
  let inSnapshot = true;
  let number = 0;
  const parse = (text: string): unknown => {
    try {
      return JSON.parse(text);
    } catch {
      throw damagedState(path, `line ${number} is not JSON`);
    }
  };
  /** The checksum vouches for the lists in a snapshot, so only a journal's are parsed. */
  const parseLine = (line: StateLine): { value: unknown; hasDocuments?: boolean } => {
    const lists = inSnapshot && number > 1 ? line.text.indexOf(LISTS) : -1;
    if (lists === -1) return { value: parse(line.isWhole ? line.text : textInRange(descriptor, line)) };
    const value = parse(`${line.text.slice(0, lists)}${LISTS}],"hashes":[]}]`);
    return { value, hasDocuments: line.text[lists + LISTS.length] !== "]" };
  };

  for await (const lines of readStateLines(descriptor)) {
    for (const line of lines) {
      if (line.isTorn && !inSnapshot && /^\[(?:"|$)/.test(line.text)) return { ...contents, tornAt: line.at };
      number++;
      const { value, hasDocuments } = parseLine(line);
      if (number === 1) contents.header = checkHeader(value, path);
      else if (Array.isArray(value) && typeof value[0] === "string") {
        const [key, entry] = value;
        if (value.length === 1) contents.files.delete(key);
        else contents.files.set(key, storedFile(checkEntry(entry, key, path), line, hasDocuments));
      } else if (inSnapshot && !line.isTorn && isRecord(value) && value.sha256 === checksum.digest("hex")) {
        inSnapshot = false;
      } else throw damagedState(path, `line ${number} does not fit the lines before it`);
      if (!inSnapshot) continue;
      for (const piece of line.isWhole ? [line.text] : piecesOf(descriptor, line)) checksum.update(piece);
      checksum.update("\n");
    }
  }
  // An empty file, as mktemp makes, is a new state.
  if (inSnapshot && number > 0) throw damagedState(path, "it is cut short");
  return contents;
}

export function storedFile(entry: SyncEntry, { at, size }: ByteRange, hasDocuments = entry.ids.length > 0): StoredFile {
  return Object.assign(knownFile(entry), { hasDocuments, at, size });
}

/** Writes lines and then their checksum. */
export class SnapshotWriter {
  readonly #checksum = createHash("sha256");
  readonly #buffer = Buffer.allocUnsafe(WRITE_BYTES);
  #filled = 0;
  #size = 0;

  constructor(private readonly descriptor: number) {}

  addLine(pieces: Iterable<Buffer>): ByteRange {
    const at = this.#size;
    for (const piece of pieces) this.#add(piece);
    const size = this.#size - at;
    this.#add(Buffer.from("\n"));
    return { at, size };
  }

  end(): void {
    this.#flush();
    appendFileSync(this.descriptor, `${JSON.stringify({ sha256: this.#checksum.digest("hex") })}\n`);
  }

  #add(piece: Buffer): void {
    this.#size += piece.length;
    for (let done = 0; done < piece.length; ) {
      const copied = piece.copy(this.#buffer, this.#filled, done);
      done += copied;
      this.#filled += copied;
      if (this.#filled === this.#buffer.length) this.#flush();
    }
  }

  #flush(): void {
    const bytes = this.#buffer.subarray(0, this.#filled);
    this.#checksum.update(bytes);
    appendFileSync(this.descriptor, bytes);
    this.#filled = 0;
  }
}
