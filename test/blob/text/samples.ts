import iconv from "iconv-lite";
import { TextStream } from "../../../src/blob/text/text-stream.js";
import { resolveContext } from "../../../src/core/context.js";
import { Blob, type BlobOptions, type Warning } from "../../../src/index.js";
import { cutBlob } from "../../support/load.js";

export const encode = (text: string, encoding: string) => iconv.encode(text, encoding as iconv.Encoding);
export const bytesOf = (...parts: (string | number[] | Buffer)[]) =>
  Buffer.concat(parts.map((part) => Buffer.from(part as string)));

/** Everything that decoding gives, with the text before an error. */
export async function decode(bytes: Buffer, options: BlobOptions & { declared?: string; sizes?: number[] } = {}) {
  const { declared, sizes = [65536], ...blobOptions } = options;
  const blob = new Blob({ ...cutBlob("a.txt", bytes, sizes).init, ...blobOptions });
  const warnings: Warning[] = [];
  const stream = new TextStream(blob, resolveContext({ warn: (warning) => warnings.push(warning) }), declared);
  let text = "";
  let error: any;
  try {
    for await (const part of stream) text += part;
  } catch (thrown) {
    error = thrown;
  }
  return { text, encoding: stream.encoding, warnings, code: error?.code, message: error?.message };
}

/** Three rows in each language, and the encodings that it was saved in. */
export const TABLES: [rows: string, encodings: string][] = [
  ["José,São Paulo|Müller,Köln|Françoise,Besançon", "windows-1252 iso-8859-1 macintosh cp850"],
  ["Tea,£3.50|Mug “large”,€12|It’s 20°C – warm,½ off", "windows-1252"],
  ["Bœuf,12 €|Crème fraîche,3 €|Pâté,5 €", "iso-8859-15 windows-1252"],
  ["Grüße,Straße|Bäcker,Düsseldorf|Jörg,Würzburg", "cp437 macintosh"],
  ["Michał,Łódź|Małgorzata,Świnoujście|Paweł,Dąbrowa Górnicza", "windows-1250 iso-8859-2 cp852 maccenteuro"],
  ["Jiří Dvořák,Plzeň|Šárka,České Budějovice|Tomáš,Žďár", "windows-1250 iso-8859-2 cp852"],
  ["Ayşe Yılmaz,İstanbul|Çağrı,Muğla|Gökhan Şahin,Eskişehir", "windows-1254 iso-8859-9 cp857 macturkish"],
  ["Jānis Bērziņš,Rīga|Līga,Liepāja|Mārtiņš,Cēsis", "windows-1257 iso-8859-13 iso-8859-4 cp775"],
  ["ĉevalo,manĝas|ŝipo,hodiaŭ|ĵurnalo,aĉeti", "iso-8859-3"],
  [
    "Иван Петров,Москва|Анна,Нижний Новгород|Сергей,Ярославль",
    "windows-1251 koi8-r cp866 cp855 iso-8859-5 maccyrillic",
  ],
  ["Олексій,Київ|Євгенія,Львів|Андрій,Запоріжжя", "windows-1251 koi8-u"],
  ["Γιώργος,Αθήνα|Άννα,Θεσσαλονίκη|Νίκος,Πάτρα", "windows-1253 iso-8859-7 cp737 cp869 macgreek"],
  ["דוד כהן,ירושלים|שרה לוי,תל אביב|משה,חיפה", "windows-1255 iso-8859-8 cp862"],
  ["محمد,القاهرة|فاطمة,الرياض|أحمد,بيروت", "windows-1256 iso-8859-6 cp720"],
  ["สมชาย,กรุงเทพ|มานี,เชียงใหม่|วิชัย,ภูเก็ต", "windows-874 tis-620"],
  ["佐藤太郎,東京|鈴木さくら,大阪|高橋,札幌", "shift_jis euc-jp"],
  ["张伟,北京|王芳,上海|刘洋,广州", "gbk gb18030"],
  ["陳小明,台北|林美玲,高雄|張志豪,新竹", "big5"],
  ["김철수,서울|이영희,부산|박민준,대구", "euc-kr"],
];

export const tableOf = (rows: string) => `name,city\n${rows.replaceAll("|", "\n")}\n`;
export const SAVED = TABLES.flatMap(([rows, encodings]) =>
  encodings.split(" ").map((encoding) => ({ encoding, rows, text: tableOf(rows) })),
);
