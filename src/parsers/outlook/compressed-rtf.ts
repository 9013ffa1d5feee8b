import { damagedFile } from "../../kit/compound/damage.js";

/** What the format's dictionary starts with (MS-OXRTFCP). */
const PRESET = Buffer.from(
  "{\\rtf1\\ansi\\mac\\deff0\\deftab720{\\fonttbl;}{\\f0\\fnil \\froman \\fswiss \\fmodern \\fscript \\fdecor " +
    "MS Sans SerifSymbolArialTimes New RomanCourier{\\colortbl\\red0\\green0\\blue0\r\n\\par " +
    "\\pard\\plain\\f0\\fs20\\b\\i\\u\\tab\\tx",
);
const HEADER_BYTES = 16;
const WINDOW = 4096;
/** Two bytes stand for at most 17. */
const MAX_GROWTH = 9;

export function decompressRtf(bytes: Buffer, source: string): Buffer {
  const kind = bytes.toString("latin1", 8, 12);
  if (kind === "MELA") return bytes.subarray(HEADER_BYTES);
  if (kind !== "LZFu") throw damagedFile(source, "its rich text is packed in an unknown way");
  const rtf = Buffer.alloc(PRESET.length + Math.min(bytes.readUInt32LE(4), bytes.length * MAX_GROWTH));
  let written = PRESET.copy(rtf);
  // A byte of flags says what each of the next eight items is. A ninth bit marks where they end.
  for (let at = HEADER_BYTES, flags = 1; at < bytes.length && written < rtf.length; flags >>= 1) {
    if (flags === 1) flags = bytes.readUInt8(at++) | 0x100;
    if (!(flags & 1)) {
      rtf[written++] = bytes.readUInt8(at++);
      continue;
    }
    const reference = bytes.readUInt16BE(at);
    at += 2;
    const distance = (written - (reference >> 4)) & (WINDOW - 1);
    if (distance === 0) break;
    for (let left = (reference & 15) + 2; left > 0; left--, written++) rtf[written] = rtf[written - distance] ?? 0;
  }
  return rtf.subarray(PRESET.length, written);
}
