import { decodeCodePage, UTF16, WESTERN } from "../office/code-pages.js";
import type { Storage } from "./compound-file.js";

const [CODE_PAGE, TITLE, AUTHOR] = [1, 2, 4];
const [NARROW_TEXT, WIDE_TEXT] = [30, 31];

/** The title and author in a compound file's summary (MS-OLEPS), where it has them. */
export function readSummary(root: Storage): Record<string, string> {
  const stream = root.stream("\u0005SummaryInformation");
  if (!stream || stream.length < 48) return {};
  const section = stream.subarray(stream.readUInt32LE(44));
  const offsets = new Map<number, number>();
  for (let at = 8, left = section.readUInt32LE(4); left > 0; at += 8, left--) {
    offsets.set(section.readUInt32LE(at), section.readUInt32LE(at + 4));
  }
  const codePage = offsets.has(CODE_PAGE) ? section.readUInt16LE((offsets.get(CODE_PAGE) as number) + 4) : WESTERN;
  const textOf = (id: number): string => {
    const at = offsets.get(id);
    const type = at === undefined ? undefined : section.readUInt16LE(at);
    if (at === undefined || (type !== NARROW_TEXT && type !== WIDE_TEXT)) return "";
    const bytes = section.subarray(at + 8, at + 8 + section.readUInt32LE(at + 4) * (type === WIDE_TEXT ? 2 : 1));
    return (decodeCodePage(bytes, type === WIDE_TEXT ? UTF16 : codePage).split("\0", 1)[0] as string).trim();
  };
  return Object.fromEntries(
    Object.entries({ title: textOf(TITLE), author: textOf(AUTHOR) }).filter(([, value]) => value),
  );
}
