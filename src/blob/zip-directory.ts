import { crc32 } from "node:zlib";
import type { Context } from "../core/context.js";
import { DocsluiceError } from "../core/errors.js";
import { collect } from "../core/iterables.js";
import { type Limits, limitExceeded } from "../core/limits.js";
import type { Blob } from "./blob.js";
import { asBuffer, joinBytes } from "./bytes.js";
import { decodeNames } from "./zip-names.js";

export interface ZipEntry {
  /** With `/` between folders. */
  name: string;
  /** The declared size when expanded. Reading holds the member to it. */
  size: number;
  isDirectory: boolean;
  encrypted: boolean;
  symlink: boolean;
  method: number;
  checksum: number;
  compressedSize: number;
  /** Where its local header starts. */
  start: number;
  /** Where the next member, or the directory, starts. */
  end: number;
}

const END = { signature: "PK\x05\x06", bytes: 22 };
const END_64 = { signature: "PK\x06\x06", bytes: 56 };
const LOCATOR_64 = { signature: 0x07064b50, bytes: 20 };
const RECORD = { signature: 0x02014b50, bytes: 46 };
const RECORD_START = "PK\x01\x02";
const DIGITAL_SIGNATURE = { signature: "PK\x05\x05", bytes: 6 };
/** The end records, and the longest comment that may follow them. */
const TAIL_BYTES = END_64.bytes + LOCATOR_64.bytes + END.bytes + 0xffff;
const SEE_ZIP_64 = 0xffffffff;
const EXTRA_ZIP_64 = 0x0001;
const EXTRA_UNICODE_NAME = 0x7075;
const FILE_KIND = 0o170000;
const SYMLINK = 0o120000;

export function damagedZip(source: string, what: string, cause?: unknown): DocsluiceError {
  const detail = `the ZIP structure is damaged or cut short (${what}). Get a fresh copy.`;
  return new DocsluiceError("MALFORMED", detail, cause === undefined ? { source } : { source, cause });
}

export async function readRange(blob: Blob, start: number, end: number, { signal }: Context): Promise<Buffer> {
  if (blob.data) return asBuffer(blob.data).subarray(start, end);
  return joinBytes(await collect(blob.stream({ signal, start, end })));
}

/** The members of an archive whose size is known, in at most two reads. */
export async function readDirectory(blob: Blob, context: Context): Promise<ZipEntry[]> {
  const { source, size = 0 } = blob;
  const { limits } = context;
  const tailStart = Math.max(0, size - TAIL_BYTES);
  const tail = await readRange(blob, tailStart, size, context);
  const found = findDirectory(tail, source);
  if (found.count > limits.maxMembers) throw limitExceeded(source, "its count of members", "maxMembers", limits);
  if (found.size > limits.maxBlobBytes) throw limitExceeded(source, "its list of members", "maxBlobBytes", limits);

  const signature = signatureBefore(tail, found.end);
  if (signature > 0) {
    // Some tools count the signature into the directory's size, and some do not.
    const first = tailStart + found.end - found.size;
    if (first >= 0 && (await readRange(blob, first, first + 4, context)).toString("latin1") === RECORD_START) {
      found.size = Math.max(0, found.size - signature);
    }
    found.end -= signature;
  }
  const start = tailStart + found.end - found.size;
  // Bytes put in front of an archive, as a self-extractor's are, move everything by the same amount.
  const shift = start - found.offset;
  if (shift < 0) throw damagedZip(source, "bytes are missing before its list of members");
  const records =
    start >= tailStart
      ? tail.subarray(start - tailStart, found.end)
      : await readRange(blob, start, start + found.size, context);

  const entries = readRecords(records, shift, source, limits);
  if (entries.length < found.count) throw damagedZip(source, "its list of members is incomplete");
  if (entries.some(({ name }) => /[\x80-\xFF]/.test(name))) await decodeEntryNames(entries, context);
  return completed(entries, start);
}

/** Their names are still their bytes, as Latin-1. */
function readRecords(records: Buffer, shift: number, source: string, limits: Limits): ZipEntry[] {
  const entries: ZipEntry[] = [];
  // Names are nearly always ASCII, and one conversion costs less than one for each.
  const text = records.toString("latin1");
  // Read to the end and not to the count, which some tools let wrap at 65,536.
  for (let at = 0; at < records.length; ) {
    const record = readRecord(records, text, at);
    if (!record) throw damagedZip(source, "its list of members cannot be read");
    record.entry.start += shift;
    if (entries.push(record.entry) > limits.maxMembers) {
      throw limitExceeded(source, "its count of members", "maxMembers", limits);
    }
    at = record.next;
  }
  return entries;
}

