import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";

const WESTERN = "windows-1252 iso-8859-1 iso-8859-15 macintosh cp850 cp437";
const CENTRAL = "windows-1250 iso-8859-2 cp852 maccenteuro";
const BALTIC = "windows-1257 iso-8859-13 iso-8859-4 cp775";
const CYRILLIC = "windows-1251 iso-8859-5 maccyrillic";

/** The encodings that each language was saved in. */
export const ENCODINGS_BY_LANGUAGE: Record<string, string> = {
  de: WESTERN,
  fr: `${WESTERN} cp863`,
  es: WESTERN,
  it: WESTERN,
  sv: WESTERN,
  pt: "windows-1252 macintosh cp850 cp860",
  da: "windows-1252 macintosh cp850 cp865",
  is: "windows-1252 iso-8859-10 maciceland cp861",
  nl: "windows-1252 macintosh cp850",
  fi: "windows-1252 iso-8859-15 cp850",
  nb: "windows-1252 macintosh cp865",
  ca: "windows-1252 iso-8859-15 cp850",
  gl: "windows-1252 macintosh",
  cy: "iso-8859-14",
  eo: "iso-8859-3",
  pl: `${CENTRAL} iso-8859-16`,
  cs: CENTRAL,
  hu: CENTRAL,
  sk: CENTRAL,
  hr: "windows-1250 iso-8859-2 cp852",
  sl: "windows-1250 iso-8859-2 cp852",
  ro: "windows-1250 iso-8859-2 iso-8859-16",
  lt: BALTIC,
  lv: BALTIC,
  et: "windows-1257 iso-8859-15",
  tr: "windows-1254 iso-8859-9 iso-8859-3 cp857 macturkish",
  ru: `${CYRILLIC} koi8-r cp866 cp855`,
  uk: "windows-1251 koi8-u iso-8859-5 maccyrillic",
  bg: `${CYRILLIC} cp866`,
  sr: `${CYRILLIC} cp855`,
  be: "windows-1251 iso-8859-5",
  mk: "windows-1251",
  el: "windows-1253 iso-8859-7 cp737 cp869 macgreek",
  he: "windows-1255 iso-8859-8 cp862",
  ar: "windows-1256 iso-8859-6 cp720",
  fa: "windows-1256",
  th: "windows-874 tis-620",
  ja: "shift_jis euc-jp utf-16le utf-16be utf-32le",
  ko: "euc-kr utf-16le utf-16be",
  zh_CN: "gbk gb18030 utf-16le utf-16be utf-32be",
  zh_TW: "big5 utf-16le utf-16be",
  zh_HK: "big5",
  hi: "utf-16le utf-16be",
};

/** The guesser was made without these languages, and without the catalogues for which `isHeldOut` is true. */
const HELD_OUT_LANGUAGES = ["nb", "gl", "sl", "mk", "zh_HK"];
const isHeldOut = (catalogue: string): boolean => /^(?:[a-f]|gtk|iso_3166|[s-w])/i.test(catalogue);

const ORDINARY_LENGTH = 2000;
const MAX_CELL_LENGTH = 30;
/** What people wrote in a code page that lacks the proper letter. */
const STAND_INS: Record<string, string> = { ș: "ş", ț: "ţ", Ș: "Ş", Ț: "Ţ", ی: "ي" };

export interface Sample {
  language: string;
  encoding: string;
  size: "ordinary" | "three-row";
  text: string;
  bytes: Buffer;
}

/** The translated messages of a .mo file, if it is little-endian UTF-8, as nearly all are. */
function readMessages(path: string): string[] {
  const file = readFileSync(path);
  if (file.readUInt32LE(0) !== 0x950412de) return [];
  const table = file.readUInt32LE(16);
  const [header = "", ...messages] = Array.from({ length: file.readUInt32LE(8) }, (_, index) => {
    const start = file.readUInt32LE(table + index * 8 + 4);
    return file.toString("utf8", start, start + file.readUInt32LE(table + index * 8)).split("\0")[0] as string;
  });
  return /charset=utf-8/i.test(header) ? messages.filter((message) => !/[^\P{Cc}\n\t]/u.test(message)) : [];
}

/** The messages of each of a language's catalogues, either those that are held out or the others. */
export function cataloguesOf(folder: string, language: string, heldOut: boolean): string[][] {
  const home = join(folder, language, "LC_MESSAGES");
  const isNew = HELD_OUT_LANGUAGES.includes(language);
  return (existsSync(home) ? readdirSync(home).sort() : [])
    .filter((name) => name.endsWith(".mo") && (isNew || isHeldOut(name)) === heldOut)
    .map((name) => readMessages(join(home, name)))
    .filter((messages) => messages.length >= 50);
}

/** Seeded files of real text: `count` of each size for each language and encoding. */
export function* samplesOf(folder: string, count: number, heldOut: boolean): Generator<Sample> {
  let seed = 1;
  const pick = (length: number): number => {
    seed = (seed * 48271) % 2147483647;
    return seed % length;
  };
  for (const [language, encodings] of Object.entries(ENCODINGS_BY_LANGUAGE)) {
    const catalogues = cataloguesOf(folder, language, heldOut);
    if (catalogues.length === 0) continue;

    for (const encoding of encodings.split(" ")) {
      if (!iconv.encodingExists(encoding)) throw new Error(`iconv-lite lacks ${encoding}`);
      const fits = (text: string): boolean => iconv.decode(iconv.encode(text, encoding), encoding) === text;
      const saved = (text: string): string => (fits(text) ? text : text.replace(/[șțȘȚی]/g, (c) => STAND_INS[c] ?? c));
      for (const size of ["ordinary", "three-row"] as const) {
        for (let made = 0, tries = 0; made < count && tries < count * 20; tries++) {
          const messages = catalogues[pick(catalogues.length)] as string[];
          const draw = (): string => saved(messages[pick(messages.length)] as string);
          const text = size === "ordinary" ? prose(draw, fits) : table(draw, fits);
          if (!text || !/[^\0-\x7f]/.test(text)) continue;
          made++;
          yield { language, encoding, size, text, bytes: iconv.encode(text, encoding) };
        }
      }
    }
  }
}

function prose(draw: () => string, fits: (text: string) => boolean): string | undefined {
  let text = "";
  for (let tries = 0; text.length < ORDINARY_LENGTH && tries < 500; tries++) {
    const message = draw();
    if (fits(message)) text += `${message}\n`;
  }
  return text.length < ORDINARY_LENGTH ? undefined : text;
}

/** An English header and three rows, each with one short phrase. */
function table(draw: () => string, fits: (text: string) => boolean): string | undefined {
  const rows: string[] = [];
  for (let tries = 0; rows.length < 3 && tries < 100; tries++) {
    const cell = draw().trim();
    if (cell.length <= MAX_CELL_LENGTH && /^[^,"\n%]+$/.test(cell) && fits(cell))
      rows.push(`${rows.length + 1},${cell}\n`);
  }
  return rows.length < 3 ? undefined : `id,name\n${rows.join("")}`;
}
