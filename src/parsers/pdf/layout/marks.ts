/** What a line's text says about its role. */

const BULLETS = "•‣⁃∙·♦❖✓✔❑❒➔\\u25a0-\\u25ff\\u27a1-\\u27be\\u2b9a-\\u2b9f\\ue000-\\uf8ff";

export const LONE_BULLET = new RegExp(`^[${BULLETS}]$`);
/** Dashes and stars are bullets only before a space. */
export const BULLET = new RegExp(`^(?:[${BULLETS}] ?|[-–—*] )(?=\\S)`);

const LABEL = String.raw`\d{1,3}[.)]|\(\d{1,3}\)|\(?(?:[a-z]|[ivx]{1,5})\)|(?:[a-z]|[ivx]{1,5})\.|\(?[A-Z]\)`;
/** A list item's number or letter. */
export const ITEM_LABEL = new RegExp(`^(${LABEL}) (?=\\S)`);
/** Whatever may stand alone in front of an item, a heading or a note. */
export const LONE_LABEL = new RegExp(
  `^(?:${LABEL}|[-–—*o☐☑☒${BULLETS}]|[A-Z]\\.|[IVX]+\\.|\\[\\w{1,12}\\]|\\d{1,2}(?:\\.\\d{1,2})+\\.)$`,
);

/** "2.1", "IV." or "B.3", before a title. */
export const SECTION_NUMBER =
  /^(\d{1,2}(?:\.\d{1,2})*\.?|[IVX]{1,5}\.|[A-Z](?:\.\d{1,2})+\.?|[A-Z]\.) +(?=[^\p{Ll}\d\s])/u;

/** "ARTICLE IV", "Section 4.02." or "§ 3", with the word and the number as groups. "Section 906 of" only names one. */
export const CLAUSE_NUMBER =
  /^(ARTICLE|Article|SECTION|Section|CLAUSE|Clause|§) ?(\d{1,3}(?:\.\d{1,3})*[a-z]?|[IVXL]{1,7})(?:[.:]| [-–—])?(?=\s|$)(?! (?:of|and|or|OF|AND|OR)\b)/;

export const CAPTION =
  /^[[<]?(?:fig(?:ure|ura)?|table(?:au)?|tab(?:elle|la|ela|ella)?|abb(?:ildung)?|chart|graph|diagram|exhibit|plate|listing|photo|image|map|рис(?:унок)?|таблица|[图圖図表표]|그림)\.? ?(?:[A-Z]?[.-]?\d|[IVX]+\b|:)/i;

export const NUMERIC = /^[-–−+±<>≤≥~*($€£¥ ]{0,4}\d[\d.,:/ –-]*(?:[eE][-+]?\d+)?[%)*†kKMBx ]{0,3}$/;
export const PAGE_NUMBER = /^(?:\d{1,4}|[ivxlc]{1,7})$/i;
export const LEADER = /(?:[.·…_] ?){4}|\.\. ?\d{1,4}$/;
export const SENTENCE_END = /[.!?。！？؟]["'”’)\]]?\d{0,3}$/;
export const STARTS_SMALL = /^\p{Ll}/u;
export const WORD_CHARACTER = /[\p{L}\p{N}]/u;