async function decodeEntryNames(entries: ZipEntry[], context: Context): Promise<void> {
  const names = await decodeNames(
    entries.map(({ name }) => Buffer.from(name, "latin1")),
    context,
  );
  for (const [at, entry] of entries.entries()) entry.name = names[at] as string;
}

function completed(entries: ZipEntry[], directoryStart: number): ZipEntry[] {
  let end = directoryStart;
  for (const entry of entries.toSorted((a, b) => b.start - a.start)) {
    if (entry.name.includes("\\")) entry.name = entry.name.replaceAll("\\", "/");
    entry.isDirectory = entry.name.endsWith("/");
    // Each member gets bytes of its own, so members that overlap, as in a bomb, fail when read.
    entry.end = end;
    end = Math.min(end, entry.start);
  }
  return entries;
}

/** `end` is where the directory ends within `tail`. */
function findDirectory(tail: Buffer, source: string): { count: number; size: number; offset: number; end: number } {
  const at = tail.length < END.bytes ? -1 : tail.lastIndexOf(END.signature, tail.length - END.bytes, "latin1");
  if (at === -1) throw damagedZip(source, "its list of members is missing");
  const locator = at - LOCATOR_64.bytes;
  if (locator >= END_64.bytes && tail.readUInt32LE(locator) === LOCATOR_64.signature) {
    const end = tail.lastIndexOf(END_64.signature, locator - END_64.bytes, "latin1");
    if (end === -1) throw damagedZip(source, "its ZIP64 record is missing");
    return { count: read64(tail, end + 32), size: read64(tail, end + 40), offset: read64(tail, end + 48), end };
  }
  if (tail.readUInt16LE(at + 4) !== 0) throw damagedZip(source, "it says that it is one part of a split archive");
  const count = tail.readUInt16LE(at + 10);
  return { count, size: tail.readUInt32LE(at + 12), offset: tail.readUInt32LE(at + 16), end: at };
}

/** The length of the digital signature that ends a directory at `end`, or 0. */
function signatureBefore(tail: Buffer, end: number): number {
  const { signature, bytes } = DIGITAL_SIGNATURE;
  for (
    let at = tail.indexOf(signature, 0, "latin1");
    at !== -1 && at + bytes <= end;
    at = tail.indexOf(signature, at + 1, "latin1")
  ) {
    if (at + bytes + tail.readUInt16LE(at + 4) === end) return end - at;
  }
  return 0;
}

/** `text` is the records as Latin-1. */
function readRecord(records: Buffer, text: string, at: number): { entry: ZipEntry; next: number } | undefined {
  if (at + RECORD.bytes > records.length || records.readUInt32LE(at) !== RECORD.signature) return undefined;
  const nameEnd = at + RECORD.bytes + records.readUInt16LE(at + 28);
  const extrasEnd = nameEnd + records.readUInt16LE(at + 30);
  const next = extrasEnd + records.readUInt16LE(at + 32);
  if (next > records.length) return undefined;
  const entry: ZipEntry = {
    name: text.slice(at + RECORD.bytes, nameEnd),
    size: records.readUInt32LE(at + 24),
    isDirectory: false,
    encrypted: (records.readUInt16LE(at + 8) & 1) === 1,
    symlink: (records.readUInt16LE(at + 40) & FILE_KIND) === SYMLINK,
    method: records.readUInt16LE(at + 10),
    checksum: records.readUInt32LE(at + 16),
    compressedSize: records.readUInt32LE(at + 20),
    start: records.readUInt32LE(at + 42),
    end: 0,
  };
  for (let extra = nameEnd; extra + 4 <= extrasEnd; extra += 4 + records.readUInt16LE(extra + 2)) {
    const id = records.readUInt16LE(extra);
    if (id !== EXTRA_ZIP_64 && id !== EXTRA_UNICODE_NAME) continue;
    const data = records.subarray(extra + 4, Math.min(extrasEnd, extra + 4 + records.readUInt16LE(extra + 2)));
    if (id === EXTRA_ZIP_64) applyZip64(entry, data);
    // The checksum shows whether a tool that knows nothing of this field has renamed the member since.
    else if (data.length > 5 && data.readUInt32LE(1) === crc32(Buffer.from(entry.name, "latin1")))
      entry.name = data.toString("latin1", 5);
  }
  return { entry, next };
}

function applyZip64(entry: ZipEntry, data: Buffer): void {
  let at = 0;
  for (const field of ["size", "compressedSize", "start"] as const) {
    if (entry[field] !== SEE_ZIP_64 || at + 8 > data.length) continue;
    entry[field] = read64(data, at);
    at += 8;
  }
}

const read64 = (bytes: Buffer, at: number): number => Number(bytes.readBigUInt64LE(at));
