import { describe } from "./text.js";

/** A record of a drawing in the old Office formats (MS-ODRAW). All of a PPT file is made of the same. */
export interface ArtRecord {
  type: number;
  instance: number;
  isContainer: boolean;
  body: Buffer;
}

export const ART = {
  drawing: 0xf002,
  group: 0xf003,
  shape: 0xf004,
  shapeId: 0xf00a,
  properties: 0xf00b,
  text: 0xf00d,
  childAnchor: 0xf00f,
  anchor: 0xf010,
  clientData: 0xf011,
  moreProperties: 0xf122,
};
export const RECORD_HEADER_BYTES = 8;
/** Groups nest a few levels in real drawings. What lies deeper is left out. */
export const MAX_GROUP_DEPTH = 64;

const PROPERTY = { wordArt: 0xc0, description: 0x381, flags: 0x3bf };
/** The properties that are arrays, whose stated length may leave out their own header. */
const ARRAYS = new Set([0x145, 0x146, 0x151, 0x152, 0x155, 0x156, 0x157, 0x197, 0x1cf, 0x383, 0x3a0]);
const ARRAY_HEADER_BYTES = 6;
/** The flag, and the bit that says that it is set on purpose. */
const HIDDEN = 0x20002;

export function recordAt(bytes: Buffer, at: number): ArtRecord {
  const kind = bytes.readUInt16LE(at);
  const start = at + RECORD_HEADER_BYTES;
  const body = bytes.subarray(start, start + bytes.readUInt32LE(at + 4));
  return { type: bytes.readUInt16LE(at + 2), instance: kind >> 4, isContainer: (kind & 15) === 15, body };
}

/** The records that follow one another in these bytes, or those of one type. */
export function recordsIn(bytes: Buffer | undefined, type?: number): ArtRecord[] {
  const records: ArtRecord[] = [];
  for (
    let at = 0;
    bytes && at + RECORD_HEADER_BYTES <= bytes.length;
    at += RECORD_HEADER_BYTES + bytes.readUInt32LE(at + 4)
  ) {
    if (type === undefined || bytes.readUInt16LE(at + 2) === type) records.push(recordAt(bytes, at));
  }
  return records;
}

/** The body of the first record of this type; with more types, of the first in that one, and so on. */
export function bodyOf(bytes: Buffer | undefined, ...path: number[]): Buffer | undefined {
  let found = bytes;
  for (const type of path) found = recordsIn(found, type)[0]?.body;
  return found;
}

/** A shape's properties by their ids. Each is a number, or bytes if it does not fit in one. */
export function propertiesOf(shape: Buffer | undefined): Map<number, number | Buffer> {
  const properties = new Map<number, number | Buffer>();
  for (const { instance: count, body } of [
    ...recordsIn(shape, ART.properties),
    ...recordsIn(shape, ART.moreProperties),
  ]) {
    let data = count * 6;
    for (let at = 0; at < count * 6 && at + 6 <= body.length; at += 6) {
      const [key, value] = [body.readUInt16LE(at), body.readUInt32LE(at + 2)];
      const id = key & 0x3fff;
      if (!(key & 0x8000)) {
        if (!properties.has(id)) properties.set(id, value);
        continue;
      }
      const isArray = ARRAYS.has(id) && value > 0 && data + ARRAY_HEADER_BYTES <= body.length;
      const itemBytes = isArray ? body.readInt16LE(data + 4) : 0;
      const lacksHeader = isArray && body.readUInt16LE(data) * (itemBytes < 0 ? 4 : itemBytes) === value;
      const length = value + (lacksHeader ? ARRAY_HEADER_BYTES : 0);
      properties.set(id, body.subarray(data, data + length));
      data += length;
    }
  }
  return properties;
}

/** What a shape says apart from its text box. */
export function wordsOfShape(properties: ReadonlyMap<number, number | Buffer>): {
  description: string;
  wordArt: string;
  isHidden: boolean;
} {
  const textOf = (id: number): string => {
    const value = properties.get(id);
    return typeof value === "object" ? (value.toString("utf16le").split("\0", 1)[0] as string) : "";
  };
  const wordArt = textOf(PROPERTY.wordArt);
  return {
    description: describe(textOf(PROPERTY.description)),
    wordArt,
    isHidden: (Number(properties.get(PROPERTY.flags)) & HIDDEN) === HIDDEN,
  };
}

/** The bodies of a shape, or of all the shapes of a group. A group's first shape is the group itself. */
export function shapesIn({ type, body }: ArtRecord, depth = 0): Buffer[] {
  if (type === ART.shape) return [body];
  return type === ART.group && depth < MAX_GROUP_DEPTH
    ? recordsIn(body).flatMap((inner) => shapesIn(inner, depth + 1))
    : [];
}
