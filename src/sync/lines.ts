import { read, readSync } from "node:fs";
import { promisify } from "node:util";

const LINE_FEED = 0x0a;
const SPACE = 0x20;
/** One buffer serves a whole file, so reading takes the same memory however long its lines are. */
const BUFFER_BYTES = 2 ** 20;

const readInto = promisify(read);

/** Some bytes of a file. */
export interface ByteRange {
  at: number;
  size: number;
}

/** The range leaves out the line end, and any white space before that. */
export interface StateLine extends ByteRange {
  /** All of the line, or as much of its start as the buffer holds. */
  text: string;
  isWhole: boolean;
  /** Whether this is a last line that has no line end. */
  isTorn: boolean;
}

/** The lines of a UTF-8 file that we wrote ourselves, many at a time. */
export async function* readStateLines(descriptor: number): AsyncGenerator<StateLine[]> {
  const buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  const fill = async (at: number): Promise<Buffer> =>
    buffer.subarray(0, (await readInto(descriptor, buffer, 0, buffer.length, at)).bytesRead);

  for (let at = 0, bytes = await fill(at); bytes.length > 0; bytes = await fill(at)) {
    const lines: StateLine[] = [];
    let start = 0;
    for (let end = bytes.indexOf(LINE_FEED); end !== -1; end = bytes.indexOf(LINE_FEED, start)) {
      const size = trimmedEnd(bytes, start, end) - start;
      const text = bytes.toString("utf8", start, start + size);
      lines.push({ at: at + start, size, text, isWhole: true, isTorn: false });
      start = end + 1;
    }
    if (start > 0) at += start;
    else {
      const line = { at, size: 0, text: bytes.toString(), isWhole: bytes.length < buffer.length, isTorn: true };
      for (; line.isTorn && bytes.length > 0; bytes = await fill(at)) {
        const end = bytes.indexOf(LINE_FEED);
        line.isTorn = end === -1;
        const length = trimmedEnd(bytes, 0, line.isTorn ? bytes.length : end);
        if (length > 0) line.size = at + length - line.at;
        at += line.isTorn ? bytes.length : end + 1;
      }
      lines.push(line);
    }
    yield lines;
  }
}

function trimmedEnd(bytes: Buffer, start: number, end: number): number {
  let trimmed = end;
  while (trimmed > start && (bytes[trimmed - 1] as number) <= SPACE) trimmed--;
  return trimmed;
}

/** The bytes of a range in pieces, each of which lasts only until the next is asked for. */
export function* piecesOf(descriptor: number, { at, size }: ByteRange): Generator<Buffer> {
  const buffer = Buffer.allocUnsafe(Math.min(size, BUFFER_BYTES));
  for (let done = 0; done < size; done += buffer.length) {
    yield readExactly(descriptor, buffer.subarray(0, Math.min(buffer.length, size - done)), at + done);
  }
}

export function textInRange(descriptor: number, { at, size }: ByteRange): string {
  return readExactly(descriptor, Buffer.allocUnsafe(size), at).toString();
}

function readExactly(descriptor: number, buffer: Buffer, at: number): Buffer {
  for (let done = 0; done < buffer.length; ) {
    const count = readSync(descriptor, buffer, done, buffer.length - done, at + done);
    if (count === 0) throw new Error("it was cut short while it was in use");
    done += count;
  }
  return buffer;
}
