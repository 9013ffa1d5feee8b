import { general } from "../../kit/sheet/general.js";
import { type NumberFormat, numberFormat, textFormat } from "../../kit/sheet/number-format.js";
import { child, children, integer, type XmlElement } from "../../kit/xml/tree.js";
import { isStruck } from "./strings.js";

export interface CellFormat {
  number: NumberFormat;
  text?: (text: string) => string;
  isStruck?: boolean;
}

const DATE = "yyyy-mm-dd";
const ACCOUNTING = (sign: string, decimals: string): string =>
  `${sign}#,##0${decimals};${sign}(#,##0${decimals});${sign}"-"`;
const range = (first: number, last: number, pattern: string): [number, string][] =>
  Array.from({ length: last - first + 1 }, (_, at) => [first + at, pattern]);
const from = (first: number, patterns: string[]): [number, string][] =>
  patterns.map((pattern, at) => [first + at, pattern]);

/**
 * The formats that a file names only by number. Where the reader's own system decides the order of day and month,
 * the date is written as ISO 8601, which nobody misreads.
 */
const BUILT_IN: ReadonlyMap<number, string> = new Map([
  ...from(1, ["0", "0.00", "#,##0", "#,##0.00"]),
  ...from(5, ["$#,##0;($#,##0)", "$#,##0;($#,##0)", "$#,##0.00;($#,##0.00)", "$#,##0.00;($#,##0.00)"]),
  ...from(9, ["0%", "0.00%", "0.00E+00", "# ?/?", "# ??/??", DATE, "d-mmm-yy", "d-mmm", "mmm-yy"]),
  ...from(18, ["h:mm AM/PM", "h:mm:ss AM/PM", "h:mm", "h:mm:ss", `${DATE} hh:mm`]),
  ...from(37, ["#,##0;(#,##0)", "#,##0;(#,##0)", "#,##0.00;(#,##0.00)", "#,##0.00;(#,##0.00)"]),
  ...from(41, [ACCOUNTING("", ""), ACCOUNTING("$", ""), ACCOUNTING("", ".00"), ACCOUNTING("$", ".00")]),
  ...from(45, ["mm:ss", "[h]:mm:ss", "mm:ss.0", "##0.0E+0"]),
  // The dates and times of East Asian systems.
  ...range(27, 31, DATE),
  ...from(32, ["h:mm", "h:mm:ss", "h:mm", "h:mm:ss", DATE]),
  ...range(50, 58, DATE),
]);

const GENERAL: CellFormat = { number: general };

/** The format of each style, by its number. */
export function cellFormats(styles: XmlElement | undefined, is1904: boolean): (style: number) => CellFormat {
  const own = new Map(
    children(child(styles, "numFmts")).map((one) => [integer(one, "numFmtId"), one.attributes.formatCode]),
  );
  const ids = children(child(styles, "cellXfs"), "xf").map((style) => integer(style, "numFmtId") ?? 0);
  const fonts = children(child(styles, "fonts"), "font");
  const struckStyles = children(child(styles, "cellXfs"), "xf").map((style) =>
    isStruck(fonts[integer(style, "fontId") ?? 0]),
  );
  const byId = new Map<number, CellFormat>();
  return (style) => {
    const id = ids[style];
    if (id === undefined) return GENERAL;
    let format = byId.get(id);
    if (!format) {
      const pattern = own.get(id) ?? BUILT_IN.get(id) ?? "";
      format = { number: numberFormat(pattern, is1904), text: textFormat(pattern) };
      byId.set(id, format);
    }
    return struckStyles[style] ? { ...format, isStruck: true } : format;
  };
}
