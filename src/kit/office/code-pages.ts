import { isAscii } from "node:buffer";
import iconv from "iconv-lite";

export const WESTERN = 1252;
export const UTF16 = 1200;

/** The code pages that iconv-lite does not know by their numbers. Excel has two numbers of its own. */
const NAMES: Readonly<Record<number, string>> = {
  1200: "utf16le",
  1201: "utf16be",
  10000: "macroman",
  10001: "cp932",
  10002: "cp950",
  10003: "cp949",
  10006: "macgreek",
  10007: "maccyrillic",
  10008: "cp936",
  10021: "macthai",
  10029: "maccenteuro",
  10081: "macturkish",
  20127: "cp1252",
  20866: "koi8-r",
  21866: "koi8-u",
  28591: "cp1252",
  32768: "macroman",
  32769: "cp1252",
  51932: "euc-jp",
  51949: "euc-kr",
  54936: "gb18030",
  65001: "utf8",
};
const ISO_2022_JP = new Set([50220, 50221, 50222]);

/** The code page of each of the character sets that a Windows font can have. */
const BY_CHARSET: Readonly<Record<number, number>> = {
  0: WESTERN,
  77: 10000,
  78: 10001,
  79: 10003,
  80: 10008,
  81: 10002,
  85: 10006,
  86: 10081,
  87: 10021,
  88: 10029,
  89: 10007,
  128: 932,
  129: 949,
  134: 936,
  136: 950,
  161: 1253,
  162: 1254,
  163: 1258,
  177: 1255,
  178: 1256,
  186: 1257,
  204: 1251,
  222: 874,
  238: 1250,
  254: 437,
  255: 850,
};

/** The languages, by the low bits of their Windows ids, that each code page serves. */
const LANGUAGES: readonly [codePage: number, languages: number[]][] = [
  [874, [0x1e]],
  [932, [0x11]],
  [949, [0x12]],
  [1250, [0x05, 0x0e, 0x15, 0x18, 0x1a, 0x1b, 0x1c, 0x24]],
  [1251, [0x02, 0x19, 0x22, 0x23, 0x2f, 0x3f, 0x40, 0x44, 0x50]],
  [1253, [0x08]],
  [1254, [0x1f, 0x2c]],
  [1255, [0x0d]],
  [1256, [0x01, 0x20, 0x29]],
  [1257, [0x25, 0x26, 0x27]],
  [1258, [0x2a]],
];
/** Chinese and Serbian are each written in two ways. */
const BY_LOCALE: Readonly<Record<number, number>> = {
  1028: 950,
  3076: 950,
  5124: 950,
  2052: 936,
  4100: 936,
  3098: 1251,
};

export const codePageOfCharset = (charset: number | undefined): number | undefined => BY_CHARSET[charset ?? -1];

export const codePageOfLocale = (locale: number): number =>
  BY_LOCALE[locale] ?? LANGUAGES.find(([, languages]) => languages.includes(locale & 0x3ff))?.[0] ?? WESTERN;

/** The text of bytes in a Windows code page. One that is not known is taken as Western. */
export function decodeCodePage(bytes: Buffer, codePage: number): string {
  if (ISO_2022_JP.has(codePage)) return new TextDecoder("iso-2022-jp").decode(bytes);
  const name =
    NAMES[codePage] ?? (codePage > 28591 && codePage < 28607 ? `iso-8859-${codePage - 28590}` : `cp${codePage}`);
  if (!name.startsWith("utf16") && isAscii(bytes)) return bytes.toString("latin1");
  return iconv.decode(bytes, iconv.encodingExists(name) ? name : "cp1252");
}
