import { remembered } from "./remembered.js";

/**
 * Words that name columns and fields far more often than they are values. They settle what the types of the cells
 * leave open, as in a table that is all text.
 */
const WORDS = new Set(
  `id no nr num number code key ref reference index name names firstname lastname surname username title label type kind
  category class group status state description desc details comment comments note notes remark remarks text content
  message subject summary question answer value values field setting parameter property attribute metric measure variable
  item product sku article model brand date time timestamp year month week day period start end created updated due amount
  total sum count qty quantity price cost rate unit units currency balance debit credit tax revenue budget score rank size
  weight length width height depth age gender sex address street city town country region area location site zip postcode
  phone telephone mobile email mail url website link user customer client supplier vendor employee owner author manager
  contact company organisation organization department team role position account invoice order project task priority
  source target version language term definition word input output result reason purpose destination hours duration
  fee level flow speed pressure voltage col column header var latitude longitude lat lon temperature frequency percent percentage tag tags review feedback
  datum betrag preis menge anzahl nummer bezeichnung beschreibung wert vorname nachname ort stadt land straße kunde jahr
  artikel bemerkung frage antwort nom prénom ville pays adresse montant prix quantité libellé valeur année numéro
  nombre apellido fecha ciudad país dirección importe precio cantidad descripción valor código tipo año nome cognome
  data città prezzo descrizione valore cidade preço descrição naam plaats bedrag prijs omschrijving waarde namn navn
  nazwa imię miasto cena název имя фамилия название дата город сумма цена количество адрес
  名前 氏名 住所 日付 金額 年齢 姓名 名称 日期 地址 金额 数量 编号 城市 이름 날짜 주소`.split(/\s+/),
);
/** A longer cell is a value, whatever words it has. */
const MAX_WORDS = 4;

/** Whether a cell reads like a column's name, such as "Unit price", "customer_id" or "orderDate". */
export const isLabelWord = remembered((cell): boolean => {
  if (cell.length > 48) return false;
  if (/^[A-Za-z][a-z]*$/.test(cell)) return WORDS.has(cell.toLowerCase());
  const words = cell
    .replace(/\s*[([].*/, "")
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .match(/\p{L}+/gu);
  if (!words || words.length > MAX_WORDS || cell.includes("@")) return false;
  // The noun that a name is about comes last, or before "of".
  return WORDS.has(words.at(-1) as string) || (words[1] === "of" && WORDS.has(words[0] as string));
});
