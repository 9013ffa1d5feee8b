import { isUtf8 } from "node:buffer";
import { carryingDecoder, type Decoded, type Decoder, type Replacement } from "./decoder.js";

const lengthOfLead = (byte: number): number => (byte < 0xc2 || byte > 0xf4 ? 1 : byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : 4);

/** The length without a last character that is cut short. */
export function wholeUtf8Length(bytes: Uint8Array): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back] as number;
    if (byte >> 6 !== 0b10) return lengthOfLead(byte) > back ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

/** Whether the bytes are UTF-8, though their last character may be cut short. */
export function startsAsUtf8(bytes: Uint8Array): boolean {
  return isUtf8(bytes.subarray(0, wholeUtf8Length(bytes)));
}

/** The length of the character at a byte above ASCII, or minus the length of what is there in its place. */
function sequenceAt(bytes: Uint8Array, at: number): number {
  const lead = bytes[at] as number;
  const length = lengthOfLead(lead);
  // These bounds rule out overlong forms, surrogates and code points past U+10FFFF.
  const least = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const most = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  for (let read = 1; read < length; read++) {
    const byte = bytes[at + read] ?? 0;
    if (read === 1 ? byte < least || byte > most : byte >> 6 !== 0b10) return -read;
  }
  return length === 1 ? -1 : length;
}

/** How many characters above ASCII are well formed, and how many sequences are not. */
export function tallyUtf8(bytes: Uint8Array): { good: number; bad: number } {
  const tally = { good: 0, bad: 0 };
  for (let at = 0; at < bytes.length; at++) {
    if ((bytes[at] as number) < 0x80) continue;
    const length = sequenceAt(bytes, at);
    tally[length > 0 ? "good" : "bad"]++;
    at += Math.abs(length) - 1;
  }
  return tally;
}

export function utf8Decoder(replacement: Replacement): Decoder {
  return carryingDecoder(wholeUtf8Length, (bytes) =>
    replacement === "\uFFFD" || isUtf8(bytes) ? { text: bytes.toString() } : decodeDamaged(bytes, replacement),
  );
}

function decodeDamaged(bytes: Buffer, replacement: Replacement): Decoded {
  let text = "";
  let start = 0;
  for (let at = 0; at < bytes.length; ) {
    const length = (bytes[at] as number) < 0x80 ? 1 : sequenceAt(bytes, at);
    if (length < 0) {
      text += bytes.toString("utf8", start, at);
      if (replacement === undefined) return { text, badAt: at };
      text += replacement;
      start = at - length;
    }
    at += Math.abs(length);
  }
  return { text: text + bytes.toString("utf8", start) };
}
