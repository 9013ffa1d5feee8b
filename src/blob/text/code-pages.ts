/**
 * The encodings that can be guessed, each with how unusual it is among files, in bits: a reading must
 * be that much more natural than one in windows-1252 to be preferred. Of two that give the same text, the
 * commoner is named. ISO-8859-1, -9 and -11, GB2312 and TIS-620 are subsets of others here.
 */
export const RARITY: Readonly<Record<string, number>> = {
  "windows-1252": 0,
  "windows-1250": 3,
  "windows-1251": 3,
  gb18030: 3,
  shift_jis: 3,
  "windows-1254": 4,
  "euc-kr": 4,
  big5: 4,
  "windows-1253": 5,
  "windows-1255": 5,
  "windows-1256": 5,
  "windows-1257": 5,
  "windows-874": 5,
  "iso-8859-2": 5,
  "iso-8859-15": 5,
  "euc-jp": 5,
  macintosh: 5,
  cp850: 6,
  "koi8-r": 6,
  cp866: 6,
  cp437: 7,
  cp852: 7,
  "koi8-u": 7,
  "iso-8859-5": 7,
  "iso-8859-7": 7,
  "iso-8859-8": 7,
  "iso-8859-13": 7,
  "iso-8859-6": 8,
  "windows-1258": 8,
  "mac-cyrillic": 8,
  "mac-centeuro": 9,
  "iso-8859-3": 9,
  "iso-8859-4": 9,
  "iso-8859-16": 9,
  cp737: 9,
  cp857: 9,
  cp858: 9,
  cp775: 10,
  cp855: 10,
  cp862: 10,
  cp865: 10,
  "mac-greek": 10,
  "mac-turkish": 10,
  "mac-ukraine": 10,
  "iso-8859-10": 11,
  "iso-8859-14": 11,
  cp720: 11,
  cp860: 11,
  cp861: 11,
  cp863: 11,
  cp869: 11,
  cp1125: 11,
  "mac-iceland": 11,
  "koi8-t": 12,
};

/** The detectors' names that differ from ours, in lower case and without punctuation. */
const DETECTOR_NAMES: Readonly<Record<string, string>> = {
  iso88591: "windows-1252",
  iso88599: "windows-1254",
  tis620: "windows-874",
  cp874: "windows-874",
  macroman: "macintosh",
  maclatin2: "mac-centeuro",
  ibm855: "cp855",
  ibm866: "cp866",
  cp932: "shift_jis",
  cp949: "euc-kr",
  gb2312: "gb18030",
};

const keyOf = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, "");
const NAMES = new Map([
  ...Object.keys(RARITY).map((name) => [keyOf(name), name] as const),
  ...Object.entries(DETECTOR_NAMES),
]);

/** Our name for an encoding that chardet or jschardet reports, if it is one that we guess. */
export function codePageOf(detected: string | null): string | undefined {
  return NAMES.get(keyOf(detected ?? ""));
}
