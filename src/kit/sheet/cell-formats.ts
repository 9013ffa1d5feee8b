import { general } from "./general.js";
import { type NumberFormat, numberFormat, textFormat } from "./number-format.js";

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

/** What a workbook says of its cells' looks, in any of Excel's formats. */
export interface CellStyles {
  /** The patterns of its own, by their ids. */
  patterns: ReadonlyMap<number | undefined, string | undefined>;
  styles: { patternId: number; isStruck: boolean }[];
}

/** The format of each style, by its number. */
export function formatsOfStyles({ patterns, styles }: CellStyles, is1904: boolean): (style: number) => CellFormat {
  const byId = new Map<number, CellFormat>();
  return (number) => {
    const style = styles[number];
    if (!style) return GENERAL;
    let format = byId.get(style.patternId);
    if (!format) {
      const pattern = patterns.get(style.patternId) ?? BUILT_IN.get(style.patternId) ?? "";
      format = { number: numberFormat(pattern, is1904), text: textFormat(pattern) };
      byId.set(style.patternId, format);
    }
    return style.isStruck ? { ...format, isStruck: true } : format;
  };
}
