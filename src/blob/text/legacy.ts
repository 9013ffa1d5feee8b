import iconv from "iconv-lite";
import { countWhile } from "../../core/extents.js";
import { carryingDecoder, type Decoder, type Replacement } from "./decoder.js";

/** No encoding takes more bytes than this for a character. */
const LONGEST_CHARACTER = 4;
/** A longer stretch in which no character ends is nothing but faults, and may be cut anywhere. */
const LONGEST_CARRY = 64 * 1024;
const WITH_MODES = /^iso-2022-jp$|utf-?7/;
/** iconv-lite knows these names, but they are not character sets. */
const NOT_TEXT = /^(?:base64|hex|internal|sbcs|dbcs)$/;
/** iconv-lite has Mac Roman as it was until 1998, when the euro took the place of ¤. */
const MAC_ROMAN = /^mac(?:intosh|.?roman)?$/;

/** Gives U+FFFD for what is not valid. */
type LenientDecoder = (chunk: Buffer | undefined) => string;

export function isLegacyEncoding(name: string): boolean {
  return name === "iso-2022-jp" || (!NOT_TEXT.test(name.replace(/[^a-z\d]/g, "")) && iconv.encodingExists(name));
}

/** The text of bytes that may stop within a character, with U+FFFD for what is not valid. */
export function decodeSample(bytes: Buffer, encoding: string): string {
  return lenientDecoder(encoding)(bytes);
}

function lenientDecoder(encoding: string): LenientDecoder {
  if (encoding === "iso-2022-jp") {
    const decoder = new TextDecoder(encoding);
    return (chunk) => decoder.decode(chunk, { stream: chunk !== undefined });
  }
  const decoder = iconv.getDecoder(encoding as iconv.Encoding);
  const decode: LenientDecoder = (chunk) => (chunk ? decoder.write(chunk) : decoder.end()) ?? "";
  return MAC_ROMAN.test(encoding) ? (chunk) => decode(chunk).replaceAll("¤", "€") : decode;
}

export function legacyDecoder(encoding: string, replacement: Replacement): Decoder {
  if (WITH_MODES.test(encoding)) return steppingDecoder(lenientDecoder(encoding), replacement);
  // iconv-lite can drop a character after one that it was given in two parts, so it gets whole ones only.
  return carryingDecoder(
    (bytes) => wholeLength(bytes, encoding),
    (bytes) => {
      const decode = lenientDecoder(encoding);
      const text = decode(bytes) + decode(undefined);
      if (replacement !== undefined) return { text: text.replaceAll("\uFFFD", replacement) };
      const bad = text.indexOf("\uFFFD");
      return bad === -1 ? { text } : { text: text.slice(0, bad), badAt: offsetOf(bad, bytes, encoding) };
    },
  );
}

/** The length without a last character that is cut short. */
function wholeLength(bytes: Buffer, encoding: string): number {
  // No character goes on with a byte below "0", so only what follows the last of them is in question.
  const start = bytes.findLastIndex((byte) => byte < 0x30) + 1;
  for (let end = bytes.length; end >= start && end > bytes.length - LONGEST_CHARACTER; end--) {
    const decode = lenientDecoder(encoding);
    decode(bytes.subarray(start, end));
    if (decode(undefined) === "") return end;
  }
  return bytes.length - start < LONGEST_CARRY ? start : bytes.length;
}

/** Where in the bytes the character at `index` of their text starts, found by halving. */
function offsetOf(index: number, bytes: Buffer, encoding: string): number {
  return countWhile(bytes.length, (end) => decodeSample(bytes.subarray(0, end), encoding).length < index);
}

/** Goes byte by byte, which alone shows where a fault is when escapes change what the bytes after them mean. */
function steppingDecoder(decode: LenientDecoder, replacement: Replacement): Decoder {
  /** How many bytes have been read since the last character. */
  let unfinished = 0;
  return (chunk) => {
    if (replacement !== undefined) return { text: decode(chunk).replaceAll("\uFFFD", replacement) };
    let text = "";
    for (let at = 0; at < (chunk?.length ?? 1); at++) {
      const character = decode(chunk?.subarray(at, at + 1));
      if (character.includes("\uFFFD")) return { text, badAt: at - unfinished };
      text += character;
      unfinished = character === "" ? unfinished + 1 : 0;
    }
    return { text };
  };
}
