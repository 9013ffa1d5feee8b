const BYTE_ORDER_MARKS: readonly [encoding: string, mark: number[]][] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

export function byteOrderMarkOf(head: Uint8Array): { encoding: string; length: number } | undefined {
  const found = BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, at) => head[at] === byte));
  return found && { encoding: found[0], length: found[1].length };
}

/** The Unicode encoding that a byte-order mark or the pattern of NUL bytes shows. */
export function unicodeEncodingOf(head: Uint8Array): string | undefined {
  const marked = byteOrderMarkOf(head);
  if (marked || !head.includes(0)) return marked?.encoding;
  const view = new DataView(head.buffer, head.byteOffset, head.length);
  const holdsText = (width: 2 | 4, littleEndian: boolean): boolean => {
    let ascii = 0;
    for (let at = 0; at + width <= head.length; at += width) {
      const unit = width === 2 ? view.getUint16(at, littleEndian) : view.getUint32(at, littleEndian);
      if (unit < 0x09 || (unit > 0x0d && unit < 0x20) || unit > 0x10ffff) return false;
      if (unit < 0x80) ascii++;
    }
    return ascii * width * 10 >= head.length;
  };
  if (holdsText(4, true)) return "utf-32le";
  if (holdsText(4, false)) return "utf-32be";
  if (holdsText(2, true)) return "utf-16le";
  return holdsText(2, false) ? "utf-16be" : undefined;
}
