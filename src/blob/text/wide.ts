import { carryingDecoder, type Decoded, type Decoder, type Replacement } from "./decoder.js";

/** In the order in which to try them: UTF-32's bytes are valid UTF-16, and little-endian is the commoner. */
export const WIDE_ENCODINGS = ["utf-32le", "utf-32be", "utf-16le", "utf-16be"];

/** A decoder for one of `WIDE_ENCODINGS`. */
export function wideDecoder(encoding: string, replacement: Replacement): Decoder {
  const littleEndian = encoding.endsWith("le");
  if (encoding.startsWith("utf-32")) {
    return carryingDecoder(
      ({ length }) => length - (length % 4),
      (bytes) => decodeUtf32(bytes, littleEndian, replacement),
    );
  }
  const wholeLength = (bytes: Buffer): number => {
    const even = bytes.length - (bytes.length % 2);
    const endsInHighSurrogate = (bytes[even - (littleEndian ? 1 : 2)] ?? 0) >> 2 === 0xd8 >> 2;
    return endsInHighSurrogate ? even - 2 : even;
  };
  return carryingDecoder(wholeLength, (bytes) => decodeUtf16(bytes, littleEndian, replacement));
}

function decodeUtf16(bytes: Buffer, littleEndian: boolean, replacement: Replacement): Decoded {
  const units = bytes.subarray(0, bytes.length - (bytes.length % 2));
  // Half a unit at the end is a fault just as half a pair is.
  const half = units.length < bytes.length ? "\uD800" : "";
  const text = (littleEndian ? units : Buffer.from(units).swap16()).toString("utf16le") + half;
  if (text.isWellFormed()) return { text };
  if (replacement !== undefined) return { text: text.replace(/\p{Surrogate}/gu, replacement) };
  const bad = text.search(/\p{Surrogate}/u);
  return { text: text.slice(0, bad), badAt: bad * 2 };
}

function decodeUtf32(bytes: Buffer, littleEndian: boolean, replacement: Replacement): Decoded {
  let text = "";
  for (let at = 0; at < bytes.length; at += 4) {
    const point = at + 4 > bytes.length ? Infinity : littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
    if (point < 0xd800 || (point > 0xdfff && point <= 0x10ffff)) text += String.fromCodePoint(point);
    else if (replacement === undefined) return { text, badAt: at };
    else text += replacement;
  }
  return { text };
}
