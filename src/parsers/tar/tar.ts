import { isUtf8 } from "node:buffer";
import type { Blob } from "../../blob/blob.js";
import { chargeExpanded, checkExpanded } from "../../blob/budget.js";
import { decodeNames } from "../../blob/zip-names.js";
import { DocsluiceError } from "../../core/errors.js";
import { limitExceeded } from "../../core/limits.js";
import type { Document } from "../../model/document.js";
import type { ParseContext } from "../format.js";
import { isSystemFile, Members } from "../routing/members.js";
import { ByteReader } from "./byte-reader.js";
import { BLOCK_BYTES, readPaxRecords, readTarHeader, untilNul } from "./header.js";

// For a compressed file, which may be a tar.
export { BLOCK_BYTES, readTarHeader };

/** A member up to this size is held while it is parsed. A larger one streams. */
const HELD_BYTES = 2 ** 20;
/** Long names and attributes that come before one member take a few blocks. */
const MAX_PREAMBLE_BYTES = 8 * 2 ** 20;
const EMPTY_BLOCK = Buffer.alloc(BLOCK_BYTES);
/** Headers that describe the next member or the archive: pax, Solaris, and GNU's long names and volume label. */
const PREAMBLES = "xXgLKV";
const FILES = "07";
const FOLDERS = "5D";
const LINKS = "12";
const SPARSE = "S";

interface TarEntry {
  name: string;
  size: number;
  type: string;
}

export function parseTar(blob: Blob, context: ParseContext): AsyncGenerator<Document> {
  // Inside another archive, these bytes have been charged already.
  return readTar(blob, blob.stream({ signal: context.signal }), context, context.nesting > 0);
}

/** Reads `chunks`, which are the blob's bytes, in one pass. */
export async function* readTar(
  blob: Blob,
  chunks: AsyncIterable<Uint8Array>,
  context: ParseContext,
  isCharged: boolean,
): AsyncGenerator<Document> {
  const { source } = blob;
  const { limits, signal } = context;
  const reader = new ByteReader(chunks);
  const members = new Members(blob, context);
  const cutShort = (name: string): DocsluiceError => damaged(source, `it ends inside ${name}`);

  /** Goes on from the reader while that stands where it is wanted, and otherwise reads the archive again. */
  async function* stream(name: string, start: number, end: number): AsyncGenerator<Uint8Array> {
    let at = start;
    while (at < end && reader.position === at) {
      const chunk = await reader.some(end - at);
      if (chunk.length === 0) throw cutShort(name);
      at += chunk.length;
      yield chunk;
    }
    for await (const chunk of blob.stream({ signal, start: at, end })) {
      at += chunk.length;
      yield chunk;
    }
    if (at < end) throw cutShort(name);
  }

  try {
    let count = 0;
    for (
      let entry = await nextEntry(reader, source, context);
      entry;
      entry = await nextEntry(reader, source, context)
    ) {
      const { name, size, type } = entry;
      if (++count > limits.maxMembers) throw limitExceeded(source, "its count of members", "maxMembers", limits);
      if (!isCharged) chargeExpanded(size, source, context);
      else if (size > limits.maxExpandedBytes) checkExpanded(size, source, context);
      const start = reader.position;
      if (FOLDERS.includes(type) || name.endsWith("/") || isSystemFile(name)) {
        // Nothing in it is the user's.
      } else if (!FILES.includes(type)) {
        members.skip(name, LINKS.includes(type) ? "it is a link." : "it is a sparse file or a device.");
      } else if (size > HELD_BYTES) {
        yield* members.parse({ name, size, content: () => stream(name, start, start + size) });
      } else {
        const content = await reader.read(size);
        if (content.length < size) throw cutShort(name);
        yield* members.parse({ name, content });
      }
      if (!(await reader.skipTo(start + padded(size)))) throw cutShort(name);
    }
    // A gzip stream's checksum comes at its very end.
    await reader.skipTo(Infinity);
  } finally {
    await reader.close();
  }
}

/** The next member, with the reader at its first byte. Nothing at the archive's end mark. */
async function nextEntry(reader: ByteReader, source: string, context: ParseContext): Promise<TarEntry | undefined> {
  const first = reader.position;
  let longName: Buffer | undefined;
  let pax = new Map<string, Buffer>();
  for (;;) {
    const at = reader.position;
    const block = await reader.read(BLOCK_BYTES);
    if (block.equals(EMPTY_BLOCK)) return undefined;
    const header = readTarHeader(block);
    if (!header) {
      throw damaged(source, block.length < BLOCK_BYTES ? "its end mark is missing" : `no header at byte ${at}`);
    }
    if (PREAMBLES.includes(header.type)) {
      if (at - first + header.size > MAX_PREAMBLE_BYTES) throw damaged(source, `the header at byte ${at} is too long`);
      const data = (await reader.read(padded(header.size))).subarray(0, header.size);
      if (header.type === "L") longName = untilNul(data);
      else if (header.type.toLowerCase() === "x") pax = readPaxRecords(data);
      continue;
    }
    // The map of a sparse file's holes goes on in further blocks.
    for (let more = header.type === SPARSE && block[482]; more; ) more = (await reader.read(BLOCK_BYTES))[504];
    const size = Number(pax.get("size")?.toString() ?? header.size);
    if (!Number.isSafeInteger(size) || size < 0) throw damaged(source, `the size at byte ${at} is no number`);
    const isSparse = pax.has("GNU.sparse.name") || pax.has("GNU.sparse.size");
    const name = pax.get("GNU.sparse.name") ?? pax.get("path") ?? longName ?? header.name;
    return {
      name: await decodeName(name, context),
      size: header.type === "5" ? 0 : size,
      type: isSparse ? SPARSE : header.type,
    };
  }
}

/** On Unix, a name with an accented letter here and there is in Latin-1, not in a DOS code page. */
async function decodeName(name: Buffer, context: ParseContext): Promise<string> {
  if (isUtf8(name)) return name.toString();
  const latin = name.toString("latin1");
  return /[\x80-\x9F]|[\xA0-\xFF]{3}/.test(latin) ? ((await decodeNames([name], context))[0] as string) : latin;
}

const padded = (size: number): number => Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES;

function damaged(source: string, what: string): DocsluiceError {
  return new DocsluiceError("MALFORMED", `the tar archive is damaged or cut short (${what}). Get a fresh copy.`, {
    source,
  });
}
