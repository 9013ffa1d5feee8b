import { asBuffer } from "../bytes.js";
import { FREQUENT_HAN, FREQUENT_HANGUL } from "./frequent-cjk.js";
import { startsAsUtf8 } from "./utf8.js";
import { WIDE_ENCODINGS, wideDecoder } from "./wide.js";

/** How much of a file shows whether it is UTF-16, UTF-32 or no text at all. */
export const SNIFF_BYTES = 4096;

const BYTE_ORDER_MARKS: readonly [encoding: string, mark: number[]][] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

/** Text may hold the odd control character; random bytes hold one in ten. */
const MAX_CONTROL_SHARE = 0.02;
/** Text can be full of one or two control characters, as separators or padding. Binary data has many. */
const MAX_CONTROL_KINDS = 2;
/** Even in Chinese this share of a text is familiar characters. Of other bytes read as UTF-16, about 2% are. */
const MIN_FAMILIAR_SHARE = 0.15;
/** Without a NUL, UTF-16 has no space or line end, so the rest must be all the more convincing. */
const MIN_FAMILIAR_SHARE_WITHOUT_NUL = 0.3;
const MIN_FAMILIAR_WITHOUT_NUL = 4;

export function byteOrderMarkOf(head: Uint8Array): { encoding: string; length: number } | undefined {
  const found = BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, at) => head[at] === byte));
  return found && { encoding: found[0], length: found[1].length };
}

/** Bell to carriage return, end of file and escape are at home in text. */
const isControl = (code: number): boolean =>
  code < 0x20 && (code < 0x07 || code > 0x0d) && code !== 0x1a && code !== 0x1b;

/** The control bytes. A run of one, such as padding, counts once. */
function controlsIn(bytes: Uint8Array): number[] {
  const controls: number[] = [];
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at] as number;
    if (isControl(byte) && byte !== bytes[at - 1]) controls.push(byte);
  }
  return controls;
}

/** For bytes that are not UTF-16 or UTF-32. */
export function isBinary(head: Uint8Array): boolean {
  const controls = controlsIn(head.subarray(0, SNIFF_BYTES));
  const share = controls.length / Math.min(head.length, SNIFF_BYTES);
  return share > MAX_CONTROL_SHARE && new Set(controls).size > MAX_CONTROL_KINDS;
}

/** The Unicode encoding that a byte-order mark shows, or the form of UTF-16 or UTF-32 in which the bytes are text. */
export function unicodeEncodingOf(head: Uint8Array): string | undefined {
  const marked = byteOrderMarkOf(head);
  if (marked) return marked.encoding;
  const bytes = asBuffer(head).subarray(0, SNIFF_BYTES);
  if (startsAsUtf8(bytes) && controlsIn(bytes).length <= 1 + bytes.length * MAX_CONTROL_SHARE) return undefined;

  const hasNul = bytes.includes(0);
  let best: string | undefined;
  let bestShare = hasNul ? MIN_FAMILIAR_SHARE : MIN_FAMILIAR_SHARE_WITHOUT_NUL;
  for (const encoding of WIDE_ENCODINGS) {
    const { text } = wideDecoder(encoding, "\0")(bytes);
    const familiar = countFamiliar(text);
    if (familiar / text.length <= bestShare || (!hasNul && familiar < MIN_FAMILIAR_WITHOUT_NUL)) continue;
    if (!hasNul && holdsWordsOrLines(bytes)) continue;
    best = encoding;
    bestShare = familiar / text.length;
  }
  return best;
}

/** Spaces and line ends of one byte each. In UTF-16 those bytes turn up only by chance. */
function holdsWordsOrLines(bytes: Buffer): boolean {
  return bytes.at(-1) === 0x0a || bytes.filter((byte) => byte === 0x20 || byte === 0x0a).length * 20 > bytes.length;
}

let frequent: Set<string> | undefined;

/** Counts ASCII, frequent CJK characters and runs within one alphabet. What is not text counts as none. */
function countFamiliar(text: string): number {
  frequent ??= new Set(`${Object.values(FREQUENT_HAN).join("")}${FREQUENT_HANGUL}、。「」，：；？！（）`);
  let familiar = 0;
  let strange = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (isControl(code) || (code >= 0x80 && code < 0xa0) || (code >= 0xe000 && code < 0xf900) || code > 0xfffd)
      strange++;
    else if (code < 0x80 || (code > 0x3040 && code < 0x3100) || frequent.has(text.charAt(at))) familiar++;
    else if (code < 0x2000 && code >> 8 === text.charCodeAt(at - 1) >> 8) familiar++;
  }
  return strange > text.length * MAX_CONTROL_SHARE ? 0 : familiar;
}
