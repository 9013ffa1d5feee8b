import type { Storage } from "./compound-file.js";

/** The file that an object of another program holds. */
interface EmbeddedFile {
  /** Its own name, if it has one. */
  name?: string;
  bytes: Buffer;
}

/** The streams in which Office, OpenOffice and Acrobat keep a whole file. */
const FILE_STREAMS = ["Package", "package_stream", "EmbeddedOdf"];
const PACKAGER_STREAM = "\x01Ole10Native";
/** Other programs keep their own data under this name too. */
const ACROBAT_STREAM = "CONTENTS";
/** What the packager says of a file that it holds, and does not only link to. */
const HOLDS_FILE = 3;

/** Nothing if the storage is itself the document, as an old workbook's is, or holds a program's own data. */
export function fileInObject(object: Storage): EmbeddedFile | undefined {
  const whole = FILE_STREAMS.map((name) => object.stream(name)).find(Boolean);
  if (whole) return { bytes: whole };
  const contents = object.stream(ACROBAT_STREAM);
  if (contents?.subarray(0, 1024).includes("%PDF-")) return { bytes: contents };
  const packaged = object.stream(PACKAGER_STREAM);
  return packaged && unpack(packaged);
}

/** A file that was dragged into the document: a label, two paths, the bytes, and the first three again in UTF-16. */
function unpack(stream: Buffer): EmbeddedFile | undefined {
  const labelEnd = stream.indexOf(0, 6);
  const pathEnd = labelEnd === -1 ? -1 : stream.indexOf(0, labelEnd + 1);
  if (pathEnd === -1 || pathEnd + 9 > stream.length || stream.readUInt16LE(pathEnd + 3) !== HOLDS_FILE)
    return undefined;
  let at = pathEnd + 5;
  const counted = (unit: number): Buffer | undefined => {
    if (at + 4 > stream.length) return undefined;
    const start = at + 4;
    at = start + stream.readUInt32LE(at) * unit;
    return at <= stream.length ? stream.subarray(start, at) : undefined;
  };
  const [, bytes, , , widePath] = [counted(1), counted(1), counted(2), counted(2), counted(2)];
  const path = widePath?.toString("utf16le") || stream.toString("latin1", labelEnd + 1, pathEnd);
  return bytes && { name: path.split(/[\\/]/).at(-1) || stream.toString("latin1", 6, labelEnd), bytes };
}
